"""House styles: one option from each axis. The first of an axis is its plainest."""

from dataclasses import replace
from functools import partial
from random import Random

from read.printing import furniture, pages, pieces, writers
from read.printing.garments import GARMENTS
from read.printing.options import (
    BEATS,
    BLUES,
    BRIGHTS,
    COLOURS,
    DASHES,
    EARTHS,
    GARDEN,
    INKS,
    JEWELS,
    LONG_DASHES,
    MORSE,
    NONE,
    SORBETS,
    STITCHES,
    TACKS,
    Format,
    Option,
    Sizing,
)
from read.printing.pages import Paper
from read.printing.shapes import BLACK, DASHED, GREY, THIN, Pen
from read.printing.wordings import WORDINGS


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
        Option("svg in points", Format("svg", partial(writers.svg, scale=72 / 25.4, unit=("pt", 25.4 / 72)))),
        Option("dxf in centimetres", Format("dxf", partial(writers.dxf, unit=(5, 10.0), version="R2004"))),
        Option("svg in hundredths", Format("svg", partial(writers.svg, scale=100, unit=("cm", 10)))),
        Option("dxf of splines in mm", Format("dxf", partial(writers.dxf, version="R2018", splines=True))),
        Option("svg at 90 to the inch", Format("svg", partial(writers.svg, scale=90 / 25.4))),
        Option("dxf of polylines in inches", Format("dxf", partial(writers.dxf, unit=(1, 25.4), version="R2013"))),
        Option("svg at 300 to the inch", Format("svg", partial(writers.svg, scale=300 / 25.4, unit=("in", 25.4)))),
        Option("dxf of splines in cm", Format("dxf", partial(writers.dxf, unit=(5, 10.0), splines=True))),
        Option("svg at 72 to the inch", Format("svg", partial(writers.svg, scale=72 / 25.4, unit=("in", 25.4)))),
    ],
    "paper": [
        Option("one sheet", Paper(None), 2),
        Option("A4", Paper((210, 297), True), 6),
        Option("Letter", Paper((215.9, 279.4), True), 4),
        Option("A3", Paper((297, 420), True)),
        Option("A0", Paper((841, 1189)), 2),
        Option("projector", Paper(None, margin=150)),
        Option("whole on A4", Paper((210, 297), margin=10), 3),
        Option("A4 landscape", Paper((297, 210), True), 2),
        Option("36 by 48 in", Paper((914.4, 1219.2)), 2),
        Option("A4 or Letter", Paper((210, 279.4), True), 2),
        Option("Tabloid", Paper((279.4, 431.8), True)),
        Option("A1", Paper((594, 841), margin=15)),
        Option("Letter landscape", Paper((279.4, 215.9), True), 2),
        Option("A0 landscape", Paper((1189, 841), margin=14), 2),
        Option("Legal", Paper((215.9, 355.6), True), 2),
        Option("36 in roll", Paper((914.4, 2000), margin=25), 2),
        Option("24 by 36 in", Paper((609.6, 914.4), margin=12.7), 2),
    ],
    # Tiles
    "tiling": [
        *named(pages.whole_drawing, pages.near_paths, pages.cut_apart, pages.shared_form),
        Option("a form for each", pages.own_form),
        Option("a clip on each path", pages.clip_on_each_path),
        Option("bleeding", pages.bleeding),
        Option("a placed page", pages.placed_page),
        Option("a form for each layer", pages.form_for_each_layer),
    ],
    "margin": [
        *(Option(str(margin), margin) for margin in (10, 12.7, 15, 7)),
        Option("19", 19.05),
        Option("6.35", 6.35),
        Option("8", 8),
        Option("17.5", 17.5),
        Option("9.5", 9.525),
    ],
    "overlap": [
        Option("0", 0, 4),
        Option("10", 10),
        Option("12.7", 12.7),
        Option("20", 20),
        Option("25.4", 25.4),
        Option("15", 15),
        Option("6.35", 6.35),
        Option("5", 5),
    ],
    "order": [
        Option("rows", sorted, 3),
        Option("columns", partial(sorted, key=lambda place: place[::-1])),
        Option("from the bottom", partial(sorted, key=lambda place: (-place[0], place[1])), 0.7),
        Option("there and back", pages.there_and_back, 0.5, False),
        Option("rows from the right", partial(sorted, key=lambda place: (place[0], -place[1])), 0.4, False),
        Option("columns upwards", partial(sorted, key=lambda place: (place[1], -place[0])), 0.4, False),
        Option("down and up", pages.down_and_up, 0.4, False),
    ],
    "drops_blanks": [Option("no", False, 3), Option("yes", True, 2)],
    "frame": [
        Option("solid", pages.trim_frame(THIN), 3),
        Option("dashed", pages.trim_frame(Pen(GREY, 0.2, (2, 2)))),
        Option("crop marks", pages.crop_marks),
        NONE,
        Option("corner brackets", pages.corner_brackets),
        Option("crossing rules", pages.crossing_rules),
        Option("cut and glue edges", pages.cut_and_glue_edges),
        Option("doubled", pages.doubled_frame),
        Option("dotted with ticks", pages.dotted_frame_with_ticks),
    ],
    "joins": [
        mostly_none(2),
        *named(pages.diamonds, pages.named_triangles),
        Option("targets", pages.targets),
        Option("corner quarters", pages.corner_quarters),
        Option("named half discs", pages.named_half_discs),
        Option("paired wedges", pages.paired_wedges),
        Option("named half boxes", pages.named_half_boxes),
    ],
    "tile_label": [
        *named(pages.corner_name, pages.pale_number, pages.footer),
        Option("none", None, 0.3, False),
        Option("row and column", pages.row_and_column),
        Option("running head", pages.running_head),
        Option("in a tab", pages.row_and_column_in_a_tab),
        Option("ringed number", pages.ringed_number),
        Option("pale place and page", pages.pale_place_and_page),
    ],
    "slip": [
        Option("even margins", 0, 9),
        Option("uneven margins", 3, 1, False),
        Option("slightly uneven margins", 1, 0.7, False),
    ],
    "finish": [
        mostly_none(12),
        Option("stitched", pages.stitched, 2),
        Option("stitched untrimmed", pages.stitched_untrimmed),
        Option("stored sideways", pages.stored_sideways),
        Option("one turned", pages.one_turned, 1, False),
        Option("after a divider", pages.after_a_divider),
    ],
    "tile_map": [Option("no", False, 3), Option("yes", True)],
    # Any PDF
    "front_pages": [
        Option("none", (), 3),
        Option("cover", (furniture.cover,)),
        Option("cutting layout", (furniture.cutting_layout,)),
        Option("booklet", (furniture.cover, furniture.cutting_layout, furniture.sewing_steps)),
        Option("supplies", (furniture.cover, furniture.supplies_page), 1.5),
        Option("printing and inventory", (furniture.cover, furniture.printing_page, furniture.inventory_page), 1.5),
        Option("contents and layouts", (furniture.contents_page, furniture.layouts_by_width), 1.5),
        Option("assembly and cutting", (furniture.assembly_page, furniture.cutting_page), 1.5),
        Option("sizing and symbols", (furniture.cover, furniture.sizing_page, furniture.symbols_page), 1.5),
    ],
    "back_pages": [
        Option("none", (), 7),
        Option("sewing steps", (furniture.sewing_steps,)),
        Option("page for notes", (furniture.page_for_notes,)),
    ],
    "setting": [
        *named(writers.whole_lines, writers.kerned, writers.spaceless),
        Option("word by word", writers.word_by_word),
        Option("letter by letter", writers.letter_by_letter),
        Option("tracked", writers.tracked),
        Option("tagged", writers.tagged),
        Option("justified", writers.justified),
    ],
    "embeds_font": [Option("no", False), Option("yes", True)],
    # Sizes
    "size_count": [Option("1", 1, 4), *(Option(str(count), count) for count in range(2, 7))],
    "size_names": [
        Option("letters", ("XS", "S", "M", "L", "XL", "XXL"), 2),
        Option("European", ("34", "36", "38", "40", "42", "44")),
        Option("American", ("2", "4", "6", "8", "10", "12")),
        Option("heights", ("122", "128", "134", "140", "146", "152")),
        Option("ages", ("4Y", "6Y", "8Y", "10Y", "12Y", "14Y")),
        Option("double", ("4-6", "8-10", "12-14", "16-18", "20-22", "24-26")),
        Option("plus", ("L", "XL", "1X", "2X", "3X", "4X"), 0.5),
        Option("double heights", ("86-92", "98-104", "110-116", "122-128", "134-140", "146-152"), 0.5),
        Option("alphabet", ("A", "B", "C", "D", "E", "F"), 0.5),
        Option("months", ("NB", "0-3M", "3-6M", "6-12M", "12-18M", "2T"), 0.5),
        Option("British", ("8", "10", "12", "14", "16", "18")),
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
        Option("jewels and long dashes", Sizing(JEWELS, LONG_DASHES), 1.5),
        Option("side by side", Sizing(apart="pieces")),
        Option("named cut layers", Sizing(EARTHS, STITCHES, layer="Cut line - {word} {name}"), 1.2),
        Option("dashes and weights", Sizing(dashes=STITCHES, widths=(0.3, 0.7, 0.3, 0.7, 0.45, 0.3)), 0.9),
        Option("three dashes in turn", Sizing(dashes=((), (5, 2), (1, 2)) * 2), 0.4, False),
        Option("brights on short layers", Sizing(BRIGHTS, layer="SZ {name}"), 1.2),
        Option("greys and morse", Sizing((BLACK, "#707070") * 3, MORSE), 0.9),
        Option("shades of blue", Sizing(BLUES), 0.4, False),
        Option("garden on long layers", Sizing(GARDEN, BEATS, layer="Pattern_{word}_{name}"), 1.2),
        Option("three colours twice", Sizing(GARDEN[:3] * 2, ((),) * 3 + ((5, 2.5),) * 3), 0.9),
        Option("weights alone", Sizing(widths=(0.15, 0.3, 0.5, 0.7, 0.95, 1.25)), 0.4, False),
        Option("sorbets on layers", Sizing(SORBETS, layer="{name} {word}"), 1.2),
        Option("tacks on layers", Sizing(dashes=TACKS, layer="{word}: {name}"), 1.2),
        Option("inks and tacks", Sizing(INKS, TACKS[::-1]), 1.2),
    ],
    "key": [
        *named(furniture.size_key, furniture.boxed_key),
        Option("in a row", furniture.key_in_a_row, 0.6),
        Option("names in the lines", furniture.parted_key, 0.6),
        Option("upright", furniture.upright_key, 0.6),
        Option("with measures", furniture.measured_key, 0.6),
        Option("in cells", furniture.key_in_cells, 0.6),
    ],
    "size_tags": [Option("no", False, 3), Option("yes", True)],
    # Pieces
    "outline": [
        Option("one path", pieces.one_path, 4),
        *named(pieces.polyline, pieces.unclosed, pieces.by_edges, pieces.by_chords, pieces.loosely, pieces.tinted),
        Option("two strokes", pieces.in_two_strokes, 2),
        Option("pasted twice", pieces.pasted_twice, 1.3),
        Option("expanded", pieces.expanded, 0.7),
        Option("compound", pieces.compound),
        Option("halved curves", pieces.halved_curves),
        Option("past its start", pieces.past_its_start),
        Option("digitised", pieces.digitised),
        Option("curves and straights", pieces.curves_and_straights),
    ],
    "pen": [
        Option("fine", Pen(BLACK, 0.35), 2),
        Option("bold", Pen(BLACK, 1.0)),
        Option("navy", Pen("#203060", 0.5)),
        Option("charcoal", Pen("#404040", 0.7)),
        Option("projector plum", Pen("#801860", 1.2)),
        Option("teal", Pen("#106868", 0.6)),
        Option("hairline", Pen("#231f20", 0.12)),
        Option("slate", Pen("#4a5560", 0.53)),
    ],
    "seam": [
        mostly_none(3),
        Option("dashed", DASHED, 2),
        Option("solid", Pen(GREY, 0.2)),
        Option("dotted", Pen(BLACK, 0.3, (0.5, 1.5))),
        Option("red chain", replace(pieces.CHAIN, colour="#c03030")),
        Option("long blue dashes", Pen("#4070c0", 0.25, (8, 3))),
        Option("short grey dashes", Pen("#909090", 0.35, (1.5, 1))),
        Option("fine green dashes", Pen("#3c8c64", 0.2, (4, 2.5))),
    ],
    "notch": [
        NONE,
        *named(pieces.slit, pieces.crossing_tick, pieces.inward_triangle, pieces.outward_v),
        Option("T", pieces.t_notch),
        Option("diamond", pieces.diamond_notch),
        Option("U", pieces.u_notch),
        Option("half dot", pieces.half_dot),
        Option("open inward V", pieces.open_inward_v),
    ],
    "grain": [
        *named(pieces.double_arrow, pieces.named_arrow, pieces.single_arrow, pieces.named_line),
        mostly_none(0.4),
        Option("barred arrow", pieces.barred_arrow),
        Option("parted arrow", pieces.parted_arrow),
        Option("half heads", pieces.half_headed_arrow),
        Option("feathered arrow", pieces.feathered_arrow),
        Option("dotted tail", pieces.arrow_with_dotted_tail),
    ],
    "fold": [
        *named(pieces.fold_words, pieces.fold_bracket),
        Option("curved bracket", pieces.curved_bracket, 0.6),
        Option("pointers", pieces.pointers_to_fold, 0.6),
        Option("chain", pieces.chain_beside_fold, 0.6),
        Option("splayed bracket", pieces.splayed_bracket, 0.6),
        Option("parted bracket", pieces.parted_bracket, 0.6),
    ],
    "guides": [
        mostly_none(6),
        Option("lengthening lines", pieces.lengthening_lines, 3),
        Option("placement box", pieces.placement_box),
        Option("construction lines", pieces.construction_lines, 1, False),
        Option("body lines", pieces.body_lines, 2),
        Option("hem line", pieces.hem_line, 2),
        Option("lengthening band", pieces.shaded_lengthening_band, 2),
        Option("point and level", pieces.bust_point_and_level, 2),
        Option("lengthening line with arrows", pieces.lengthening_line_with_arrows, 2),
    ],
    "details": [
        mostly_none(4),
        *named(pieces.edge_notes, pieces.buttonholes),
        Option("matching dots", pieces.matching_dots, 0.6),
        Option("seam numbers", pieces.seam_numbers, 0.6),
        Option("allowances along edges", pieces.allowances_along_edges, 0.6),
    ],
    "turns": [
        Option("upright", (0,), 3),
        Option("quarters", (0, 0, 90, 180, 270)),
        Option("slanted", (0, 0, 180, 12, -20)),
        Option("lying", (90, 90, 270)),
        Option("head to tail", (0, 180)),
        Option("some askew", (0, 0, 0, 270, 45)),
        Option("mostly upright, some lying", (0, 0, 0, 270)),
    ],
    "gap": [Option("25", 25), Option("12", 12), Option("5", 5), Option("18", 18)],
    "grouped": [Option("no", False), Option("yes", True)],
    # Labels
    "wording": [Option(name, wording, 2 if "Cut" in name else 1) for name, wording in WORDINGS.items()],
    "label": [
        *named(
            pieces.plain_label,
            pieces.full_label,
            pieces.numbered_label,
            pieces.title_larger,
            pieces.material_larger,
            pieces.note_larger,
        ),
        Option("lettered", pieces.lettered_label),
        Option("name last", pieces.name_last),
        Option("counted", pieces.counted_label),
        Option("even", pieces.even_label),
        Option("headline", pieces.headline_label),
        Option("envelope", pieces.envelope_label),
        Option("listed", pieces.listed_label),
        Option("letter first", pieces.letter_first_label),
        Option("captioned", pieces.captioned_label),
    ],
    "label_frame": [
        mostly_none(6),
        *named(pieces.label_box),
        Option("rules", pieces.label_rules, 0.6),
        Option("clipped corners", pieces.clipped_corners, 0.6),
        Option("shadowed", pieces.shadowed_box, 0.6),
        Option("rounded", pieces.rounded_label_box, 0.6),
    ],
    "case": [
        Option("as written", str, 2),
        Option("capitals", str.upper),
        Option("title", str.title, 0.5),
        Option("lower", str.lower, 0.5),
        Option("sentence", str.capitalize, 0.5),
    ],
    "centred": [Option("yes", True), Option("no", False)],
    "font": [
        *(Option(font, font) for font in ("Helvetica", "Helvetica-Bold", "Times-Roman")),
        Option("Courier", "Courier", 0.6),
    ],
    # Beside the pieces
    "check": [
        NONE,
        Option("10 cm square", furniture.test_square(100, "10 cm x 10 cm")),
        Option("5 cm square, named below", furniture.test_square(50, "5 x 5 cm", False)),
        Option("2 inch square", furniture.test_square(50.8, '2" x 2"')),
        *named(furniture.two_squares, furniture.ruler),
        Option("nested squares", furniture.nested_squares),
        Option("chequered inches", furniture.chequered_inches),
        Option("dimensioned square", furniture.dimensioned_square),
        Option("card and inch", furniture.card_and_inch),
        Option("4 inch square", furniture.four_inch_square),
    ],
    "legend": [
        mostly_none(3),
        *named(furniture.legend),
        Option("open", furniture.open_legend, 0.6),
        Option("swatches", furniture.swatch_legend, 0.6),
        Option("specimen", furniture.specimen_legend, 0.6),
        Option("in cells", furniture.legend_in_cells, 0.6),
        Option("in a strip", furniture.legend_in_a_strip, 0.6),
    ],
    "table": [
        mostly_none(6),
        *named(furniture.size_table, furniture.ruled_table),
        Option("cloth needed", furniture.cloth_table),
        Option("checklist", furniture.checklist),
        Option("striped", furniture.striped_table),
        Option("pieces by material", furniture.pieces_by_material),
        Option("both units", furniture.table_in_both_units),
    ],
    "logo": [
        mostly_none(3),
        *named(furniture.round_logo, furniture.heart_logo),
        Option("badge", furniture.badge),
        Option("scan code", furniture.scan_code),
        Option("spool", furniture.spool_logo),
        Option("swing tag", furniture.swing_tag_logo),
        Option("button", furniture.button_logo),
    ],
    "notes": [
        mostly_none(3),
        *named(furniture.title_block, furniture.notes),
        Option("no allowance", furniture.no_allowance, 0.3, False),
        Option("rounded box", furniture.rounded_notes),
        Option("banded", furniture.banded_notes),
        Option("drafting block", furniture.drafting_block),
        Option("warning", furniture.warning_notes),
        Option("bulleted", furniture.bulleted_notes),
    ],
    "sketch": [
        mostly_none(8),
        Option("captioned", furniture.captioned_sketch),
        Option("shaded", furniture.shaded_sketch, 1, False),
        Option("two views", furniture.two_views),
        Option("on a disc", furniture.sketch_on_disc),
        Option("front and back", furniture.front_and_back_views),
        Option("framed", furniture.framed_sketch),
        Option("on a card", furniture.sketch_on_a_card),
    ],
    "border": [
        mostly_none(5),
        *named(furniture.border, furniture.double_border, furniture.backdrop, furniture.grid),
        Option("rounded", furniture.rounded_border),
        Option("titled edges", furniture.titled_edges),
        Option("ruled edges", furniture.ruled_edges),
        Option("field of crosses", furniture.dotted_field),
        Option("grid of inches", furniture.grid_of_inches),
    ],
    "watermark": [
        mostly_none(8),
        *named(furniture.large_watermark, furniture.repeated_watermark),
        Option("buyer's stamp", furniture.buyers_stamp),
        Option("monograms", furniture.pale_monograms),
        Option("address ribbons", furniture.address_ribbons),
        Option("pale titles", furniture.pale_titles),
        Option("staggered licence", furniture.staggered_licence),
    ],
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
    chosen = {}
    for axis, options in AXES.items():
        if axis in fixed:
            chosen[axis] = {option.name: option for option in options}[fixed[axis]]
        else:
            (chosen[axis],) = Random(f"{seed} {axis}").choices(options, [option.weight for option in options])
    return Style(chosen)


def plain_style(**fixed):
    """The plainest option of each axis, but for those that are named."""
    return style_of(0, **{axis: options[0].name for axis, options in AXES.items()} | fixed)
