"""All pieces of one garment face the same way."""

from collections import Counter, defaultdict

from marker_core.geometry.problem import Problem, facing_of
from marker_core.geometry.stances import Layout


def garments_of(problem: Problem) -> dict[str, list[int]]:
    garments = defaultdict(list)
    for item, piece in enumerate(problem.pieces):
        if piece.garment is not None:
            garments[piece.garment].append(item)
    return dict(garments)


def facing(problem: Problem, item: int, stance: int) -> float:
    return facing_of(problem.pieces[item], problem.orientations[stance])


def shared_facings(problem: Problem, items: list[int]) -> list[float]:
    """The ways that all these items can face."""
    each = ({facing(problem, item, stance) for stance in problem.stances_of(item)} for item in items)
    return sorted(set.intersection(*each))


def open_stances(problem: Problem, layout: Layout, item: int) -> list[int]:
    """The stances that an item may take while the rest of its garment stays as it is."""
    if problem.pieces[item].garment is None:
        return list(problem.stances_of(item))
    now = facing(problem, item, layout.stance[item])
    return [stance for stance in problem.stances_of(item) if facing(problem, item, stance) == now]


def turned_to(problem: Problem, layout: Layout, items: list[int], way: float) -> Layout:
    """These items facing one way, each where it lies, and of the same hand if it may be."""
    layout = layout.copy()
    for item in items:
        if facing(problem, item, layout.stance[item]) != way:
            mirrored = problem.orientations[layout.stance[item]].mirrored
            options = [stance for stance in problem.stances_of(item) if facing(problem, item, stance) == way]
            layout.stance[item] = min(options, key=lambda stance: problem.orientations[stance].mirrored != mirrored)
    return problem.allowed(layout)


def facing_alike(problem: Problem, layout: Layout) -> Layout:
    """Turn the fewest pieces so that each garment faces one way, where it can."""
    for items in garments_of(problem).values():
        votes = Counter(facing(problem, item, layout.stance[item]) for item in items)
        if len(votes) > 1 and (ways := shared_facings(problem, items)):
            layout = turned_to(problem, layout, items, max(ways, key=votes.__getitem__))
    return layout
