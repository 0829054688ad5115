"""Matching pieces on a stripe or plaid."""

from marker_compact import edits
from marker_compact.edits.matching import Spot
from marker_compact.model.order import Scope
from marker_compact.model.transforms import carry_point, inverse, pose_matrix
from marker_compact.order.make import order_of
from marker_compact.order.matches.refusals import refuse_conflicts
from marker_compact.workbench.bench import Bench
from marker_compact.workbench.values import BadRequest, Values
from marker_core import MarkerError


def match_points(bench: Bench, values: Values) -> None:
    clicks = values.each("clicks")
    if len(clicks) != 2:
        raise BadRequest("clicks must be a pair.")
    one, other = (_spot(bench, values.text("material"), click) for click in clicks)
    _edit(bench, "Match", edits.MatchPoints(one, other))


def _spot(bench: Bench, material: str, click: Values) -> Spot:
    ordered = bench.shown.report(material).order.pieces[bench.shown.placement(material, click.whole("piece"))]
    if ordered.extra or ordered.placed is None:
        raise MarkerError(f'"{ordered.piece.name}" is not in the order, so it is in no garment. Make the marker again.')
    own = carry_point(inverse(pose_matrix(ordered.placed.pose)), click.point("at"))
    return Spot.on(ordered, ordered.placed.pose, own).snapped(click.number("reach"))


def remove_match(bench: Bench, values: Values) -> None:
    bench.edit("Remove match", edits.RemoveMatch(values.piece(), values.text("name")))


def set_match_way(bench: Bench, values: Values) -> None:
    _edit(bench, "Way of a match", edits.SetMatchWay(values.piece(), values.text("name"), values.text("way")))


def _edit(bench: Bench, change: str, edit: edits.Edit) -> None:
    """A match that cannot hold with the others is refused at once."""
    project = edits.apply(bench.project, edit)
    for material in order_of(project, Scope("nest")).materials:
        refuse_conflicts(material)
    bench.change(change, project)
