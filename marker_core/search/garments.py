"""Which stances each item may choose among, given that the pieces of one garment all face the same way."""

from collections import defaultdict

import numpy as np

from marker_core.arrays import Ints
from marker_core.errors import MarkerError, name_list
from marker_core.geometry.problem import Problem, turn_of
from marker_core.geometry.stances import Layout


def choices_for(problem: Problem, layout: Layout | None = None) -> Ints:
    """For each item, its first stance and the one after its last.

    Garments keep the way that they face in `layout`. Without one they take their turns in rotation, as pieces
    that face opposite ways interlock best.
    """
    choices = np.column_stack([problem.first[:-1], problem.first[1:]])
    garments = defaultdict(list)
    for item, piece in enumerate(problem.pieces):
        if piece.garment is not None:
            garments[piece.garment].append(item)
    for number, (garment, items) in enumerate(garments.items()):
        turns = [{s: turn_of(problem.pieces[i], problem.orientations[s]) for s in problem.stances_of(i)} for i in items]
        common = sorted(set.intersection(*(set(own.values()) for own in turns)))
        if not common:
            fewest = min(len(set(own.values())) for own in turns)
            names = [
                problem.pieces[i].name for i, own in zip(items, turns, strict=True) if len(set(own.values())) == fewest
            ]
            raise MarkerError(
                f"The pieces of garment {garment} cannot all face the same way, given the pins and turns of "
                f"{name_list(names)}. Allow them a turn in common, or let the garment's pieces face either way."
            )
        chosen = common[number % len(common)] if layout is None else turns[0][int(layout.stance[items[0]])]
        for item, own in zip(items, turns, strict=True):
            stances = [stance for stance, turn in own.items() if turn == chosen]
            choices[item] = stances[0], stances[-1] + 1
    return choices
