"""Altering a piece: its length, the sizes that it is blended from, and the line of each change."""

from marker_compact import edits
from marker_compact.model.alterations import AlterationKind
from marker_compact.model.units import parse_length, tape_unit
from marker_compact.workbench.bench import Bench
from marker_compact.workbench.values import Values


def lengthen(bench: Bench, values: Values) -> None:
    """A bare number is in the user's unit, and an emptied field takes the change off."""
    length = parse_length(values.text("text").strip() or "0", tape_unit(bench.unit))
    bench.edit("Lengthen by", edits.Lengthen(values.piece(), length))


def blend(bench: Bench, values: Values) -> None:
    bench.edit("Blend sizes", edits.BlendSizes(values.piece(), values.text("above"), values.text("below")))


def move_line(bench: Bench, values: Values) -> None:
    kind: AlterationKind = "blend" if values.text("kind") == "blend" else "lengthening"
    through = values.point("through") if values.has("through") else None
    bench.edit("Line of a change", edits.MoveLine(values.piece(), kind, through))
