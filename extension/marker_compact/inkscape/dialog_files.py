"""The dialogs that are made from tables. Run in a checkout, it writes the main one and those of Save a Copy."""

from dataclasses import dataclass, replace
from pathlib import Path

from lxml import etree
from lxml.builder import ElementMaker  # type: ignore[import-not-found]

from marker_compact.inkscape.wording import TABS
from marker_compact.launcher.set_up.package import DOWNLOADS, ON_A_MAC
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
FOOTNOTES: dict[Tab, tuple[str, ...]] = {
    "marker": ("Works on the selection or, with none, on every piece.", "One Undo takes it back."),
    "cloth": ("Give lengths with a unit. Empty keeps the marker's own; 0 is none.",),
    "slide": (
        "Select one piece, and choose Slide on the Marker tab.",
        "0 is right, 90 is up, 180 is left and 270 is down.",
    ),
    "questions": ("A window asks each open question, and a click answers it. This field is for scripts.",),
}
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


def _width_with_its_unit(row: Row) -> Element:
    width = _param(row.parameter, "string", " ", f"{row.help} Check and Slide use the marker's own.", row.preset)
    unit = _combo("unit", " ", "The unit of a width that has none, of the ruler and of messages.", UNITS)
    return INX.hbox(INX.label(f"{row.label}:"), width, unit)


def _page(tab: Tab) -> Element:
    rows = [row for row in TABLE.values() if row.tab == tab]
    content = [_width_with_its_unit(row) if row.name == "width" else _field(row) for row in rows]
    if tab == "marker":
        help = "Nest lays the pieces out afresh. The others start from where the pieces lie now."
        content.insert(0, _combo("mode", "What to do:", help, MODES))
    if tab == "cloth":
        content.append(
            _param("material-widths", "string", "Other materials' widths:", "Such as lining=140cm; interfacing=90cm")
        )
    if tab in FOOTNOTES:
        content += [INX.spacer(), *map(INX.label, FOOTNOTES[tab])]
    return INX.page({"name": tab, "gui-text": TABS[tab]}, *content)


def _dialog(name: str, id: str, script: str, *content: Element) -> bytes:
    command = INX.script(INX.command(script, location="inx", interpreter="python"))
    root = INX("inkscape-extension", INX.name(name), INX.id(id), *content, command)
    return HEADER + etree.tostring(root, encoding="UTF-8", xml_declaration=False, pretty_print=True)


def _main_dialog() -> bytes:
    effect = INX.effect(
        {"needs-live-preview": "false"},
        INX("object-type", "all"),
        INX("effects-menu", hidden="false"),
        INX("menu-tip", "Lay pattern pieces on a bolt of cloth in the shortest marker"),
    )
    tabs = INX.param(*map(_page, TABS), name="tab", type="notebook")
    script = "extension/compact_marker.py"
    return _dialog("Compact Marker", "org.compactmarker.compact", script, tabs, _hidden("dialog", "marker"), effect)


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
    effect = INX.effect(
        # Inkscape 1.4 passes no fields to an entry that says it needs no document.
        {"needs-live-preview": "false"},
        INX("object-type", "all"),
        INX("effects-menu", hidden="false"),
        INX("menu-tip", "Download and prepare Compact Marker's engine, or remove it"),
    )
    content = (
        *map(INX.label, ("Set Up makes Compact Marker's engine. It is needed once.", *DOWNLOADS, *ON_A_MAC)),
        INX.spacer(),
        _combo("action", "What to do:", "An update replaces the engine only once the new one runs.", actions),
        # The notice of success closes by itself, for batch mode's sake, and is missed by whoever has walked away.
        INX.label("If it ends and leaves no message, it has worked. Then press Close."),
        _hidden("dialog", "set-up"),
        effect,
    )
    return _dialog("Compact Marker: Set Up", "org.compactmarker.setup", "compact_marker.py", *content)


def dialog_files() -> dict[str, bytes]:
    """By their paths in a checkout."""
    saving = {f"extension/export_{format.ending}.inx": _save_dialog(format) for format in SAVED_FORMATS}
    return {"marker_compact.inx": _main_dialog(), **saving}


if __name__ == "__main__":
    for path, content in dialog_files().items():
        (Path(__file__).parents[3] / path).write_bytes(content)
