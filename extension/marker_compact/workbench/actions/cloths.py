"""Each cloth's rules and remnants, and the unit in which they are given."""

from dataclasses import replace

from marker_compact import edits, job
from marker_compact.model.units import MM_PER_UNIT
from marker_compact.workbench.actions.opening import asking_for_more
from marker_compact.workbench.bench import Bench
from marker_compact.workbench.fields import OF_A_CLOTH, row_named, typed_rectangle, typed_value, unit_after
from marker_compact.workbench.history import File, Source
from marker_compact.workbench.values import BadRequest, Values
from marker_core import MarkerError


def set_unit(bench: Bench, values: Values) -> None:
    if values.text("unit") not in MM_PER_UNIT:
        raise BadRequest("There is no such unit.")
    bench.edit("Unit", edits.SetUnit(values.text("unit")))


def set_rule(bench: Bench, values: Values) -> None:
    cloth, row = bench.project.cloth(values.text("material")), row_named(values.text("name"), OF_A_CLOTH)
    value = typed_value(row, values.text("text"), bench.unit)
    unit = unit_after(values.text("text"), bench.unit) if row.name == "width" else bench.unit
    # Inkscape's dialog has one field for all materials, which must not undo what is said here of a lining.
    named = row.per_material and cloth is not bench.project.cloths[0]
    bench.edit(row.label, edits.SetRules(cloth.material, {row.key: value}, named), edits.SetUnit(unit))


def share_rule(bench: Bench, values: Values) -> None:
    """One cloth's value, for all."""
    cloth, row = bench.project.cloth(values.text("material")), row_named(values.text("name"), OF_A_CLOTH)
    bench.edit(f"{row.label} for all", edits.SetRules(None, {row.key: getattr(cloth.lying_rules, row.key)}))


def add_remnants(bench: Bench, file: File, material: str) -> None:
    def add(bench: Bench, source: Source) -> None:
        bench.activity.begin(f"Reading {file.name}")
        bench.edit("Add a remnant", job.remnants_in(file.data, file.stem, material, rectangle=source.rectangle))

    asking_for_more(bench, Source(file), add, ("cloth-rectangle",))


def add_photographed(bench: Bench, values: Values) -> None:
    """The photograph that waits for its rectangle. It waits on if that is refused."""
    if (waiting := bench.waiting) is None:
        raise MarkerError("No photograph is waiting. Add it again.")
    waiting.use(bench, replace(waiting.source, rectangle=typed_rectangle(values, bench.unit)))
    bench.waiting = None


def remove_remnant(bench: Bench, values: Values) -> None:
    bench.edit("Remove a remnant", edits.RemoveRemnants(values.text("material"), frozenset([values.whole("remnant")])))


def remove_flaw(bench: Bench, values: Values) -> None:
    bench.edit("Remove a flaw", edits.RemoveFlaw(values.text("material"), values.whole("flaw")))
