"""What a released version offered is still on offer. `surface.json` lists it, and is only ever added to."""

import inspect
import json
import subprocess
import sys
import zipfile
from importlib import import_module
from pathlib import Path

import pytest
from click.testing import CliRunner
from lxml import etree

from inkscape.studio import MAIN, QUICK, arguments
from marker_compact.cli.commands import main

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
SURFACE = json.loads((HERE / "surface.json").read_text("utf-8"))
MARKER = HERE / "markers/materials.svg"


def command(*words):
    return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)


def keys(value, prefix=""):
    """The dotted path of each key in a report."""
    if isinstance(value, dict):
        return {prefix + key for key in value}.union(*(keys(inner, f"{prefix}{key}.") for key, inner in value.items()))
    return set().union(*(keys(each, prefix) for each in value)) if isinstance(value, list) else set()


@pytest.mark.parametrize("name", SURFACE["api"])
def test_a_call_of_the_api_keeps_its_meaning(name):
    module, _, attribute = name.rpartition(".")
    thing, released = getattr(import_module(module), attribute), SURFACE["api"][name]
    assert set(released["members"]) <= set(dir(thing))
    if attribute == "MarkerError":
        assert issubclass(thing, ValueError)
        return
    parameters = inspect.signature(thing).parameters.values()
    now = [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)] for each in parameters
    ]
    positional = [each for each in released["parameters"] if each[1] != "KEYWORD_ONLY"]
    assert now[: len(positional)] == positional
    assert [each for each in released["parameters"] if each not in now] == []
    assert [each for each in now if each not in released["parameters"] and each[2] is None] == []


@pytest.mark.parametrize("name", SURFACE["commands"])
def test_a_command_keeps_its_flags(name):
    flags = {flag for each in main.commands[name].params for flag in (*each.opts, *each.secondary_opts)}
    assert set(SURFACE["commands"][name]) <= flags


@pytest.mark.parametrize("path", SURFACE["dialogs"])
def test_a_dialog_keeps_its_id_its_parameters_and_their_choices(path):
    root, released = etree.parse(ROOT / path).getroot(), SURFACE["dialogs"][path]
    assert root.findtext("{*}id") == released["id"]
    parameters = {each.get("name"): each for each in root.iter("{*}param")}
    for name, was in released["parameters"].items():
        choices = {each.get("value") or each.get("name") for each in parameters[name].iterchildren("{*}*")}
        # A text field takes all that a number field did.
        assert parameters[name].get("type") in (was["type"], "string" if was["type"] == "float" else None)
        # A tab only arranges the fields, and Inkscape takes the name of one that has gone without complaint.
        assert set(was["choices"]) <= choices or (path, name) == ("marker_compact.inx", "tab")


def test_reports_keep_their_keys(tmp_path):
    runs = {
        "pieces": [ROOT / "examples/jacket.svg"],
        "check": [MARKER, "--gap", "30"],
        "compact": [MARKER, "-o", tmp_path / "marker.svg"],
        "export": [MARKER, "-o", tmp_path / "marker.dxf"],
    }
    for name, released in SURFACE["reports"].items():
        assert set(released) <= keys(json.loads(command(name, *runs[name], "--json").stdout)), name


def test_exit_codes_keep_their_meaning(tmp_path):
    assert command("check", MARKER).exit_code == 0
    assert command("check", MARKER, "--gap", "30").exit_code == 1
    assert command("check", tmp_path / "absent.svg").exit_code == 2


def test_the_wheel_holds_each_released_dialog(tmp_path):
    builders = pytest.importorskip("hatchling.builders.wheel")
    (wheel,) = builders.WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    shipped = {f"marker_compact/shipped/{path}" for path in [*SURFACE["dialogs"], "extension/compact_marker.py"]}
    assert shipped <= set(zipfile.ZipFile(wheel).namelist())


def test_the_engine_answers_an_installed_extension_with_a_message_a_nul_and_a_file():
    engine = [sys.executable, "-I", "-m", "marker_compact.inkscape", *arguments(MAIN, **QUICK)]
    answer = subprocess.run(engine, input=MARKER.read_bytes(), capture_output=True, check=True).stdout
    message, _, drawing = answer.partition(b"\0")
    assert message == b""
    assert len(etree.fromstring(drawing).findall(".//*[@data-marker-cut]")) == 10


@pytest.mark.parametrize("path", sorted(HERE.glob("markers/*.svg")), ids=lambda path: path.stem)
def test_a_released_marker_is_judged_as_it_was(path):
    was = json.loads(path.with_suffix(".json").read_text("utf-8"))["markers"]
    now = json.loads(command("check", path, "--json").stdout)["markers"]
    assert [{key: marker[key] for key in old} for marker, old in zip(now, was, strict=True)] == was
