"""The dialogs that are made from tables. Run in a checkout, it writes each of them."""

from dataclasses import dataclass, replace
from pathlib import Path

from lxml import etree
from lxml.builder import ElementMaker  # type: ignore[import-not-found]

from marker_compact.inkscape.export_folder import OFFERED, rows_of
from marker_compact.inkscape.how_much import ROWS as YARDAGE_ROWS
from marker_compact.inkscape.wording import ON_EVERY_TAB, TABS
from marker_compact.launcher.set_up.package import DOWNLOADS, ON_A_MAC, PICTURES, PICTURES_MB
from marker_compact.settings.row import Row, Tab
from marker_compact.settings.table import TABLE

Element = etree._Element

NAMESPACE = "http://www.inkscape.org/namespace/inkscape/extension"
INX = ElementMaker(namespace=NAMESPACE, nsmap={None: NAMESPACE})
HEADER = (
    b'<?xml version="1.0" encoding="UTF-8"?>\n'
    b"<!-- Written from settings/options.py by: python -m marker_compact.inkscape.dialog_files -->\n"
)
MODES = {
    "nest": "Nest: make the shortest marker",
    "compact": "Compact: tighten my layout",
    "rotate": "Rotate: tighten it, and turn pieces",
    "separate": "Separate: only remove overlaps",
    "slide": "Slide: move the selected piece",
    "exact": "Exact: prove the shortest (a few pieces)",
    "check": "Check: mark what is wrong",
}
UNITS = {"cm": "cm", "mm": "mm", "m": "m", "in": "inches"}
FOOTNOTES: dict[Tab, str] = {"cloth": "Give lengths with a unit. Empty keeps the marker's own; 0 is none."}
# Inkscape keeps the file's name from us, and asks for these options before it writes.
FOR_CUTTING_ONLY = "This file is for cutting only. Give it a name of its own."


@dataclass(frozen=True)
class SavedFormat:
    ending: str
    name: str
    mimetype: str
    """One that Inkscape writes already: a new one would be offered on the clipboard at each Copy."""
    tooltip: str


SAVED_FORMATS = (
    SavedFormat(
        "cut", "Gerber cut file", "text/plain", "For an automatic cutter, with piece numbers, notches and drills"
    ),
    SavedFormat("dxf", "DXF-AAMA or plain DXF", "image/dxf", "For garment CAD, or for CAM"),
    SavedFormat(
        "pdf", "PDF, tiles or report", "application/pdf", "At full size, in tiles, for a projector, or a report"
    ),
    SavedFormat("plt", "HPGL for plotters", "image/hpgl", "For a marker plotter, with labels"),
    SavedFormat(
        "svg",
        "SVG for lasers and knives",
        "image/svg+xml",
        "The pieces alone, as flat paths on layers for cutting, notching, drilling and drawing",
    ),
)


def _param(name: str, type: str, label: str, help: str, *content: Element | str, **more: str) -> Element:
    return INX.param({"name": name, "type": type, **more, "gui-text": label, "gui-description": help}, *content)


def _combo(name: str, label: str, help: str, choices: dict[str, str]) -> Element:
    options = (INX.option(words, value=value) for value, words in choices.items())
    return _param(name, "optiongroup", label, help, *options, appearance="combo")


def _hidden(name: str, value: str) -> Element:
    return INX.param({"name": name, "type": "string", "gui-hidden": "true"}, value)


def _field(row: Row) -> Element:
    label = f"{row.label}:"
    if row.choices:
        return _combo(row.parameter, label, row.help, dict(row.choices))
    if row.kind.widget == "tick":
        return _param(row.parameter, "bool", row.label, row.help, "false")
    if row.bounds is None:
        return _param(row.parameter, "string", label, row.help, *filter(None, [row.preset]))
    bounds = {"min": str(row.bounds[0]), "max": str(row.bounds[1])}
    if row.kind.widget == "whole":
        return _param(row.parameter, "int", label, row.help, row.preset, **bounds)
    return _param(row.parameter, "float", label, row.help, row.preset, **bounds, precision="1")


def _in_line(label: str, *fields: Element) -> Element:
    """Each version of Inkscape puts each kind of field in another place. This sets them all at the right."""
    for field in fields:
        field.set("gui-text", " ")
    return INX.hbox(INX.label(f"{label}:"), INX.spacer(size="expand"), *fields)


def _tidy_field(row: Row) -> Element:
    return _field(row) if row.kind.widget == "tick" else _in_line(row.label, _field(row))


def _width_with_its_unit(row: Row) -> Element:
    width = _field(replace(row, help=f"{row.help} Check and Slide use the marker's own."))
    unit = _combo("unit", "", "The unit of a width that has none, of the ruler and of messages.", UNITS)
    return _in_line(row.label, width, unit)


def _fields(*names: str) -> list[Element]:
    return [_tidy_field(TABLE[name]) for name in names]


def _heading(words: str) -> Element:
    return INX.label(words, appearance="header")


def _first_page() -> list[Element]:
    return [
        _heading("Your cloth"),
        _width_with_its_unit(TABLE["width"]),
        _tidy_field(replace(TABLE["length"], label=f"{TABLE['length'].label} (like 1.7 m)")),
        *_fields("spread", "rotations"),
        _heading("What you are making"),
        _tidy_field(replace(TABLE["size"], label="Sizes (like M, or S=1, M=2)")),
        *_fields("copies"),
        _heading("Your scissors, knife or laser"),
        *_fields("gap"),
        _tidy_field(replace(TABLE["bed"], label=f"{TABLE['bed'].label} (like 90 cm)")),
        INX.spacer(),
        INX.label("Apply lays out the selected pieces, or else all. One Undo takes it back."),
    ]


def _more_page() -> list[Element]:
    job_help = "Nest lays the pieces out afresh. The others start from where the pieces lie now."
    mode_help = "Any but Nest is done on every Apply, whichever tab is open. Scripts set it in the preferences."
    return [
        _heading("Another job, done only while this tab is open"),
        _in_line("What to do", _combo("job", "", job_help, MODES)),
        INX.hbox(INX.label("For Slide:"), _field(TABLE["direction"]), _field(TABLE["push"])),
        _heading("The search"),
        *_fields("time", "seed", "threads", "iterations"),
        _heading("For scripts"),
        _in_line(ON_EVERY_TAB, _combo("mode", "", mode_help, MODES)),
        *_fields("answer"),
    ]


def _page(tab: Tab) -> Element:
    if tab == "marker":
        content = _first_page()
    elif tab == "more":
        content = _more_page()
    else:
        content = [_tidy_field(row) for row in TABLE.values() if row.tab == tab]
    if tab == "cloth":
        widths = _param("material-widths", "string", "", "Such as lining=140cm; interfacing=90cm")
        content.append(_in_line("Other materials' widths", widths))
    if tab in FOOTNOTES:
        content += [INX.spacer(), INX.label(FOOTNOTES[tab])]
    return INX.page({"name": tab, "gui-text": TABS[tab]}, *content)


def _effect(tip: str) -> Element:
    # Inkscape 1.4 passes no fields to an entry that says it needs no document, so none says so.
    return INX.effect(
        {"needs-live-preview": "false"},
        INX("object-type", "all"),
        INX("effects-menu", hidden="false"),
        INX("menu-tip", tip),
    )


def _dialog(name: str, id: str, script: str, *content: Element) -> bytes:
    command = INX.script(INX.command(script, location="inx", interpreter="python"))
    root = INX("inkscape-extension", INX.name(name), INX.id(id), *content, command)
    return HEADER + etree.tostring(root, encoding="UTF-8", xml_declaration=False, pretty_print=True)


def _main_dialog() -> bytes:
    effect = _effect("Lay pattern pieces on a bolt of cloth in the shortest marker")
    tabs = INX.param(*map(_page, TABS), name="tab", type="notebook")
    script = "extension/compact_marker.py"
    return _dialog("Compact Marker", "org.compactmarker.compact", script, tabs, _hidden("dialog", "marker"), effect)


def _export_dialog() -> bytes:
    pages = []
    for name, (title, words) in OFFERED.items():
        pages.append(INX.page({"name": name, "gui-text": title}, INX.label(words), *map(_field, rows_of(name))))
    content = (
        INX.label("Writes the files of every material at once, in the format of the open tab."),
        INX.param(*pages, name="format", type="notebook"),
        _param("folder", "path", "Folder (empty for the drawing's own):", "It must be there already.", mode="folder"),
        INX.label("The files are named after the drawing, which stays as it is. Only an earlier export is replaced."),
        _hidden("dialog", "export-folder"),
        _effect("Write the marker's files for a cutter, a plotter or a printer into a folder"),
    )
    return _dialog("Compact Marker: Export", "org.compactmarker.export", "compact_marker.py", *content)


def _yardage_dialog() -> bytes:
    widths_help = "Each with its unit. A material may have its own, as in 150 cm; lining=90 cm."
    content = (
        INX.label("Works out the cloth to buy for each size and width, with nap and without."),
        _in_line("Widths in the shop", _param("widths", "string", "", widths_help, "115 cm, 150 cm")),
        _in_line(
            "Price of a metre (or like 9/yd)", _param("price", "string", "", "Such as 12.50, or 12.50; lining=4.")
        ),
        *map(_tidy_field, YARDAGE_ROWS),
        INX.label("The table can be saved as PDF or CSV. Your drawing stays as it is."),
        _hidden("dialog", "how-much"),
        _effect("Work out how much cloth to buy, from real markers"),
    )
    return _dialog("Compact Marker: How much to buy", "org.compactmarker.yardage", "compact_marker.py", *content)


def _save_dialog(format: SavedFormat) -> bytes:
    last = ("accept", "force", "strict")
    rows = {row.name: row for row in TABLE.values() if format.ending in row.formats and row.name not in last}
    help = "A file holds one material's marker. Empty saves the first, and names the others."
    rows["material"] = replace(rows["material"], label="Material", help=help)
    rows |= {name: TABLE[name] for name in last}
    output = INX.output(
        INX.extension(f".{format.ending}"),
        INX.mimetype(format.mimetype),
        # Inkscape takes the first format, by name, that fits a file's ending or type. Its own must stay ahead.
        INX.filetypename(f"True-size marker: {format.name} (*.{format.ending})"),
        INX.filetypetooltip(format.tooltip),
        INX.dataloss("true"),
    )
    shown = *map(_field, rows.values()), INX.spacer(), INX.label(FOR_CUTTING_ONLY)
    content = *shown, _hidden("dialog", "export"), _hidden("format", format.ending), output
    return _dialog(
        f"Marker as {format.name}", f"org.compactmarker.export.{format.ending}", "compact_marker.py", *content
    )


def set_up_dialog() -> bytes:
    """Only the zip has it, as only the zip has anything to set up."""
    actions = {"set-up": "Set up, update or repair the engine", "remove": "Remove all that Set Up made"}
    for_pictures = "For PNG, JPEG, scanned PDFs, and labels that are shapes. Nothing leaves this computer."
    effect = _effect("Download and prepare Compact Marker's engine, or remove it")
    content = (
        *map(INX.label, ("Set Up makes Compact Marker's engine. It is needed once.", *DOWNLOADS, *ON_A_MAC)),
        INX.spacer(),
        _combo("action", "What to do:", "An update replaces the engine only once the new one runs.", actions),
        _param("pictures", "bool", f"{PICTURES} (about {PICTURES_MB} MB more)", for_pictures, "false"),
        # The notice of success closes by itself, for batch mode's sake, and is missed by whoever has walked away.
        INX.label("If it ends and leaves no message, it has worked. Then press Close."),
        _hidden("dialog", "set-up"),
        effect,
    )
    return _dialog("Compact Marker: Set Up", "org.compactmarker.setup", "compact_marker.py", *content)


def dialog_files() -> dict[str, bytes]:
    """By their paths in a checkout."""
    saving = {f"extension/export_{format.ending}.inx": _save_dialog(format) for format in SAVED_FORMATS}
    entries = {"extension/export.inx": _export_dialog(), "extension/how_much.inx": _yardage_dialog()}
    return {"marker_compact.inx": _main_dialog(), **entries, **saving}


if __name__ == "__main__":
    for path, content in dialog_files().items():
        (Path(__file__).parents[3] / path).write_bytes(content)
