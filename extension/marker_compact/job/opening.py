"""From a file to its project: what the file keeps, with what was changed on its canvas and what is asked now."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from marker_compact.canvas.canvas import Canvas
from marker_compact.canvas.comparing import as_it_lies, with_its_pieces, with_loose_pieces
from marker_compact.canvas.selection import held_placements, selected_materials
from marker_compact.canvas.untouched import untouched_canvas
from marker_compact.edits import Edit, apply, apply_as_it_lies
from marker_compact.edits.following import refuse_lost_pattern
from marker_compact.job.asking import Ask, with_material_codes
from marker_compact.job.migration import stored_project
from marker_compact.model.message import NEST_IT, Message, Refusal, Setting, Text, joined, message_of
from marker_compact.model.order import Scope
from marker_compact.model.pattern import StoredInk
from marker_compact.model.project import DEFAULT_UNIT, Project
from marker_compact.model.question import Question
from marker_compact.model.sketch import Unanswered
from marker_compact.model.transforms import as_affine
from marker_compact.model.units import MM_PER_UNIT
from marker_compact.read import Decoded, DrawingFile, read_drawing
from marker_compact.read.formats.conversion import OnPage
from marker_compact.settings.options import Options
from marker_compact.settings.table import refuse_bad_options
from marker_compact.svg.drawn import DrawnPattern
from marker_core import MarkerError

CLUES_SHOWN = 5


@dataclass(frozen=True)
class Opened:
    project: Project
    canvas: Canvas
    """To draw it into again."""
    scope: Scope
    before: Project
    """As the file has it, before anything was asked."""


def open_project(
    source: bytes, options: Options, more: Sequence[Edit] = (), on_page: OnPage | None = None, name: str = ""
) -> Opened:
    """For one job. `more` are edits to make before those of the options. `name` is for the drawing's own pattern."""
    return open_read(read_file(source, options, on_page), options, more, name)


def open_to_judge(source: bytes, options: Options, on_page: OnPage | None = None) -> Opened:
    """For a check or an export, which draws nothing. A marker that is as we wrote it is not read at all."""
    with in_unit(options.unit):
        refuse_bad_options(options)
        canvas = None if options.selection or options.answers else untouched_canvas(source)
    if canvas is None:
        return open_project(source, options, on_page=on_page)
    before = canvas.record.project
    ask = Ask(with_material_codes(options, before))
    with in_unit(options.unit or before.unit):
        project = apply_as_it_lies(before, ask)
        _refuse_other_pieces(before, project)
    idle = ask.idle_in(project)
    return Opened(project, canvas, Scope(options.mode, idle), before)


def open_to_edit(
    source: bytes | Decoded, name: str, options: Options, usual_width: float, on_page: OnPage | None = None
) -> Opened:
    """For work by hand. It opens a drawing with no piece too. The options' unit holds only if the file has none."""
    with in_unit(options.unit):
        file = read_drawing(source, options, on_page)
    if file.record.project.cloths or any("unit" in bolt.settings for bolt in file.pattern.bolts):
        options = replace(options, unit=None)
    return open_read(file, options, (), name, usual_width)


def read_file(source: bytes, options: Options, on_page: OnPage | None = None) -> DrawingFile:
    with in_unit(options.unit):
        refuse_bad_options(options)
        file = read_drawing(source, replace(options, selection=()) if options.mode == "slide" else options, on_page)
        may_get_pieces = file.record.has_pieces or options.add or file.pattern.listed
        if not file.pattern.pieces and (options.selection or not may_get_pieces):
            raise _no_piece(file, options)
    return file


def open_read(
    file: DrawingFile, options: Options, more: Sequence[Edit] = (), name: str = "", usual_width: float | None = None
) -> Opened:
    with in_unit(unit_of(file, options)):
        selection = () if options.mode == "slide" else options.selection
        options = replace(options, selection=selection, answers={**file.record.answers, **options.answers})
        name = name or (options.path.stem if options.path else "")
        canvas, before = with_its_pieces(file, stored_project(file, name), options, name)
        options = with_material_codes(options, before)
        ask = Ask(options, selected_materials(canvas, before) if selection else None, usual_width)
        canvas, before = as_it_lies(file, canvas, before, options, ask.rules_of)
        if options.keeps_arrangement:
            project = apply_as_it_lies(before, *more, ask)
            _refuse_other_pieces(before, project)
        else:
            project = apply(before, *more, ask)
        canvas, project = with_loose_pieces(file, canvas, project, options, by_hand=usual_width is not None)
    idle = ask.idle_in(project)
    return Opened(project, canvas, Scope(options.mode, idle, held_placements(canvas, project, idle)), before)


def unit_of(file: DrawingFile, options: Options) -> str:
    """That of the job's messages."""
    units = (options.unit, *(bolt.settings.get("unit") for bolt in file.pattern.bolts), file.record.project.unit)
    return next((unit for unit in units if unit is not None and unit in MM_PER_UNIT), DEFAULT_UNIT)


def ink_of(svg: bytes, drawn: DrawnPattern) -> StoredInk:
    """Of a drawing that is no pattern of a project."""
    return StoredInk(svg, b"", as_affine(drawn.page_matrix), drawn.page_size)


@contextmanager
def in_unit(unit: str | None) -> Iterator[None]:
    """Tell a refusal the unit in which it is to speak."""
    try:
        yield
    except MarkerError as error:
        refusal = error if isinstance(error, Refusal) else Refusal(message_of(error))
        refusal.unit = unit or refusal.unit
        raise refusal from None


def _refuse_other_pieces(before: Project, after: Project) -> None:
    """A job that keeps what lies cannot follow a rule that makes other pieces."""
    for old in (cloth for cloth in before.cloths if cloth.placements and cloth.lying_rules.width):
        new = after.cloth(old.material)
        refuse_lost_pattern(after, old, new)
        if old.lying_rules.spread != new.lying_rules.spread:
            made = f"The {old.material} marker was made for {old.rules.spread} cloth"
            raise Refusal(f"{made}, and its pieces were counted for that.\n", NEST_IT, " to change that.")
        if old.rules.adjustments != new.rules.adjustments:
            raise MarkerError(
                f"Another allowance or shrinkage makes other pieces. Nest the {old.material} marker with it."
            )


def _no_piece(file: DrawingFile, options: Options) -> Refusal:
    pattern = file.pattern
    still_open = tuple(question for question in pattern.questions if not question.answered)
    clues: list[Text] = list(map(_with_answers, still_open))
    clues += [warning.text for warning in pattern.warnings]
    clues += [f'"{thing.name}" is no piece: it is {thing.reason}.' for thing in pattern.ignored]
    where = "selection" if options.selection else "drawing"
    problem = f"There is no piece in the {where}. A piece needs a closed outline, on a visible layer."
    if pattern.ignored and not options.selection:
        problem += " In the workbench, pieces can be made of its lines by hand."
    return Unanswered(joined("\n", [problem, *clues[:CLUES_SHOWN]]), still_open, ink_of(file.source, pattern))


def _with_answers(question: Question) -> Message:
    others = [choice for choice in question.choices if choice.id != question.taken]
    ways = (Message(" ", choice.text, ": ", Setting("answer", f"{question.id}={choice.id}"), ".") for choice in others)
    return Message(question.text, *ways)
