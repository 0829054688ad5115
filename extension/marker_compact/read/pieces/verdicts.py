"""Decide of each ring whether it is a piece, something on a piece, or neither."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

import shapely

from marker_compact.read import places
from marker_compact.read.grouping import near_pairs
from marker_compact.read.ink import as_point
from marker_compact.read.outlines.finding import may_be_hole
from marker_compact.read.outlines.rings import Ring
from marker_compact.read.pieces import clues
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.read.pieces.clues import Clue, Verdict, found_in, is_certain, weigh
from marker_compact.read.pieces.containment import Containment, is_dart, is_large
from marker_compact.read.pieces.evidence import Scene
from marker_compact.read.pieces.paper import Underlay
from marker_compact.read.pieces.questions import INNER_RING, PendingQuestions, piece_or_not
from marker_compact.read.pieces.suspicions import BACKGROUND, FRAME, LONE_HOLE, OPEN, SPECK
from marker_compact.read.tolerances import LARGE_MM2, MARK_MM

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
    """The box that each ruled grid covers."""


def classify(layout: Containment, underlay: Underlay, request: Request, pending: PendingQuestions) -> list[Candidate]:
    """The pieces among the rings, and the things that are none. Each other ring is given to what it lies on."""
    picks_count = False
    if request.selection and layout.rings:
        # "Select all" takes frames and legends too, and means no more than selecting nothing.
        trial = Classifier(layout, underlay, replace(request, selection=()), PendingQuestions(pending.answers), False)
        pieces = trial.scene.pieces
        picks_count = not pieces or not all(piece.ring.first.place.selected for piece in pieces)
    classifier = Classifier(layout, underlay, request, pending, picks_count)
    for ring, host, is_hole in classifier.inner:
        (host.holes if is_hole else host.inner).append(ring)
    for piece in classifier.scene.pieces:
        verdict = weigh(found_in(classifier.scene.facts(piece.ring), clues.LAST))
        if verdict.doubtful:
            classifier.settle(piece, verdict)
    return classifier.candidates


def lacks_proof(ring: Ring, verdict: Verdict) -> bool:
    """The judge: a large outline is left out unasked only on positive evidence, however much speaks against it."""
    return not verdict.is_piece and ring.size >= LARGE_MM2 and not verdict.proven


class Classifier:
    """Judges each ring by its own looks, from the largest down, and then each piece among the others."""

    def __init__(
        self, layout: Containment, underlay: Underlay, request: Request, pending: PendingQuestions, picks_count: bool
    ) -> None:
        self.layout, self.request, self.pending, self.picks_count = layout, request, pending, picks_count
        self.scene = Scene(layout, underlay, request.holes)
        self.candidates: list[Candidate] = []
        self.inner: list[tuple[Ring, Candidate, bool]] = []
        """Each ring that lies on something, with that thing, and whether it is a cut-out."""
        self._first: dict[Ring, list[Clue]] = {}
        self._clues: dict[Ring, list[Clue]] = {}
        self._holder: dict[Ring, Candidate | None] = {}
        """To what the things in each ring belong."""
        self._unsettled: list[Candidate] = []
        rings = [ring for ring in layout.rings if ring not in layout.declared]
        near = near_pairs([ring.area for ring in rings], [piece.ring.area for piece in request.declared], 1)
        self._on_declared = {
            rings[at]: request.declared[number]
            for at, number in near
            if self._marks_declared(rings[at], request.declared[number])
        }
        self.scene.outlines = [self.scene.facts(ring) for ring in self._outlines()]
        for ring in rings:
            self._place(ring)
        for ring in sorted(underlay.rings, key=lambda ring: ring.first.order):
            self.candidates.append(Candidate(ring))
            self.settle(self.candidates[-1], self._verdict(ring))
        self._list_pieces()
        self._compare()
        self._list_pieces()

    def _outlines(self) -> Iterator[Ring]:
        """The rings that are no frames, and lie in nothing but frames."""
        frames = set()
        for ring in self.layout.rings:
            if ring in self.layout.parent and self.layout.parent[ring] not in frames:
                continue
            is_second_border = ring in self.layout.parent and self.layout.is_seam(ring)
            if ring in self.layout.declared or (not is_second_border and weigh(self._first_clues(ring)).is_piece):
                yield ring
            else:
                frames.add(ring)

    def _first_clues(self, ring: Ring) -> list[Clue]:
        if ring not in self._first:
            self._first[ring] = found_in(self.scene.facts(ring), clues.FIRST)
        return self._first[ring]

    def _verdict(self, ring: Ring) -> Verdict:
        if ring not in self._clues:
            first = self._first_clues(ring)
            self._clues[ring] = first if is_certain(first) else first + found_in(self.scene.facts(ring), clues.ALONE)
        return weigh(self._clues[ring])

    def _list_pieces(self) -> None:
        self.scene.pieces = [each for each in (*self.request.declared, *self.candidates) if each.reason is None]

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
        if self._is_picked_alone(ring) and verdict.suspicion not in (SPECK, LONE_HOLE):
            if ring.opening:
                ring.remark("has an opening in its outline, which was closed by a straight line.")
        elif verdict.is_piece and not (verdict.doubtful and verdict.suspicion and verdict.suspicion.see_through):
            self._unsettled.append(candidate)
        else:
            self.settle(candidate, verdict)
        hosts = candidate.hosts and not (candidate.suspicion is OPEN and self._holds_pieces(ring))
        self._holder[ring] = candidate if hosts else None

    def settle(self, candidate: Candidate, verdict: Verdict) -> None:
        """Every verdict ends here."""
        if verdict.suspicion is FRAME and not candidate.ring.first.pen.stroke:
            verdict = replace(verdict, suspicion=BACKGROUND)
        is_piece = verdict.is_piece
        if (verdict.doubtful or lacks_proof(candidate.ring, verdict)) and verdict.suspicion:
            gap = max(candidate.ring.gaps, key=lambda gap: gap.length, default=None)
            topic, at = piece_or_not(verdict.suspicion, is_piece), as_point(gap.coords[0]) if gap else None
            is_piece = self.pending.settle(topic, candidate.ring, candidate, at) == topic.choices[0].id
        candidate.suspicion = None if is_piece else verdict.suspicion

    def _compare(self) -> None:
        """On a marker, the pieces that were set aside lie wherever they were put, so comparing says nothing there."""
        on_a_marker = any(piece.placed for piece in self.request.declared)
        for candidate in self._unsettled:
            found = self._clues[candidate.ring]
            if not on_a_marker:
                found = found + found_in(self.scene.facts(candidate.ring), clues.AMONG_PIECES)
            self.settle(candidate, weigh(found))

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
        if ring in layout.label_boxes and not self._is_picked(ring):
            return False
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
            (self.scene.facts(ring).has_quantity and layout.has_cut_list(outer))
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
        is_a_bracket = not ring.first.closed and ring.mean_width < MARK_MM
        return not (is_a_bracket or layout.is_label_box(ring)) and self._verdict(ring).is_piece

    def _remark_on_a_twin(self, ring: Ring, outer: Ring) -> None:
        twin = ring.size > TWIN * outer.size and ring.first.pen == outer.first.pen and self.layout.is_seam(ring)
        if twin and ring.first.item is not outer.first.item and not ring.first.place.clips:
            outer.remark("is drawn twice in one place, and counts once. To cut two, move them apart.")
