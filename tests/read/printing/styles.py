"""House styles: one option from each axis. The first of an axis is its plainest."""

from functools import partial
from random import Random

from read.printing import furniture, pages, pieces, writers
from read.printing.garments import GARMENTS
from read.printing.options import COLOURS, DASHES, NONE, Format, Option, Sizing
from read.printing.pages import Paper
from read.printing.shapes import BLACK, DASHED, GREY, THIN, Pen
from read.printing.wordings import WORDINGS

FIRST_HELD_BACK = 100_000
"""Seeds from here on also draw on `held_back.py`. They are for a final count, and never for mending the reader."""


def named(*functions):
    return [Option(function.__name__.replace("_", " "), function) for function in functions]


def mostly_none(weight):
    return NONE._replace(weight=weight)


AXES = {
    "garment": [Option(name, parts) for name, parts in GARMENTS.items()],
    "format": [
        Option("pdf", Format("pdf", writers.pdf), 28),
        Option("svg in mm", Format("svg", writers.svg), 3),
        Option("svg in px", Format("svg", partial(writers.svg, scale=96 / 25.4, unit=("in", 25.4))), 2),
        Option("dxf", Format("dxf", writers.dxf), 2),
        Option("dxf of splines in inches", Format("dxf", partial(writers.dxf, unit=(1, 25.4), splines=True))),
        Option("plot", Format("plt", writers.plot), 2),
    ],
    "paper": [
        Option("one sheet", Paper(None), 2),
        Option("A4", Paper((210, 297), True), 6),
        Option("Letter", Paper((215.9, 279.4), True), 4),
        Option("A3", Paper((297, 420), True)),
        Option("A0", Paper((841, 1189)), 2),
        Option("projector", Paper(None, margin=150)),
        Option("whole on A4", Paper((210, 297), margin=10), 3),
    ],
    # Tiles
    "tiling": named(pages.whole_drawing, pages.near_paths, pages.cut_apart, pages.shared_form),
    "margin": [Option(str(margin), margin) for margin in (10, 12.7, 15, 7)],
    "overlap": [Option("0", 0, 4), Option("10", 10), Option("12.7", 12.7)],
    "order": [Option("rows", sorted, 3), Option("columns", partial(sorted, key=lambda place: place[::-1]))],
    "drops_blanks": [Option("no", False, 3), Option("yes", True, 2)],
    "frame": [
        Option("solid", pages.trim_frame(THIN), 3),
        Option("dashed", pages.trim_frame(Pen(GREY, 0.2, (2, 2)))),
        Option("crop marks", pages.crop_marks),
        NONE,
    ],
    "joins": [mostly_none(2), *named(pages.diamonds, pages.named_triangles)],
    "tile_label": [*named(pages.corner_name, pages.pale_number, pages.footer), Option("none", None, 0.3, False)],
    "slip": [Option("even margins", 0, 9), Option("uneven margins", 3, 1, False)],
    "finish": [
        mostly_none(12),
        Option("stitched", pages.stitched, 2),
        Option("stitched untrimmed", pages.stitched_untrimmed),
        Option("stored sideways", pages.stored_sideways),
        Option("one turned", pages.one_turned, 1, False),
    ],
    "tile_map": [Option("no", False, 3), Option("yes", True)],
    # Any PDF
    "front_pages": [
        Option("none", (), 3),
        Option("cover", (furniture.cover,)),
        Option("cutting layout", (furniture.cutting_layout,)),
        Option("booklet", (furniture.cover, furniture.cutting_layout, furniture.sewing_steps)),
    ],
    "back_pages": [Option("none", (), 7), Option("sewing steps", (furniture.sewing_steps,))],
    "setting": named(writers.whole_lines, writers.kerned, writers.spaceless),
    "embeds_font": [Option("no", False), Option("yes", True)],
    # Sizes
    "size_count": [Option("1", 1, 4), *(Option(str(count), count) for count in range(2, 7))],
    "size_names": [
        Option("letters", ("XS", "S", "M", "L", "XL", "XXL"), 2),
        Option("European", ("34", "36", "38", "40", "42", "44")),
        Option("American", ("2", "4", "6", "8", "10", "12")),
        Option("heights", ("122", "128", "134", "140", "146", "152")),
    ],
    "sizing": [
        Option("layers", Sizing(layer="{word} {name}")),
        Option("layers and colours", Sizing(COLOURS, layer="{word} {name}"), 2),
        Option("bare layers and dashes", Sizing(dashes=DASHES, layer="{name}"), 2),
        Option("one layer shown", Sizing(COLOURS, DASHES, layer="{word} {name}", hides_others=True), 0.5),
        Option("colours", Sizing(COLOURS), 2),
        Option("dashes", Sizing(dashes=DASHES), 2),
        Option("colours and drawn dashes", Sizing(COLOURS, DASHES, draws_dashes=True), 0.5),
        Option("a sheet each", Sizing(apart="sheets"), 0.5),
    ],
    "key": named(furniture.size_key, furniture.boxed_key),
    "size_tags": [Option("no", False, 3), Option("yes", True)],
    # Pieces
    "outline": [
        Option("one path", pieces.one_path, 4),
        *named(pieces.polyline, pieces.unclosed, pieces.by_edges, pieces.by_chords, pieces.loosely, pieces.tinted),
    ],
    "pen": [Option("fine", Pen(BLACK, 0.35), 2), Option("bold", Pen(BLACK, 1.0)), Option("navy", Pen("#203060", 0.5))],
    "seam": [mostly_none(3), Option("dashed", DASHED, 2), Option("solid", Pen(GREY, 0.2))],
    "notch": [NONE, *named(pieces.slit, pieces.crossing_tick, pieces.inward_triangle, pieces.outward_v)],
    "grain": [
        *named(pieces.double_arrow, pieces.named_arrow, pieces.single_arrow, pieces.named_line),
        mostly_none(0.4),
    ],
    "fold": named(pieces.fold_words, pieces.fold_bracket),
    "guides": [
        mostly_none(6),
        Option("lengthening lines", pieces.lengthening_lines, 3),
        Option("placement box", pieces.placement_box),
        Option("construction lines", pieces.construction_lines, 1, False),
    ],
    "details": [mostly_none(4), *named(pieces.edge_notes, pieces.buttonholes)],
    "turns": [Option("upright", (0,), 3), Option("quarters", (0, 0, 90, 180, 270))],
    "gap": [Option("25", 25), Option("12", 12), Option("5", 5)],
    "grouped": [Option("no", False), Option("yes", True)],
    # Labels
    "wording": [Option(name, wording, 2 if "Cut" in name else 1) for name, wording in WORDINGS.items()],
    "label": named(
        pieces.plain_label,
        pieces.full_label,
        pieces.numbered_label,
        pieces.title_larger,
        pieces.material_larger,
        pieces.note_larger,
    ),
    "label_frame": [mostly_none(6), *named(pieces.label_box)],
    "case": [Option("as written", str, 2), Option("capitals", str.upper)],
    "centred": [Option("yes", True), Option("no", False)],
    "font": [Option(font, font) for font in ("Helvetica", "Helvetica-Bold", "Times-Roman")],
    # Beside the pieces
    "check": [
        NONE,
        Option("10 cm square", furniture.test_square(100, "10 cm x 10 cm")),
        Option("5 cm square, named below", furniture.test_square(50, "5 x 5 cm", False)),
        Option("2 inch square", furniture.test_square(50.8, '2" x 2"')),
        *named(furniture.two_squares, furniture.ruler),
    ],
    "legend": [mostly_none(3), *named(furniture.legend)],
    "table": [mostly_none(6), *named(furniture.size_table, furniture.ruled_table)],
    "logo": [mostly_none(3), *named(furniture.round_logo, furniture.heart_logo)],
    "notes": [
        mostly_none(3),
        *named(furniture.title_block, furniture.notes),
        Option("no allowance", furniture.no_allowance, 0.3, False),
    ],
    "sketch": [
        mostly_none(8),
        Option("captioned", furniture.captioned_sketch),
        Option("shaded", furniture.shaded_sketch, 1, False),
    ],
    "border": [mostly_none(5), *named(furniture.border, furniture.double_border, furniture.backdrop, furniture.grid)],
    "watermark": [mostly_none(8), *named(furniture.large_watermark, furniture.repeated_watermark)],
}

OF_TILES = (
    "tiling", "margin", "overlap", "order", "drops_blanks", "frame", "joins", "tile_label", "slip", "finish", "tile_map"
)  # fmt: skip


class Style:
    """Each axis is an attribute, whose value is that of the option chosen."""

    def __init__(self, chosen):
        self.chosen = dict(chosen)
        self._drop_what_cannot_be()

    def __getattr__(self, axis):
        return self.chosen[axis].value

    def __str__(self):
        return ", ".join(f"{axis}={self.chosen[axis].name}" for axis in self.unusual)

    @property
    def unusual(self):
        return [axis for axis, option in self.chosen.items() if option is not AXES[axis][0]]

    @property
    def is_clean(self):
        """Nothing in it would make a person hesitate. Tiles with nothing to line them up by would."""
        return all(option.is_clean for option in self.chosen.values()) and bool(self.frame or self.joins)

    def plain_in(self, *axes):
        return Style(self.chosen | {axis: AXES[axis][0] for axis in axes})

    def _reset(self, *axes):
        self.chosen.update({axis: AXES[axis][0] for axis in axes})

    def _drop_what_cannot_be(self):
        suffix = self.format.suffix
        if suffix != "pdf":
            self._reset("paper", "front_pages", "back_pages", "setting", "embeds_font")
            if self.sizing.hides_others or self.sizing.apart == "sheets":
                self._reset("sizing")
        if suffix != "svg":
            self._reset("grouped")
        if suffix in ("dxf", "plt"):
            self._reset("watermark", "font")
            if self.sizing.widths:
                self._reset("sizing")
        if suffix == "plt":
            self._reset("size_count")
            if not "".join(self.wording.terms.values()).isascii():
                self._reset("wording")
        if not self.paper.is_tiled:
            self._reset(*OF_TILES)
        if self.size_count == 1:
            self._reset("sizing", "size_tags")
        elif not self.sizing.apart:
            self._reset("seam")
            if self.outline is pieces.tinted or (self.sizing.dashes and self.outline is pieces.by_chords):
                self._reset("outline")
        if not self.sizing.needs_key:
            self._reset("key")
        if self.notes is furniture.no_allowance:
            self._reset("seam", "legend", "label")


def style_of(seed, **fixed):
    """`fixed` names options to take whatever the seed. Each axis has dice of its own, so it moves no other."""
    more = {}
    if seed >= FIRST_HELD_BACK:
        from read.printing.held_back import AXES as more
    chosen = {}
    for axis, options in AXES.items():
        options = [*options, *more.get(axis, ())]
        if axis in fixed:
            chosen[axis] = {option.name: option for option in options}[fixed[axis]]
        else:
            (chosen[axis],) = Random(f"{seed} {axis}").choices(options, [option.weight for option in options])
    return Style(chosen)
