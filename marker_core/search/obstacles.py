"""A long marker with a few pins or flaws, past which its stretches cannot slide.

It is first searched as if they were not there. Then the pieces that lie on one are moved to the end.
"""

import numpy as np

from marker_core.arrays import Ints
from marker_core.compaction.lp import Compactor
from marker_core.geometry.stances import Layout
from marker_core.search.first import first_layout
from marker_core.search.strip import Strip

FEW = 0.1
"""With more obstacles than this for each piece, too many pieces would have to move."""


def without_obstacles(whole: Strip) -> Strip | None:
    """The pieces that may move, on their own; None if the obstacles are none or many."""
    free = whole.movable
    if not 0 < len(whole.choices) - len(free) <= FEW * len(free):
        return None
    layout = Layout(whole.best.position[free], whole.best.stance[free])
    return Strip(whole.problem, layout, whole.choices[free], whole.bulk[free], floor=0)


def with_obstacles(whole: Strip, found: Layout) -> Layout:
    """A legal layout of the whole marker, from one of its pieces `without_obstacles`."""
    problem, free, layout = whole.problem, whole.movable, whole.best.copy()
    layout.position[free], layout.stance[free] = found
    fixed, compactor = np.setdiff1d(np.arange(len(whole.choices)), free), Compactor(problem.shapes.coarse)
    displaced = [item for item in free if not compactor.is_clear(problem, layout, item, fixed)]
    return laid_at_end(whole, layout, np.array(displaced, np.int64))


def laid_at_end(whole: Strip, layout: Layout, displaced: Ints) -> Layout:
    """The layout with some of its pieces laid afresh beyond all the others, and clear of pins and flaws."""
    problem, layout, outlines = whole.problem.phased(layout), layout.copy(), whole.problem.shapes.coarse
    free, half = whole.movable, outlines.half[problem.stances.shape, 0]
    fixed = np.setdiff1d(np.arange(len(whole.choices)), free)
    low, pitch = problem.stances.low.copy(), problem.stances.pitch[:, 0]
    onward = np.maximum((layout.position[free, 0] + half[layout.stance[free]]).max() + half - low[:, 0], 0)
    matched = pitch > 0
    onward[matched] = pitch[matched] * np.ceil(onward[matched] / pitch[matched])
    low[:, 0] += np.where(np.isinf(problem.stances.high[:, 0]), onward, 0)
    items = np.concatenate([displaced, fixed])
    choices = np.vstack([whole.choices[displaced], layout.stance[fixed, None] + (0, 1)])
    stances, order = problem.stances._replace(low=low), np.argsort(-whole.bulk[items], kind="stable")
    layout.position[items], layout.stance[items] = first_layout(
        outlines, stances, choices, order, float(problem.bolt.width)
    )
    return layout
