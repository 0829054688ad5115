"""Moving one piece by hand: a person says roughly where, and the engine makes it exact. Not public."""

import math

import numpy as np

from marker_core.arrays import Floats, Ints
from marker_core.bedfuls.improving import separated
from marker_core.bedfuls.walls import fences
from marker_core.budget import Budget
from marker_core.compaction.compact import descend
from marker_core.compaction.garments import facing, garments_of, turned_to
from marker_core.compaction.lp import movable
from marker_core.compaction.separate import StayNear, separate_layout
from marker_core.compaction.tighten import take_up
from marker_core.dragging.room import Room
from marker_core.errors import MarkerError
from marker_core.geometry.problem import Problem
from marker_core.geometry.stances import Layout
from marker_core.guard import require_placed, verified
from marker_core.kernels import compile_all
from marker_core.model import Marker, Orientation, Pose
from marker_core.verify import ANGLE_TOLERANCE, bed_faults, fits_but_for_length

SNAP_REACH = 0.6
"""How far a piece looks for room, as a share of the typical piece's size. Farther off is not where it was put."""
PUSHING_PLAY = 0.1
"""How far a piece that pushes may itself give way, as a share of the typical piece's size: a hand is that rough."""
STEP_REACH = 0.3
"""How far a pushed piece may move in one step of the LP, as a share of the typical piece's size."""
PREVIEW_SECONDS = 0.015
"""With the step that overruns it and the way to the screen, a preview still comes more than 20 times a second."""
DROP_SECONDS = 0.15
"""With the check, a drop among 50 pieces still feels immediate."""
BEDFUL_SECONDS = 1.0
"""At most, for parting bedfuls again that a push has run together."""
DROP_PIECES = 50
"""A marker of more pieces gets more time, in proportion."""


class NoRoom(MarkerError):
    """The piece does not fit near where it was put, unless others move."""


class Dragging:
    """A marker whose no-fit polygons and LP solver are kept from move to move. It belongs to one thread at a time."""

    def __init__(self, marker: Marker) -> None:
        compile_all()
        self._take_up(require_placed(marker))

    def _take_up(self, marker: Marker) -> None:
        self._compactor, self._at_any_phase, self._layout = take_up(marker)
        self._problem = self._at_any_phase.phased(self._layout)
        """A piece that is moved goes to where it matches its partners as they lie."""
        self._room = Room(self._problem)
        self.marker, self._is_legal = marker, fits_but_for_length(marker)

    def go_to(self, marker: Marker) -> None:
        """Go on from another arrangement, as after a drop or an undo. For the same pieces, all that is kept serves."""
        if marker is self.marker:
            return
        same_job = marker.bolt == self.marker.bolt and marker.pieces == self.marker.pieces
        stances = [self._stance(item, each.pose.orientation) for item, each in enumerate(marker.placements) if same_job]
        if not same_job or None in stances:
            self._take_up(require_placed(marker))
            return
        layout, count = self._layout.copy(), len(stances)
        layout.stance[:count] = np.array(stances)
        origins = [(each.pose.x, each.pose.y) for each in marker.placements]
        layout.position[:count] = origins + self._problem.centres[layout.stance[:count]]
        self._problem = self._room.problem = self._at_any_phase.phased(layout)
        self._layout = self._problem.allowed(layout)
        self.marker, self._is_legal = marker, fits_but_for_length(marker)

    def orientations(self, item: int) -> list[Orientation]:
        """The ways in which a piece is allowed to lie, and fits the bolt."""
        return [self._problem.orientations[stance] for stance in self._problem.stances_of(item)]

    def preview(self, item: int, wanted: Pose, push: bool) -> Marker:
        """Quickly, about where a drop would leave each piece. Pushed pieces may still overlap."""
        layout = self._put(item, wanted)
        if push or not self._is_legal:
            problem, layout = self._held(layout, item)
            goal, reach = StayNear(layout.position, self.marker.length), STEP_REACH * problem.size
            best, last = descend(self._compactor, problem, layout, reach, Budget.of(PREVIEW_SECONDS), goal)
            layout = best or last
        else:
            layout = self._fitted(layout, item)
        return self._problem.marker(layout)

    def dropped(self, item: int, wanted: Pose, push: bool) -> Marker:
        """The verified marker with one piece as near to `wanted` as it can be. `go_to` makes it the present one.

        With `push` the others give way, and the marker grows only if it must. One that is not legal is mended.
        """
        layout = self._put(item, wanted)
        if push or not self._is_legal:
            problem, layout = self._held(layout, item)
            budget = Budget.of(DROP_SECONDS * max(1, len(problem.pieces) / DROP_PIECES))
            goal = StayNear(layout.position, self.marker.length)
            layout = separate_layout(self._compactor, problem, layout, goal, budget)
        else:
            layout = self._fitted(layout, item)
        marker = self._problem.marker(layout)
        if any(bed_faults(marker)):
            return verified(*separated(marker, Budget.of(BEDFUL_SECONDS)))
        return verified(marker)

    def _nearest(self, layout: Layout, item: int, others: Ints) -> Floats | None:
        """It keeps off the ends of bedfuls, unless they can be put elsewhere."""
        reach = SNAP_REACH * self._problem.size
        place = self._room.nearest(layout, item, others, reach)
        if place is None or self.marker.bolt.bed is None:
            return place
        tried = layout.copy()
        tried.position[item] = place
        if not any(bed_faults(self._problem.marker(tried))):
            return place
        return self._room.nearest(layout, item, others, reach, fences(self.marker))

    def _stance(self, item: int, way: Orientation) -> int | None:
        turns = {abs(way.degrees_from(self._problem.orientations[s])): s for s in self._problem.stances_of(item)}
        return turns[min(turns)] if min(turns) <= ANGLE_TOLERANCE / 2 else None

    def _put(self, item: int, wanted: Pose) -> Layout:
        """The layout with the piece where it is wanted, by its own rules alone. Its garment turns with it."""
        problem = self._problem
        if not 0 <= item < len(problem.pieces):
            raise MarkerError(f"There is no piece {item} among these {len(problem.pieces)}, counting from 0.")
        piece = problem.pieces[item]
        if piece.pinned is not None:
            raise MarkerError(f'"{piece.name}" is pinned. Unpin it to move it.')
        if not all(map(math.isfinite, (wanted.x, wanted.y, wanted.orientation.angle))):
            raise MarkerError(f'"{piece.name}" was put at a position or an angle that is not a finite number.')
        if (stance := self._stance(item, wanted.orientation)) is None:
            raise MarkerError(f'"{piece.name}" may not lie that way. Allow other turns first.')
        layout = self._layout.copy()
        layout.stance[item] = stance
        layout.position[item] = (wanted.x, wanted.y) + problem.centres[stance]
        if piece.garment is not None:
            garment, way = garments_of(problem)[piece.garment], facing(problem, item, stance)
            for other in garment:
                if all(facing(problem, other, each) != way for each in problem.stances_of(other)):
                    name = problem.pieces[other].name
                    raise MarkerError(f'A garment faces one way, and "{name}" cannot turn with "{piece.name}".')
            layout = turned_to(problem, layout, garment, way)
        return problem.allowed(layout)

    def _fitted(self, layout: Layout, item: int) -> Layout:
        """The piece in the nearest room that the others leave."""
        name = self._problem.pieces[item].name
        others = np.delete(np.arange(len(layout.stance)), item)
        if (layout.stance[others] != self._layout.stance[others]).any():
            raise NoRoom(f'The rest of its garment must turn with "{name}", which moves other pieces.')
        places = [self._nearest(layout, item, others)]
        home, wanted = self._layout.position[item], layout.position[item]
        # On a common line, a piece lies where no gap would let it.
        if (
            layout.stance[item] == self._layout.stance[item]
            and math.dist(home, wanted) < SNAP_REACH * self._problem.size
        ):
            places.append(home)
        found = [place for place in places if place is not None]
        if not found:
            raise NoRoom(f'There is no room for "{name}" there.')
        layout.position[item] = min(found, key=lambda place: math.dist(place, wanted))
        return layout

    def _held(self, layout: Layout, item: int) -> tuple[Problem, Layout]:
        """The piece clear of pins and flaws, and a problem in which it can hardly be pushed from there."""
        problem = self._problem
        fixed = np.setdiff1d(np.arange(len(layout.stance)), movable(problem, layout))
        layout.position[item] = self._clear_of(layout, item, fixed)
        stance, stances = layout.stance[item], problem.stances
        play = np.where(stances.pitch[stance] > 0, 0.0, PUSHING_PLAY * problem.size)
        low, high = stances.low.copy(), stances.high.copy()
        low[stance] = np.maximum(low[stance], layout.position[item] - play)
        high[stance] = np.minimum(high[stance], layout.position[item] + play)
        return problem.with_stances(low=low, high=high), layout

    def _clear_of(self, layout: Layout, item: int, fixed: Ints) -> Floats:
        place = self._nearest(layout, item, fixed)
        if place is None:
            name = self._problem.pieces[item].name
            raise MarkerError(f'There is no room for "{name}" there, as pinned pieces and flaws cannot give way.')
        return place
