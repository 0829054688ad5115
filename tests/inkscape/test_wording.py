"""Someone who has never opened a terminal is sent to a field of the dialog, and not to a flag."""

import ast
import re

import pytest
from lxml import etree

from inkscape.studio import INX, MAIN, PANELS, QUICK, ROOT, RULES, applied, apply, words
from marker_compact import job
from marker_compact.cli.commands import main
from marker_compact.inkscape.wording import DialogWording
from marker_compact.job.summary import summarise
from marker_compact.model.message import Length, Message, Setting, Wording
from marker_compact.settings.options import Options
from marker_compact.settings.table import TABLE

FLAG = re.compile(r"(?<![\w!-])--[a-z]")
TERMINAL_FILES = ("marker_compact/cli/", "marker_compact/install/", "marker_compact/job/summary.py")
RUNS_OTHER_PROGRAMS = "marker_compact/launcher/set_up/"
SOURCES = {
    path.relative_to(ROOT).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
    for package in ("extension/marker_compact", "marker_core")
    for path in (ROOT / package).rglob("*.py")
}


def strings(tree):
    """Those that are not docstrings."""
    docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    constants = (node for node in ast.walk(tree) if isinstance(node, ast.Constant) and node not in docstrings)
    return [node.value for node in constants if isinstance(node.value, str)]


def test_no_message_spells_a_flag_out():
    exempt = (*TERMINAL_FILES, RUNS_OTHER_PROGRAMS)
    shown = {path: tree for path, tree in SOURCES.items() if not any(part in path for part in exempt)}
    assert [(path, text) for path, tree in shown.items() for text in strings(tree) if FLAG.search(text)] == []


def test_each_option_that_a_message_names_is_a_flag():
    calls = (node for tree in SOURCES.values() for node in ast.walk(tree) if isinstance(node, ast.Call))
    mentions = [call.args[0] for call in calls if getattr(call.func, "id", "") == "Setting"]
    named = {f"--{name.value}" for name in mentions if isinstance(name, ast.Constant)}
    assert "--width" in named
    assert named <= {flag for command in main.commands.values() for param in command.params for flag in param.opts}


@pytest.mark.parametrize("name", [name for name, row in TABLE.items() if row.tab and name != "answer"])
def test_a_field_that_is_named_is_on_the_tab_that_is_named(name):
    label, tab = re.fullmatch(r'"(.+)" on the (\w+) tab', DialogWording().setting(Setting(name))).groups()
    page = etree.parse(MAIN).find(f".//{INX}page[@gui-text='{tab}']")
    shown = (each.get("gui-text") or each.text or "" for each in page.iter(etree.Element))
    assert label in {re.sub(r"( \(like .*\))?:$", "", words) for words in shown}


def test_one_message_speaks_each_front_end_s_units_and_names():
    message = Message('"Tape 20 mm" is ', Length(254), " long. Give ", Setting("grain", "vertical"), ".")
    assert Wording("in")(message) == '"Tape 20 mm" is 10 in long. Give --grain vertical.'
    assert DialogWording("cm")(message) == (
        '"Tape 20 mm" is 25.4 cm long. Give "Down the page" under "Grain where none is drawn" on the Pieces tab.'
    )


def test_the_canvas_names_the_field_and_the_terminal_the_flag():
    canvas = words(applied(MAIN, PANELS, **QUICK))
    assert "on the Pieces tab" in canvas
    assert not FLAG.search(canvas)
    assert "--grain" in summarise(job.run(PANELS, Options(width=1500, iterations=1, threads=1)).report)


def test_the_message_box_names_no_flag():
    assert "slide: select it, and apply again." in apply(MAIN, applied(MAIN, PANELS, **QUICK), mode="slide").message


@pytest.mark.parametrize("name", ["--flip", "Yoke (--holes)", "--grain vertical"])
def test_a_piece_named_like_a_flag_keeps_its_name(name):
    named = applied(RULES, PANELS, "front", name=name)
    assert f'"{name}"' in apply(MAIN, named, "front", width=1, **QUICK).message
