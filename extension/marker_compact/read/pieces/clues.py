"""The evidence for and against a ring being a piece, as one table, and how it is weighed.

A closed line starts at `CLOSED`, so a drawing of bare outlines raises no question. Each sign of a piece adds its
weight, and each suspicion takes away that of its weightiest clue. A ring whose total is over 0 is a piece, and one
whose total is near 0 is asked about.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Flag, auto
from itertools import groupby

from marker_compact.read.outlines.rings import Ring
from marker_compact.read.pieces import comparisons as among
from marker_compact.read.pieces import evidence, furniture
from marker_compact.read.pieces import illustrations as drawn
from marker_compact.read.pieces.evidence import Facts, Scene
from marker_compact.read.pieces.suspicions import (
    ARROW,
    ARTWORK,
    BACKGROUND,
    BARE,
    CONSTRUCTION,
    DIAGRAM,
    FRAME,
    GRID,
    INSTRUCTIONS,
    LEGEND,
    LONE_HOLE,
    NO_CUT_LIST,
    NOTION,
    OFF_THE_PAGE,
    OPEN,
    OVERLAPPING,
    PAGE_MARK,
    PICTURE,
    REPEATED,
    SCALE_BOX,
    SHORTENED,
    SKETCH,
    SLIVER,
    SPECK,
    TABLE,
    TILE,
    TINY,
    UNLIKE,
    Suspicion,
)  # fmt: skip

CLOSED = 2
SURE = 2
"""A total this far from 0 needs no question."""
CERTAIN = 100
"""No other clue is looked for."""

Test = Callable[[Facts], bool]


class Kind(Flag):
    HINT = 0
    PROOF = auto()
    """Positive evidence of what the ring is. Without any, a large ring is never left out unasked."""
    ASKS = auto()
    """It calls for a question although the total is clear."""
    ADDS = auto()
    """It counts besides the other clues to its suspicion."""


HINT, PROOF, ASKS, ADDS = Kind.HINT, Kind.PROOF, Kind.ASKS, Kind.ADDS


@dataclass(frozen=True)
class Clue:
    name: str
    suspicion: Suspicion | None
    """None for a sign of a piece."""
    weight: int
    kind: Kind
    test: Test


Round = list[tuple[Test | None, list[Clue]]]
PRECONDITIONS: dict[Suspicion | None, Test] = {
    FRAME: lambda it: it.is_box or bool(it.content),
    SCALE_BOX: lambda it: it.is_box,
    LEGEND: lambda it: it.is_boxy or bool(it.beside),
    SLIVER: lambda it: it.ring.size < furniture.BAR_MM * it.ring.area.length,
    ARTWORK: furniture.may_be_artwork,
    INSTRUCTIONS: lambda it: len(it.layout.paper.pages) > 1,
    SKETCH: lambda it: it.longest < drawn.SKETCH_MM,
    DIAGRAM: lambda it: it.ring.size < it.scene.usual.size * drawn.LARGEST_SCALE**2 or bool(it.content),
    TINY: lambda it: it.longest < among.SYMBOL_MM,
}
"""No clue to a suspicion is looked for in a ring that fails its test."""


def _round(*clues: Clue) -> Round:
    return [(may_be, list(run)) for may_be, run in groupby(clues, lambda clue: PRECONDITIONS.get(clue.suspicion))]


def _in(finder: Callable[[Scene], set[Ring]]) -> Test:
    return lambda it: it.ring in finder(it.scene)


def _both(one: Test, other: Test) -> Test:
    return lambda it: one(it) and other(it)


def _unlisted(test: Test) -> Test:
    return _both(lambda it: it.lacks_the_usual_list, test)


# The table is read in four rounds, since each round's tests use what the rounds before have shown.
# fmt: off
FIRST = _round(
    Clue("is stated to be an outline", None, CERTAIN, PROOF, evidence.is_stated),
    Clue("is one of a row of tiles", TILE, CERTAIN, PROOF, _in(lambda scene: scene.underlay.tiles)),
    Clue("joins two tiles", PAGE_MARK, CERTAIN, PROOF, _in(lambda scene: scene.underlay.joining_marks)),
    Clue("is a cell under a piece", GRID, CERTAIN, PROOF, _in(lambda scene: scene.underlay.crossed_cells)),
    Clue("is one of many faint cells", GRID, CERTAIN, HINT, _in(lambda scene: scene.underlay.faint_cells)),
    Clue("is a low cell with text", TABLE, CERTAIN, PROOF, _in(lambda scene: scene.underlay.table_cells)),
    Clue("is a speck", SPECK, CERTAIN, PROOF, furniture.is_a_speck),
    Clue("is stated to be a hole", LONE_HOLE, CERTAIN, PROOF, lambda it: it.ring.first.place.role == "hole"),
    Clue("holds a declared piece", FRAME, CERTAIN, PROOF, evidence.holds_a_declared_piece),

    Clue("has a cut list", None, 7, HINT, evidence.has_own_cut_list),
    Clue("has a grain line", None, 4, HINT, lambda it: it.has_grain),
    Clue("has a seam line", None, 4, HINT, lambda it: it.is_sewn),
    Clue("has a second line", None, 2, HINT, lambda it: it.has_seam and not it.is_sewn and not it.is_box),
    Clue("is called an outline", None, 3, HINT, lambda it: it.ring.first.place.hint == "outline"),
    Clue("has a name", None, 2, HINT, evidence.has_a_name),
    Clue("has words of the trade", None, 1, HINT, evidence.has_trade_words),

    Clue("is a box round several pieces", FRAME, 12, PROOF | ADDS, evidence.frames_several_pieces),
    Clue("is a box round one piece", FRAME, 3, ADDS, evidence.frames_one_piece),
    Clue("and that is shaped and marked", FRAME, 4, PROOF | ADDS, evidence.frames_a_shaped_piece),
    Clue("is a line round pieces", FRAME, 3, ADDS, evidence.is_a_line_round_pieces),
    Clue("is the page itself", FRAME, 6, PROOF | ADDS, evidence.is_the_page),
    Clue("borders a page with a shape", FRAME, 3, ADDS, evidence.borders_a_shape),
    Clue("and that is no box", FRAME, 0, PROOF | ADDS, _both(evidence.borders_a_shape, evidence.holds_a_shaped_ring)),
    Clue("borders a page with several", FRAME, 4, PROOF | ADDS, evidence.borders_several),
    Clue("borders a page with small shapes", FRAME, 3, ADDS, evidence.borders_small_shapes),
    Clue("is dashed round small parts", FRAME, 4, ADDS, evidence.gathers_parts),
    Clue("is lighter than its content", FRAME, 1, ADDS, evidence.is_lighter_than_its_content),
    Clue("and unmarked", FRAME, 1, ADDS, _both(evidence.is_lighter_than_its_content, lambda it: not it.is_marked)),
    Clue("holds several shapes", FRAME, 1, ADDS, lambda it: len(it.framed) > 1),
    Clue("holds one that is no box", FRAME, 1, ADDS, evidence.holds_a_shaped_ring),
    Clue("holds two such", FRAME, 1, ADDS, lambda it: evidence.holds_a_shaped_ring(it, 2)),
    Clue("is crowded with shapes", FRAME, 2, ADDS, evidence.is_crowded),
    Clue("and two are no boxes", FRAME, 0, PROOF | ADDS, evidence.is_crowded_with_shaped_rings),
    Clue("is bare round labelled shapes", FRAME, 2, PROOF | ADDS, evidence.is_bare_round_labels),
    Clue("is vast", FRAME, 1, ADDS, evidence.is_vast),
)
ALONE = _round(
    Clue("is open", OPEN, 5, ASKS, lambda it: bool(it.ring.gaps) and not it.ring.is_dashed_by_hand),
    Clue("is drawn dash by dash", OPEN, 3, ASKS, lambda it: it.ring.is_dashed_by_hand),
    Clue("has lines that run on", CONSTRUCTION, 3, HINT, lambda it: it.ring.overshoot > furniture.OVERSHOOT),
    Clue("bounds a ruled grid", GRID, 4, PROOF, furniture.bounds_a_grid),
    Clue("is filled by pictures", PICTURE, 3, HINT, furniture.is_pictured),
    Clue("is white with no stroke", BACKGROUND, 6, PROOF, furniture.is_white),
    Clue("is another page's border", FRAME, 12, PROOF | ADDS, furniture.is_another_pages_border),
    Clue("is called a frame", FRAME, 3, ADDS, furniture.is_called_a_frame),
    Clue("is a watermark", ARTWORK, 10, PROOF, furniture.is_a_watermark),
    Clue("is a painted bar", SLIVER, 6, PROOF, furniture.is_a_painted_bar),
    Clue("is a named joining mark", PAGE_MARK, 8, PROOF, furniture.is_a_joining_mark),
    Clue("is a sliver", SLIVER, 3, PROOF, furniture.is_a_sliver),
    Clue("and bent", SLIVER, 6, PROOF, furniture.is_a_bent_sliver),
    Clue("and small", SLIVER, 4, PROOF, lambda it: it.ring.size < furniture.LETTER_MM2 and furniture.is_a_sliver(it)),

    Clue("measures what its test says", SCALE_BOX, 10, PROOF, furniture.measures_as_its_test_says),
    Clue("is a misprinted test square", SCALE_BOX, 10, PROOF, furniture.is_a_misprinted_test_square),
    Clue("is numbered as a ruler", SCALE_BOX, 10, PROOF, furniture.is_numbered_as_a_ruler),
    Clue("is a square in inches and in cm", SCALE_BOX, 6, PROOF, furniture.is_in_inches_and_cm),
    Clue("is a small square with its side", SCALE_BOX, 6, PROOF, furniture.is_a_small_measured_square),
    Clue("is called a test", SCALE_BOX, 3, ASKS, furniture.may_be_a_test),
    Clue("alone says only its side", SCALE_BOX, 3, HINT, furniture.alone_says_its_side),
    Clue("says only its side", SCALE_BOX, 1, HINT, furniture.says_only_its_side),

    Clue("is headed as a legend", LEGEND, 16, PROOF, furniture.is_headed_as_a_legend),
    Clue("explains samples", LEGEND, 16, PROOF, furniture.explains_samples),
    Clue("is a specimen of the marks", LEGEND, 12, PROOF, furniture.is_a_specimen),
    Clue("lists the other pieces", LEGEND, 12, PROOF, furniture.lists_the_pieces),
    Clue("is a table of figures", LEGEND, 8, PROOF, furniture.is_a_table),
    Clue("is a row of one", LEGEND, 9, PROOF, furniture.is_a_row),
    Clue("is a title block", LEGEND, 8, PROOF, furniture.is_a_title_block),
    Clue("is a box of notes", LEGEND, 8, PROOF, furniture.is_a_box_of_notes),
    Clue("is a swatch under a heading", LEGEND, 4, PROOF, furniture.is_a_swatch),
    Clue("is one of a key's colours", LEGEND, 4, PROOF, _in(furniture.colour_key)),
    Clue("is a small box of figures", LEGEND, 6, HINT, furniture.holds_figures),
    Clue("has a legend's heading", LEGEND, 4, HINT, furniture.has_a_legends_heading),
    Clue("has an imprint and no part's name", LEGEND, 3, HINT, furniture.has_an_imprint),
    Clue("and is not the main outline", LEGEND, 5, HINT, _both(furniture.has_an_imprint, evidence.is_minor)),
    Clue("has many lines and no name", LEGEND, 2, HINT, furniture.is_all_notes),

    Clue("is an emblem or a banner", ARTWORK, 10, PROOF, furniture.is_a_logo),
    Clue("is lettering", ARTWORK, 6, PROOF, furniture.is_lettering),
    Clue("is called a logo or the like", ARTWORK, 6, PROOF, furniture.is_itself_called_furniture),
    Clue("is in a group that is so called", ARTWORK, 3, HINT, furniture.is_in_a_group_of_furniture),
    Clue("is among many specks", ARTWORK, 6, PROOF, furniture.is_among_specks),
    Clue("is a hollow letter", ARTWORK, 3, HINT, _in(furniture.hollow_letters)),
    Clue("is small and painted", ARTWORK, 3, HINT, furniture.is_painted),
    Clue("is round an imprint", ARTWORK, 3, HINT, furniture.is_round_an_imprint),

    Clue("is small among instructions", INSTRUCTIONS, 7, PROOF, drawn.illustrates_instructions),
    Clue("is among instructions", INSTRUCTIONS, 3, ASKS, drawn.is_among_instructions),
    Clue("is a captioned sketch", SKETCH, 8, PROOF, _in(drawn.sketches)),
    Clue("is shaded or detailed", SKETCH, 3, ASKS, drawn.may_be_a_sketch),
    Clue("is small with words beside it", SKETCH, 0, ASKS, drawn.is_small_and_captioned),
    Clue("is one of the pieces in miniature", DIAGRAM, 16, PROOF, _in(drawn.miniatures)),
    Clue("has a larger piece's name", DIAGRAM, 6, ASKS, _in(drawn.namesakes)),
    Clue("is a smaller copy of a piece", DIAGRAM, 0, ASKS, _in(drawn.scaled_copies)),
    Clue("and has no cut list", DIAGRAM, 5, ASKS, _unlisted(_in(drawn.scaled_copies))),
    Clue("is a block arrow", ARROW, 3, ASKS, drawn.is_a_block_arrow),
    Clue("and has no cut list", ARROW, 8, PROOF, _unlisted(drawn.is_a_block_arrow)),
    Clue("has a zip's teeth", NOTION, 4, ASKS, drawn.has_teeth),
    Clue("is called a notion", NOTION, 0, ASKS, drawn.is_called_a_notion),
    Clue("and has no cut list", NOTION, 4, ASKS, _unlisted(drawn.is_called_a_notion)),
)
AMONG_PIECES = _round(
    Clue("is drawn again with its label", REPEATED, 0, ASKS, _in(among.repeated)),
    Clue("is laid out again in a frame", REPEATED, 0, ASKS, _in(among.laid_out_again)),
    Clue("is on a layer beside the page", OFF_THE_PAGE, 1, ASKS, among.is_on_a_layer_of_drafts),
    Clue("is in one place on many pages", PAGE_MARK, 5, PROOF, _in(among.page_marks)),
    Clue("lies across a larger piece", OVERLAPPING, 0, ASKS, _in(among.overlapping)),
    Clue("is a placement strip across one", CONSTRUCTION, 5, PROOF, _in(among.placement_strips)),
    Clue("has a lighter pen", UNLIKE, 1, HINT, among.is_drawn_unlike),
    Clue("in two ways", UNLIKE, 2, HINT, lambda it: among.is_drawn_unlike(it, 2)),
    Clue("alone has no cut list", NO_CUT_LIST, 0, ASKS, among.alone_has_no_cut_list),
    Clue("has marks alone", NO_CUT_LIST, 0, ASKS, among.has_marks_alone),
    Clue("lacks what all the pieces have", NO_CUT_LIST, 8, HINT, among.lacks_what_all_pieces_have),
    Clue("is tiny", TINY, 0, ASKS, among.is_tiny),
    Clue("is a dot", TINY, 1, ASKS, lambda it: among.is_tiny(it, among.DOT_MM)),
    Clue("is bare among labelled pieces", BARE, 1, HINT, among.is_bare_among_labelled),
    Clue("but for two lines", BARE, 0, ASKS, _unlisted(_both(lambda it: it.has_seam, among.is_bare_among_labelled))),
    Clue("has only stray words beside it", BARE, 1, HINT, drawn.has_only_stray_words),
    Clue("is bare beside the page", OFF_THE_PAGE, 0, ASKS, among.is_bare_beside_the_page),
    Clue("is a scrap beside the page", OFF_THE_PAGE, 2, ASKS, among.is_a_scrap_beside_the_page),
)
LAST = _round(
    Clue("is shorter than its dimension", SHORTENED, 0, ASKS, _in(among.shortened)),
)
# fmt: on


def found_in(it: Facts, table: Round) -> list[Clue]:
    found = []
    for may_be, clues in table:
        for clue in clues if may_be is None or may_be(it) else ():
            if clue.test(it):
                if clue.weight == CERTAIN:
                    return [clue]
                found.append(clue)
    return found


def is_certain(clues: list[Clue]) -> bool:
    return bool(clues) and clues[0].weight == CERTAIN


@dataclass(frozen=True)
class Verdict:
    total: int
    suspicion: Suspicion | None
    """The one with the most weight."""
    doubtful: bool
    proven: bool
    """There is positive evidence of what it is."""

    @property
    def is_piece(self) -> bool:
        return self.total > 0


BARE_OUTLINE = Verdict(CLOSED, None, doubtful=False, proven=False)


def weigh(clues: list[Clue]) -> Verdict:
    if not clues:
        return BARE_OUTLINE
    total, against = CLOSED, dict[Suspicion, int]()
    for clue in clues:
        if clue.suspicion is None:
            total += clue.weight
        elif ADDS in clue.kind:
            against[clue.suspicion] = against.get(clue.suspicion, 0) + clue.weight
        else:
            against[clue.suspicion] = max(against.get(clue.suspicion, 0), clue.weight)
    total -= sum(against.values())
    proven = [clue.suspicion for clue in clues if clue.suspicion and PROOF in clue.kind]
    insistent = [clue.suspicion for clue in clues if clue.suspicion and ASKS in clue.kind]
    # A leftover that nothing speaks for is not worth a question, unless it is open and may be the only piece.
    if total < -SURE and (proven or OPEN not in insistent):
        insistent = []
    leading = max(insistent or proven or against, key=against.__getitem__, default=None)
    return Verdict(total, leading, bool(insistent) or (abs(total) < SURE and bool(against)), bool(proven))
