"""The ink of all the sheets: side by side on one page, in millimetres, each line on its layer."""

import cmath
import math
from dataclasses import replace
from itertools import groupby

import numpy as np

from marker_compact.read.ink import Ink, Item
from marker_compact.read.pages import boxes
from marker_compact.read.pages.assembly import SheetInk
from marker_compact.read.pages.marks import sizes_named
from marker_compact.read.pages.page import Layer, Layers, PageLine, PageText, stated_in
from marker_compact.read.places import layer_sizes
from marker_compact.read.sizes.names import size_name
from marker_compact.svg.pens import pen_with

SPACE_MM = 40.0
"""Between sheets: farther than a label ever stands from its piece."""
ROW_MM = 1500.0
HAIRLINE_MM = 0.1
UNLAYERED = "Pattern"


def layer_by_size(sheets: list[SheetInk]) -> None:
    """Where sheets each name one size, and not all the same, put each on that size's layer. The rest are for all."""
    named = [sizes_named(sheet.texts) for sheet in sheets]
    if any(len(sizes) > 1 for sizes in named) or len({key for sizes in named for key in sizes}) < 2:
        return
    layers = {layer for sheet in sheets for line in sheet.lines for layer in line.pen.layers}
    if any(layer.stated or size_name(layer.name) for layer in layers):
        return
    spellings = {key: size for sizes in named for key, size in sizes.items()}
    for sheet, sizes in zip(sheets, named, strict=True):
        for key in sizes or _size_of_its_run(sheet, sheets, named):
            _put_on(sheet, Layer(f"Size {spellings[key]}"))


def _size_of_its_run(sheet: SheetInk, sheets: list[SheetInk], named: list[dict[str, str]]) -> set[str]:
    """A sheet that names no size has that of the pages round it, if other sizes' pages repeat its words."""
    own, repeated = set[str](), set[str]()
    for other, sizes in zip(sheets, named, strict=True):
        if other.pages[0].paper == sheet.pages[0].paper and other.pages[0].run == sheet.pages[0].run:
            own.update(sizes)
        else:
            repeated.update(text.words for text in other.texts)
    is_repeated = all(text.words in repeated for text in sheet.texts) and bool(sheet.texts)
    return own if is_repeated and len(own) == 1 else set()


def size_of(layers: Layers) -> str | None:
    """The size whose layer is among these."""
    return next((size.name for layer in layers if (size := size_name(layer.name)) and size.sure), None)


def _put_on(sheet: SheetInk, layer: Layer) -> None:
    sheet.lines = [replace(line, pen=line.pen._replace(layers=(layer, *line.pen.layers))) for line in sheet.lines]
    sheet.texts = [
        PageText.of(replace(text.lettering, layers=(layer, *text.lettering.layers)), text.at) for text in sheet.texts
    ]


def arrange(sheets: list[SheetInk]) -> tuple[list[complex], complex]:
    """How far each sheet moves, and the size of the page that holds them all. Those placed by hand stay."""
    placed = {sheet: sheet.shift for sheet in sheets if sheet.shift is not None}
    if not placed:
        return _in_rows(sheets)
    _, _, right, bottom = boxes.around(boxes.carried(sheet.box, shift) for sheet, shift in placed.items())
    others = [sheet for sheet in sheets if sheet not in placed]
    shifts, size = _in_rows(others) if others else ([], 0j)
    placed |= {sheet: shift + (bottom + SPACE_MM) * 1j for sheet, shift in zip(others, shifts, strict=True)}
    size = complex(max(right, size.real, SPACE_MM), max(bottom + SPACE_MM + size.imag, SPACE_MM))
    return [placed[sheet] for sheet in sheets], size


def _in_rows(sheets: list[SheetInk]) -> tuple[list[complex], complex]:
    bounds = [boxes.around([sheet.box, *(line.bounds for line in sheet.lines)]) for sheet in sheets]
    row = max(ROW_MM, math.sqrt(sum(map(boxes.area, bounds))), *(boxes.size(box)[0] for box in bounds))
    shifts, x, top, right, bottom = [], 0.0, 0.0, 0.0, 0.0
    for box in bounds:
        width, height = boxes.size(box)
        if x + width > row:
            x, top = 0.0, bottom + SPACE_MM
        shifts.append(complex(x - box[0], top - box[1]))
        x, right, bottom = x + width + SPACE_MM, max(right, x + width), max(bottom, top + height)
    # One sheet keeps the page that it was drawn for, by which its border is known.
    margin = complex(SPACE_MM, SPACE_MM) / 2 * (len(sheets) > 1)
    return [shift + margin for shift in shifts], complex(right, bottom) + 2 * margin


def draw(sheets: list[SheetInk], shifts: list[complex], size: complex) -> Ink:
    pages = [boxes.moved(sheet.box, shift.real, shift.imag) for sheet, shift in zip(sheets, shifts, strict=True)]
    ink = Ink.on_paper((size.real, size.imag), pages if len(pages) > 1 or sheets[0].shift is not None else ())
    layers = _LayerGroups(ink)
    for sheet, shift in zip(sheets, shifts, strict=True):
        for _, path in groupby(sheet.lines, lambda line: id(line) if line.path < 0 else (line.path, line.pen)):
            lines = list(path)
            _add_path(ink, layers.group(lines[0].pen.layers), lines, shift)
        for text in sheet.texts:
            at, lettering = text.at + shift, text.lettering
            group, angle = layers.group(lettering.layers), cmath.phase(lettering.direction)
            ink.add_text(
                group, text.words, (at.real, at.imag), text.size, lettering.colour, angle, abs(lettering.length)
            )
    layers.hide_those_switched_off()
    return ink


class _LayerGroups:
    def __init__(self, ink: Ink) -> None:
        self._ink = ink
        self._groups: dict[Layers, Item] = {}

    def group(self, layers: Layers) -> Item:
        """A stated piece is one group, whichever layers its ink is on."""
        if stated_in(layers):
            layers = tuple(layer for layer in layers if layer.stated)
        if layers not in self._groups:
            last = layers[-1] if layers else Layer(UNLAYERED)
            parent = self.group(layers[:-1]) if layers[:-1] or last.stated else self._ink.root
            self._groups[layers] = self._add(parent, last)
        return self._groups[layers]

    def _add(self, parent: Item, layer: Layer) -> Item:
        if layer.stated:
            return self._ink.add_group(
                parent, "", {k: text for k, text in layer.stated if k not in ("number", "sheet")}
            )
        return self._ink.add_group(parent, layer.name, id=f"layer{len(self._groups) + 1}", is_layer=True)

    def hide_those_switched_off(self) -> None:
        """A size that the PDF opens without can still be chosen, but one that it opens with is taken for now."""
        parents = self._ink.root, *self._groups.values()
        sizes = {group: size for parent in parents for group, size in layer_sizes(parent).items()}
        shown = [sizes[group] for layers, group in self._groups.items() if group in sizes and layers[-1].shown]
        if 0 < len(set(shown)) < len(set(sizes.values())):
            self._ink.sample_size = shown[(len(shown) - 1) // 2]
        for layers, group in self._groups.items():
            if layers and not layers[-1].shown:
                group.is_hidden = sizes.keys().isdisjoint([*group.ancestors(), group, *group.descendants()])


def _add_path(ink: Ink, layer: Item, lines: list[PageLine], shift: complex) -> None:
    own, step = lines[0].pen, np.array([shift.real, shift.imag])
    pen = pen_with(own.stroke, own.fill, max(own.width, HAIRLINE_MM), own.dashes)
    path = ink.add_path(
        layer, [line.points + step for line in lines], pen, None, [_path_data(each, shift) for each in lines]
    )
    if own.even_odd:
        path.data = {"fill-rule": "evenodd"}


def _path_data(line: PageLine, shift: complex) -> str:
    if line.curve is None or "C" not in line.curve.steps:
        return ""
    shift += complex(*line.points[0]) - line.curve.nodes[0]
    nodes = (f"{at.real:.4f},{at.imag:.4f}" for at in (node + shift for node in line.curve.nodes))
    data = ["M" + next(nodes)]
    data += (
        f"C{next(nodes)} {next(nodes)} {next(nodes)}" if step == "C" else "L" + next(nodes) for step in line.curve.steps
    )
    return "".join(data) + "Z" * (line.curve.closed or not line.stroked)
