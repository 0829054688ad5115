"""The project that a file keeps, whatever its format."""

from dataclasses import replace

from marker_compact.edits.applying import with_every_cloth
from marker_compact.intake.reading import laid_origin, read_ink
from marker_compact.model.pattern import Pattern
from marker_compact.model.project import Project
from marker_compact.model.question import question_id, to_confirm
from marker_compact.model.rules import same_name
from marker_compact.read import DrawingFile
from marker_compact.settings.options import Options
from marker_compact.store.format_2 import Source
from marker_core.errors import name_list


def stored_project(file: DrawingFile, name: str = "") -> Project:
    """Format 2 has no name for its first pattern. That gets this one, unless another pattern has it."""
    project = _in_format_3(file)
    if (
        project.patterns
        and not project.patterns[0].name
        and not any(same_name(each.name, name) for each in project.patterns)
    ):
        return project.with_pattern(replace(project.patterns[0], name=name))
    return project


def _in_format_3(file: DrawingFile) -> Project:
    """Each pattern of format 2 is read once more. Format 1 kept none: what lies on it becomes its pattern."""
    record = file.record
    if record.format_2 is None:
        return record.project
    project = replace(record.project, answers={**record.project.answers, **record.answers})
    earlier = list(project.removed_patterns)
    for source in record.format_2.sources:
        answers = project.answers_for(source.fields["suffix"])
        options = Options(holes=source.holes, dpi=source.dpi, sizes=source.sizes, answers=answers)
        intake = read_ink(source.id, source.svg, options, earlier if source.fields["pasted"] else ())
        pattern = _with_disagreements_asked(source.as_pattern(intake.reading), source, file)
        project = project.with_pattern(pattern)
        earlier.append(source.id)
    # Its own answers have been followed, and the rest are given as edits.
    project = replace(project, answers=record.project.answers)
    return with_every_cloth(project) if record.is_marker else project


def _with_disagreements_asked(pattern: Pattern, source: Source, file: DrawingFile) -> Pattern:
    """Where it now reads with other names or sizes than the marker has, nothing shows which is right."""
    keys = {piece.id.key for piece in pattern.pieces}
    laid = ((laid_origin(drawn, [source.id]), drawn) for drawn in file.pattern.every_piece)
    lost = [drawn.name for origin, drawn in laid if origin and origin.key not in keys]
    lost += [id.key for id in source.corrections if id.key not in keys and not source.fields["pasted"]]
    lost += [f"size {size}" for size in source.offers if not any(same_name(size, own) for own in pattern.offered_sizes)]
    if not lost or source.is_changed:
        return pattern
    text = (
        f"This marker's pattern was read anew, and now has no {name_list(lost)}, which the marker lists. "
        "Check its pieces against the pattern before you cut."
    )
    question, reading = to_confirm(question_id("piece", "read anew"), text), pattern.reading
    queries, of_all_sizes = (
        each and replace(each, questions=(*each.questions, question))
        for each in (reading.queries, reading.queries_of_all_sizes)
    )
    return replace(
        pattern, reading=replace(reading, queries=queries or reading.queries, queries_of_all_sizes=of_all_sizes)
    )
