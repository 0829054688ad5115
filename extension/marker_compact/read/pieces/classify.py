"""Decide of each ring whether it is a piece, something on a piece, or neither."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import shapely

from marker_compact.read import places
from marker_compact.read.grouping import near_pairs
from marker_compact.read.ink import as_point
from marker_compact.read.outlines.finding import may_be_hole
from marker_compact.read.outlines.rings import Ring
from marker_compact.read.pieces import clues
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.read.pieces.clues import Clue, Verdict, weigh
from marker_compact.read.pieces.containment import Containment, is_dart, is_large
from marker_compact.read.pieces.habits import Habits
from marker_compact.read.pieces.holders import Frames
from marker_compact.read.pieces.non_pieces import Looks
from marker_compact.read.pieces.questions import CUT, INNER_RING, PendingQuestions, piece_or_not
from marker_compact.read.pieces.signs import signs_of_a_piece

MARK_MM = 20.0
"""A ring up to this size that touches a piece is a notch or a drill hole."""
TWIN = 0.999
"""A ring that covers this share of another is the same line, drawn again."""
OPEN_FRAME_SHARE = 0.15
"""An open line whose inner rings cover more than this is no piece with holes: it is an axis or a bracket."""


@dataclass(frozen=True)
class Request:
    """What the user asked for, and what is known before any ring is judged."""

    selection: Collection[str]
    holes: bool
    declared: list[Candidate]
    grids: list[shapely.Polygon]


def classify(layout: Containment, request: Request, pending: PendingQuestions) -> list[Candidate]:
    """The pieces among the rings, and the things that are none. Each other ring is given to what it lies on."""
    if not layout.rings:
        return []
    picks_count = False
    if request.selection:
        # "Select all" takes frames and legends too, and means no more than selecting nothing.
        trial = Classifier(layout, replace(request, selection=()), PendingQuestions(pending.answers), False).candidates
        pieces = [candidate for candidate in [*request.declared, *trial] if candidate.reason is None]
        picks_count = not pieces or not all(candidate.ring.first.place.selected for candidate in pieces)
    classifier = Classifier(layout, request, pending, picks_count)
    for ring, host, is_hole in classifier.inner:
        (host.holes if is_hole else host.inner).append(ring)
    return classifier.candidates


class Classifier:
    """Judges each ring by its own looks, from the largest down, and then each piece by the habits of them all."""

    def __init__(self, layout: Containment, request: Request, pending: PendingQuestions, picks_count: bool) -> None:
        self.layout, self.request, self.pending, self.picks_count = layout, request, pending, picks_count
        self.candidates: list[Candidate] = []
        self.inner: list[tuple[Ring, Candidate, bool]] = []
        """Each ring that lies on something, with that thing, and whether it is a cut-out."""
        self._frames = Frames(layout, layout.paper, request.holes)
        self._looks = Looks(layout, request.grids, self._usual())
        self._clues: dict[Ring, list[Clue]] = {}
        self._holder: dict[Ring, Candidate | None] = {}
        """To what the things in each ring belong."""
        self._unsettled: list[Candidate] = []
        rings = [ring for ring in layout.rings if ring not in layout.declared]
        self._on_declared = {
            rings[at]: request.declared[number]
            for at, number in near_pairs(
                [r.area for r in rings], [candidate.ring.area for candidate in request.declared], 1
            )
            if self._marks_declared(rings[at], request.declared[number])
        }
        for ring in rings:
            self._place(ring)
        self._compare()

    def _usual(self) -> Ring:
        """A ring that is drawn as the pieces are."""
        layout = self.layout
        no_frames = (r for r in layout.rings if weigh([*signs_of_a_piece(r, layout), *self._frames.clues(r)]).is_piece)
        ring = next(no_frames, layout.rings[0])
        return next((shell for shell in layout.shells(ring) if shell.first.pen.stroke), ring)

    def _verdict(self, ring: Ring) -> Verdict:
        if ring not in self._clues:
            signs = signs_of_a_piece(ring, self.layout)
            self._clues[ring] = [*signs, *self._frames.clues(ring), *self._looks.clues(ring)]
        return weigh(self._clues[ring])

    def _place(self, ring: Ring) -> None:
        host = self._holder.get(self.layout.parent.get(ring, ring)) or self._on_declared.get(ring)
        host = host or self._straddled(ring)
        if host is None or self._stands_alone(ring, host):
            self._add(ring)
            return
        is_hole = host.reason is None and self._is_hole(ring, host)
        if host.reason is None and not is_hole and self._is_doubtful_marking(ring):
            choice = self.pending.choice(INNER_RING)
            if choice == "piece":
                self.candidates.append(host := Candidate(ring))
                self._holder[ring] = host
                self.pending.note(INNER_RING, ring, host)
                return
            self.pending.note(INNER_RING, ring, host)
            is_hole = choice == "hole"
        self._remark_on_a_twin(ring, host.ring)
        self._holder[ring] = None if is_hole else host
        self.inner.append((ring, host, is_hole))

    def _add(self, ring: Ring) -> None:
        verdict, candidate = self._verdict(ring), Candidate(ring)
        self.candidates.append(candidate)
        if self._is_picked_alone(ring) and verdict.suspicion not in (clues.SPECK, clues.LONE_HOLE):
            if ring.opening:
                ring.remark("has an opening in its outline, which was closed by a straight line.")
        elif verdict.is_piece and not (verdict.doubtful and verdict.suspicion and verdict.suspicion.see_through):
            self._unsettled.append(candidate)
        else:
            self._settle(candidate, verdict)
        hosts = candidate.hosts and not (candidate.suspicion is clues.OPEN and self._holds_pieces(ring))
        self._holder[ring] = candidate if hosts else None

    def _settle(self, candidate: Candidate, verdict: Verdict) -> None:
        is_piece = verdict.is_piece
        if verdict.doubtful and verdict.suspicion:
            gap = max(candidate.ring.gaps, key=lambda gap: gap.length, default=None)
            at = as_point(gap.coords[0]) if gap else None
            is_piece = (
                self.pending.settle(piece_or_not(verdict.suspicion, is_piece), candidate.ring, candidate, at) == CUT
            )
        candidate.suspicion = None if is_piece else verdict.suspicion

    def _compare(self) -> None:
        """On a marker, the pieces that were set aside lie wherever they were put, so habits say nothing there."""
        on_a_marker = any(candidate.placed for candidate in self.request.declared)
        pieces = [
            candidate.ring for candidate in (*self.request.declared, *self.candidates) if candidate.reason is None
        ]
        habits = None if on_a_marker or not self._unsettled else Habits(pieces, self.layout, self.layout.paper)
        for candidate in self._unsettled:
            compared = habits.clues(candidate.ring) if habits else ()
            self._settle(candidate, weigh([*self._clues[candidate.ring], *compared]))

    def _holds_pieces(self, ring: Ring) -> bool:
        content = self.layout.content(ring)
        crowded = sum(inner.size for inner in content) > OPEN_FRAME_SHARE * ring.size
        return crowded or any(self.layout.looks_like_a_piece(inner) or self.layout.lines(inner) for inner in content)

    @staticmethod
    def _marks_declared(ring: Ring, candidate: Candidate) -> bool:
        if ring.first.place.role == "outline":
            return False
        if ring.first.place.role == "hole" or ring.dashed or max(ring.sides) <= 1.5 * MARK_MM:
            return ring.area.intersection(candidate.outline).area > 0.3 * ring.size
        return False

    def _is_picked(self, ring: Ring) -> bool:
        return any(figure.movable.id in self.request.selection for figure in ring.figures)

    def _is_picked_alone(self, ring: Ring) -> bool:
        if not self.picks_count or not self._is_picked(ring):
            return False
        return not any(inner.first.place.selected and is_large(inner) for inner in self.layout.content(ring))

    def _straddled(self, ring: Ring) -> Candidate | None:
        """The piece of which a ring that is not wholly on it is a mark."""
        for outer in self.layout.larger_neighbours[ring]:
            host = self._holder.get(outer)
            if host is None or not self.layout.together(outer, ring) or not outer.area.dwithin(ring.area, 0.5):
                continue
            share = ring.area.intersection(outer.area).area / ring.size
            small = max(ring.sides) <= MARK_MM and ring.size < outer.size / 50
            notch = small and (share > 0.05 or ring.fill_share < 0.7)
            drawn_on = (ring.dashed and not outer.dashed) or ring.first.place.hint not in (None, "outline")
            dart = share > 0.85 and ring.size < outer.size / 8 and is_dart(ring)
            if notch or dart or (share > 0.5 and drawn_on) or (share > 0 and ring.first.place.role == "hole"):
                return host
        return None

    def _stands_alone(self, ring: Ring, host: Candidate) -> bool:
        """Whether a ring that lies on something is a piece all the same."""
        layout, figure, outer = self.layout, ring.first, host.ring
        if figure.place.role == "outline":
            # A role that a group gives to all its lines does not make a piece of each.
            own = places.stated_role(figure.item) or outer.first.place.role != "outline"
            return bool(own) and figure.item is not outer.first.item
        if figure.place.role or ring.dashed or max(ring.sides) <= MARK_MM or figure.item is outer.first.item:
            return False
        if self._is_picked(ring) and not any(line.place.selected for line in outer.figures):
            return ring.size < 0.99 * outer.size and figure.place.hint != "seam"
        if not is_large(ring) or layout.is_seam(ring) or not self._verdict(ring).is_piece:
            return False
        if host.reason is not None:
            return layout.is_marked(ring) and not layout.is_label_box(ring)
        if figure.place.hint == "outline" == outer.first.place.hint and not self.request.holes:
            return True
        return (
            (layout.has_cut_list(ring) and layout.has_cut_list(outer))
            or (layout.has_grain(ring) and layout.has_grain(outer))
            or (layout.has_seam(ring) and figure.movable.parent is not outer.first.movable.parent)
        )

    def _is_hole(self, ring: Ring, host: Candidate) -> bool:
        if ring.first.place.role == "hole":
            return True
        if ring.first.item is host.ring.first.item and "cut" in ring.first.item.stated:
            return True
        if not self.request.holes:
            return False
        # A line that follows the edge is a seam line even so, if labels or other rings lie within it.
        sewn = self.layout.is_seam(ring) and self.layout.looks_like_a_piece(ring) and not self.layout.content(ring)
        return may_be_hole(ring, host.ring) and not sewn

    def _is_doubtful_marking(self, ring: Ring) -> bool:
        layout = self.layout
        if not is_large(ring) or ring.opening or layout.is_seam(ring) or ring.first.pen.dark:
            return False
        return not layout.is_label_box(ring) and self._verdict(ring).is_piece

    def _remark_on_a_twin(self, ring: Ring, outer: Ring) -> None:
        twin = ring.size > TWIN * outer.size and ring.first.pen == outer.first.pen and self.layout.is_seam(ring)
        if twin and ring.first.item is not outer.first.item and not ring.first.place.clips:
            outer.remark("is drawn twice in one place, and counts once. To cut two, move them apart.")
