import json
import os
import shlex
import shutil
import subprocess
import sys

import pytest
from click.testing import CliRunner

from marker_compact.cli.commands import main
from marker_compact.install.files import extension_files, extension_folder


@pytest.fixture(autouse=True)
def own_state_folder(tmp_path_factory, monkeypatch):
    """Save a Copy and the workbench keep drawings there."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path_factory.getbasetemp() / "state"))


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs a command on a drawing, in a folder of its own. With `--json`, its report is the result's `report`."""
    monkeypatch.chdir(tmp_path)

    def invoke(source, command, *arguments, exits=0):
        (tmp_path / "in.svg").write_bytes(source)
        quick = ["--iterations", "1", "--threads", "1"]
        result = CliRunner().invoke(main, [command, "in.svg", *quick, *arguments], catch_exceptions=False)
        assert result.exit_code == exits, result.output
        result.report = json.loads(result.stdout) if "--json" in arguments and not exits else None
        return result

    return invoke


SEARCHING = ("nest", "update", "compact", "rotate", "yardage", "plan")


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


@pytest.fixture(scope="session")
def display():
    """A screen of our own, with a window manager to hand out the keyboard."""
    if missing := [tool for tool in ("Xvfb", "openbox", "xdotool", "xwininfo") if not shutil.which(tool)]:
        pytest.skip(f"{', '.join(missing)} not installed")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        name = ":" + server.stdout.readline().strip()
        command, screen = ["openbox", "--startup", "echo ready"], os.environ | {"DISPLAY": name}
        with subprocess.Popen(command, env=screen, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as manager:
            manager.stdout.readline()
            yield name
            manager.terminate()
        server.terminate()


@pytest.fixture
def profile(tmp_path):
    """An Inkscape user folder that holds the extension, with the tests' Python as its engine."""
    profile = tmp_path / "Zoë's profile"
    folder = extension_folder(profile)
    for name, source in extension_files().items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, folder / name)
    record = {"python": sys.executable, "files": list(extension_files()), "own_engine": False}
    (folder / "installed.json").write_text(json.dumps(record))
    return profile
