import shlex

import pytest
from click.testing import CliRunner

from marker_compact.cli.commands import main

SEARCHING = ("nest", "compact", "rotate", "yardage", "plan")


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs a command line in a folder of its own, and holds it to an exit code."""
    monkeypatch.chdir(tmp_path)

    def run(line, exits=0):
        words = shlex.split(line)
        quick = ["--iterations", "1", "--threads", "1"] if words[0] in SEARCHING else []
        result = CliRunner().invoke(main, [*words, *quick], catch_exceptions=False)
        assert result.exit_code == exits, result.output
        return result

    return run
