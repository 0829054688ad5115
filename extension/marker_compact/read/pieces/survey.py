"""Find the pieces in an ink, the things that are none, and the owner of each figure."""

from dataclasses import dataclass, replace

from marker_compact.model import limits
from marker_compact.model.pattern import Notice
from marker_compact.model.question import Questions
from marker_compact.read.grouping import grouped, near_pairs
from marker_compact.read.ink import Figure, Ink
from marker_compact.read.outlines.cells import ask_about_cells, draw_apart, take_apart
from marker_compact.read.outlines.finding import closed_straight, off_the_rings
from marker_compact.read.outlines.open_outlines import open_rings
from marker_compact.read.outlines.rings import Ring
from marker_compact.read.parts import Splitter, state
from marker_compact.read.pieces.candidates import Candidate, declared_and_loose
from marker_compact.read.pieces.containment import Containment
from marker_compact.read.pieces.joins import Neighbours, join_crossing_allowances, join_neighbours
from marker_compact.read.pieces.notices import bounding_nothing, pages_on_each_other
from marker_compact.read.pieces.owners import Owners, assign, give_stray_labels, sharers
from marker_compact.read.pieces.paper import Paper, mark_grids, underlay_of, with_chequers_joined
from marker_compact.read.pieces.questions import PendingQuestions
from marker_compact.read.pieces.verdicts import Request, classify
from marker_compact.read.sizes.choice import choose_sizes
from marker_compact.read.sizes.finding import graded_rings
from marker_compact.read.tolerances import LARGE_MM2
from marker_compact.settings.options import Options


@dataclass
class Survey:
    """What the rings of an ink are. Making it moves nothing in the document."""

    candidates: list[Candidate]
    loose: list[Figure]
    """The figures that are in no declared piece."""
    strays: list[Figure]
    """The open lines among them that are no part of any candidate, and do not lie on one."""
    layout: Containment
    pending: PendingQuestions

    @property
    def pieces(self) -> list[Candidate]:
        return [candidate for candidate in self.candidates if candidate.reason is None]


def survey(ink: Ink, options: Options, questions: Questions) -> Survey:
    declared, loose = declared_and_loose(ink.figures, options.holes)
    request = Request(ink.selection, options.holes, declared, mark_grids(loose))
    rings = graded_rings(
        loose, ink, questions, bool(options.sizes), guess=not any(candidate.placed for candidate in declared)
    )
    rings += _selected_open(loose, rings, ink)
    rings, patches = take_apart(rings, loose, questions.answers)
    rings = with_chequers_joined(rings, loose)
    join_crossing_allowances(rings)
    found = _classified(rings, loose, request, ink, questions)
    if unclosed := open_rings(found.strays, [candidate.ring for candidate in found.pieces], found.layout.texts):
        declared, _ = declared_and_loose(ink.figures, options.holes)
        found = _classified(rings + unclosed, loose, replace(request, declared=declared), ink, questions)
    limits.hold_pieces(len(found.pieces))
    ask_about_cells(patches, {candidate.ring for candidate in found.pieces}, questions)
    near = Neighbours(found.candidates[len(declared) :], found.strays, found.layout)
    found.candidates = declared + join_neighbours(near, found.pending)
    return found


def _classified(rings: list[Ring], loose: list[Figure], request: Request, ink: Ink, questions: Questions) -> Survey:
    paper, pending = Paper(ink.page), PendingQuestions(questions.answers)
    lone_pick = ink.selection if len(ink.selection) == 1 else ()
    unpicked = [ring for ring in rings if ring.first.movable.id not in lone_pick]
    underlay = underlay_of(unpicked, loose, paper, request.grids)
    under, declared = underlay.rings, [piece.ring for piece in request.declared]
    layout = Containment([ring for ring in rings if ring not in under], loose, declared, paper)
    candidates = [*request.declared, *classify(layout, underlay, request, pending)]
    used = {figure for ring in rings for figure in ring.figures}
    lines = [figure for figure in loose if figure.kind == "line" and not figure.closed and figure not in used]
    strays = off_the_rings(lines, [candidate.ring for candidate in candidates if candidate.hosts], boxes_too=True)
    strays = [figure for figure in strays if not layout.is_in_the_piece_list(figure)]
    return Survey(candidates, loose, strays, layout, pending)


def share_out(found: Survey, splitter: Splitter, options: Options, questions: Questions) -> tuple[Owners, list[Notice]]:
    """Choose the sizes, and give each figure to its piece."""
    ink, pieces, sheets = splitter.ink, found.pieces, found.layout.sheets
    owners = {figure: candidate for candidate in found.candidates for figure in candidate.figures}
    found.loose = draw_apart([candidate.ring for candidate in pieces], found.loose, splitter)
    notices = choose_sizes(pieces, ink, options.sizes, questions)
    # A letter may be part of a label that runs off its piece, so artwork is left to be claimed.
    unlisted = [figure for figure in found.loose if figure.closed or not found.layout.is_in_the_piece_list(figure)]
    taken = assign(
        unlisted,
        [candidate for candidate in found.candidates if not candidate.suspicion or candidate.suspicion.listed],
        sheets,
    )
    give_stray_labels(unlisted, taken, pieces, found.pending)
    notices += bounding_nothing([figure for figure in found.strays if figure not in taken], pieces)
    notices += pages_on_each_other(sheets, ink)
    owners |= taken
    graded = [candidate for candidate in pieces if candidate.size and candidate.wanted and candidate.unit is None]
    taken |= _copy_to_other_sizes(splitter, owners, graded)
    for figure in sorted(taken, key=lambda figure: figure.order):
        taken[figure].figures.append(figure)
    _drop_names_of_pieces(pieces)
    return owners | taken, notices


def _selected_open(figures: list[Figure], rings: list[Ring], ink: Ink) -> list[Ring]:
    """Open outlines are closed if they are all that is selected."""
    selected = [figure for figure in figures if figure.place.selected]
    if not selected or any(figure.place.selected for ring in rings for figure in ring.figures):
        return []
    picked = (f for f in selected if f.kind == "line" and not f.place.role and f.movable.id in ink.selection)
    closed = [ring for figure in picked if (ring := closed_straight(figure)) and ring.size > LARGE_MM2]
    hosts = [ring for ring in rings if not ring.is_box]
    on_a_piece = {
        at
        for at, host in near_pairs([r.area for r in closed], [r.area for r in hosts])
        if hosts[host].holds(closed[at])
    }
    return [
        ring for at, ring in enumerate(closed) if at not in on_a_piece and ring.first.gap < ring.first.line.length / 2
    ]


def _copy_to_other_sizes(splitter: Splitter, owners: Owners, graded: list[Candidate]) -> Owners:
    """A label or a grain line that is drawn once for all sizes is drawn again for each further size that is cut."""
    if len({candidate.size for candidate in graded}) < 2:
        return {}
    splitter.split_shared(owners)
    common = [figure for figure, owner in owners.items() if not figure.place.size and owner.size and owner.unit is None]
    copies: Owners = {}
    for figures in grouped(common, lambda figure: figure.movable).values():
        first = figures[0]
        near = [graded[at] for _, at in near_pairs([first.line], [candidate.ring.area for candidate in graded], 2)]
        for size, candidates in {candidate.size: [candidate] for candidate in sharers(first, near)}.items():
            if size != owners[first].size:
                twins = dict(zip(figures, splitter.copy_figures(figures), strict=True))
                candidates[0].ring.figures = [twins.get(figure, figure) for figure in candidates[0].ring.figures]
                copies |= dict.fromkeys(twins.values(), candidates[0])
    return copies


def _drop_names_of_pieces(pieces: list[Candidate]) -> None:
    """Not all that is in a group called "Notch collar" is a notch."""
    for candidate in pieces:
        hinted = [figure.place for figure in candidate.figures if figure.place.hint]
        groups = set(_drawn_outline(candidate).movable.ancestors()) if hinted else set()
        for place in hinted:
            place.hint = None if place.hinted_by in groups else place.hint


def _drawn_outline(candidate: Candidate) -> Figure:
    """The user's own outline, where the cut line is an unseen one that we added."""
    cut = candidate.ring.first
    if not candidate.placed or cut.pen.stroke:
        return cut
    drawn = (figure for figure in candidate.figures if figure.closed and figure.movable is not cut.movable)
    return max(drawn, key=lambda figure: figure.extent, default=cut)


def stamp_sizes(pieces: list[Candidate]) -> None:
    """A piece keeps its size when it is taken from its size's layer."""
    for candidate in pieces:
        for figure in candidate.figures if candidate.unit is None else ():
            if figure.place.size:
                state(figure.movable, "size", figure.place.size)
