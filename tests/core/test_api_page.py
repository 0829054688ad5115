import doctest
import inspect
import re
from pathlib import Path

import pytest

import marker_core

PAGE = Path(__file__).parents[2] / "docs" / "api.md"


def test_the_examples_run():
    failed, attempted = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert attempted > 0
    assert failed == 0


@pytest.mark.parametrize("name", marker_core.__all__)
def test_every_public_name_is_listed_with_its_arguments(name):
    listed = [line for line in PAGE.read_text("utf-8").splitlines() if re.match(rf"(\| )?`{name}\b", line)]
    assert listed
    if name != "MarkerError":
        assert set(inspect.signature(getattr(marker_core, name)).parameters) <= set(re.findall(r"\w+", listed[0]))
