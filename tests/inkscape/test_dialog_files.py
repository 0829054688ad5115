from dataclasses import fields, replace
from pathlib import Path

import pytest
from lxml import etree

from inkscape.studio import DIALOG_FILES, INX, MAIN, ROOT, arguments, defaults
from marker_compact.cli.commands import main
from marker_compact.export import FORMATS
from marker_compact.inkscape.dialog_files import dialog_files
from marker_compact.inkscape.fields import DialogFields
from marker_compact.inkscape.marker import read_options
from marker_compact.model.rules import Rules
from marker_compact.settings.options import Mode, Options
from marker_compact.settings.table import STORED

SCHEMAS = {
    "installed Inkscape": Path("/usr/share/inkscape/extensions/inkscape.extension.rng"),
    "inkex 1.4": ROOT / ".venv/inkex-1.4/inkex/tester/inkscape.extension.rng",
}
# The dialog's own plumbing, and what the command line says in another way.
NOT_OPTIONS = {"tab", "file", "dialog", "mode", "format", "unit", "material-widths", "fewer", "job"}
WITHOUT_DIALOG = {"check", "tighten", "workbench"}


@pytest.mark.parametrize("schema", SCHEMAS)
@pytest.mark.parametrize("dialog", DIALOG_FILES, ids=lambda path: path.name)
def test_dialogs_are_valid_by_inkscapes_schema(dialog, schema):
    if not SCHEMAS[schema].exists():
        pytest.skip(f"no schema from {schema}")
    etree.RelaxNG(file=str(SCHEMAS[schema])).assertValid(etree.parse(dialog))


@pytest.mark.parametrize("dialog", DIALOG_FILES, ids=lambda path: path.name)
def test_every_field_has_a_tooltip_and_the_script_is_where_the_dialog_says(dialog):
    tree = etree.parse(dialog)
    shown = [param for param in tree.iter(INX + "param") if param.get("gui-text")]
    assert bool(shown) != (dialog.stem in WITHOUT_DIALOG)
    assert [param.get("name") for param in shown if not param.get("gui-description")] == []
    assert (dialog.parent / tree.findtext(f"{INX}script/{INX}command")).samefile(ROOT / "extension/compact_marker.py")


@pytest.mark.parametrize("path", dialog_files())
def test_the_dialogs_are_those_that_the_table_of_options_gives(path):
    assert (ROOT / path).read_bytes() == dialog_files()[path]


@pytest.mark.parametrize("dialog", sorted(ROOT.glob("extension/export_*.inx")), ids=lambda path: path.name)
def test_save_a_copy_asks_for_a_name_of_its_own(dialog):
    assert any("a name of its own" in label.text for label in etree.parse(dialog).iter(INX + "label"))


def test_each_stored_row_is_a_rule_of_a_marker():
    assert {row.key for row in STORED} == {field.name for field in fields(Rules)} - {"own"}


def test_the_first_tab_has_only_what_a_first_marker_needs():
    first = next(etree.parse(MAIN).iter(INX + "page"))
    names = [param.get("name") for param in first.iter(INX + "param")]
    assert names == ["width", "unit", "length", "folded", "rotations", "size", "copies", "gap", "bed"]


@pytest.mark.parametrize(
    ("fields", "done"),
    [
        ({"job": "compact", "tab": "more"}, "compact"),
        ({"job": "compact", "tab": "marker"}, "nest"),
        ({"mode": "separate"}, "separate"),
        ({"mode": "separate", "job": "compact", "tab": "more"}, "separate"),
    ],
)
def test_a_job_under_more_counts_only_in_view_and_a_script_s_mode_always(fields, done):
    assert read_options(DialogFields.parse(arguments(MAIN, **fields))).mode == done


def test_an_untouched_dialog_nests_on_150_cm_and_states_no_other_rule():
    assert read_options(DialogFields.parse(arguments(MAIN))) == Options(
        "nest", unit="cm", width=1500, gap=2, time=10, copies=1, fewer=False
    )


def test_every_mode_and_every_format_is_on_offer():
    for name in ("mode", "job"):
        modes = etree.parse(MAIN).find(f".//{INX}param[@name='{name}']")
        assert {option.get("value") for option in modes} == set(Mode.__args__) - {"update"}  # It has an entry.
    assert {defaults(dialog).get("format") for dialog in DIALOG_FILES} - {None} == set(FORMATS)


def test_fields_are_named_like_the_command_lines_options():
    flags = {flag for command in main.commands.values() for param in command.params for flag in param.opts}
    names = {name for dialog in DIALOG_FILES if dialog.stem not in ("rules", "export") for name in defaults(dialog)}
    assert {name for name in names - NOT_OPTIONS if f"--{name}" not in flags} == set()


def test_every_field_reaches_the_job():
    filled = {
        "mode": ("slide", "slide"),
        "width": ("60", 1524),
        "unit": ("in", "in"),
        "length": ("1,7 m", 1700),
        "gap": ("1/8 in", 3.175),
        "rotations": ("0", (0,)),
        "time": ("3.5", 3.5),
        "folded": ("true", "folded"),
        "margin": ("1,5 cm", 15),
        "max_length": ("2 m", 2000),
        "bed": ("90 cm", 900),
        "repeat_length": ("8cm", 80),
        "repeat_width": ("0", 0),
        "repeat_start_length": ("3 cm", 30),
        "repeat_start_width": ("1in", 25.4),
        "material_widths": ("lining=50; hair canvas=90cm", {"lining": {"width": 1270}, "hair canvas": {"width": 900}}),
        "shrink_length": ("3%", 3),
        "shrink_width": ("1,5", 1.5),
        "allowance": ("1,5 cm", 15),
        "copies": ("3", 3),
        "fewer": ("true", True),
        "answer": ("fold-unmarked=pair", {"fold-unmarked": "pair"}),
        "size": ("S=1, M=2", {"S": 1, "M": 2}),
        "material": ("lining", "lining"),
        "same_way": ("true", True),
        "as_drawn": ("true", True),
        "grain": ("vertical", "vertical"),
        "flip": ("false", False),
        "tilt": ("2,5°", 2.5),
        "common_line": ("true", True),
        "dpi": ("72", 72),
        "holes": ("true", True),
        "lengthen": ("Front=5 cm; Sleeve=-1in", (("Front", 50), ("Sleeve", -25.4))),
        "direction": ("0", 0),
        "push": ("true", True),
        "seed": ("7", 7),
        "threads": ("1", 1),
        "iterations": ("5", 5),
    }
    assert {name.replace("_", "-") for name in filled} == defaults(MAIN).keys() - {"tab", "job", "dialog"}
    sent = DialogFields.parse(arguments(MAIN, "front", **{name: typed for name, (typed, _) in filled.items()}))
    keys = {"size": "sizes", "answer": "answers", "folded": "spread", "material_widths": "by_material"}
    meant = {keys.get(name, name): value for name, (_, value) in filled.items()}
    assert read_options(sent) == replace(Options(selection=("front",)), **meant)
