"""A piece that is typed, with its measures."""

from dataclasses import dataclass, replace

from marker_compact.model.pattern import MeasuredPiece, Pattern
from marker_compact.model.project import Project
from marker_compact.model.rules import same_name
from marker_compact.order.listed import are_cut_as, in_its_sizes, measured
from marker_core import MarkerError
from marker_core.errors import name_list


@dataclass(frozen=True)
class AddRectangle:
    """As in `Tie: 3 x 20 in, cut 2`. It takes the place of one that was added under its name."""

    text: str
    pattern: str = ""
    """With none, the one that the text starts with, as in `hat: Tie: …`, or else the first."""
    name: str = ""
    """If the text has none."""

    def apply(self, project: Project) -> Project:
        from marker_compact.mend.measuring import with_rectangle  # These load the reader.
        from marker_compact.read.typed_piece import typed_rectangle

        pattern, text = self._pattern_and_text(project)
        rectangle = _for_pattern(pattern, typed_rectangle(text, self.name))
        namesakes = [each for each in pattern.pieces if same_name(each.name, rectangle.name) and not each.not_cut]
        if namesakes and namesakes[0].id in (each.id for each in measured(pattern, namesakes[0].read_name)):
            rectangle = replace(rectangle, name=namesakes[0].read_name)  # It may have been renamed since.
        if measured(pattern, rectangle.name) or not namesakes:
            return project.with_pattern(with_rectangle(pattern, rectangle))
        if are_cut_as(namesakes, rectangle):  # As in a pattern that was converted with it.
            return project
        raise MarkerError(
            f'The pattern has a piece "{namesakes[0].name}" already. Give the new one another name, or leave that out.'
        )

    def _pattern_and_text(self, project: Project) -> tuple[Pattern, str]:
        if self.pattern:
            return project.pattern(self.pattern), self.text
        name, _, rest = self.text.partition(":")
        named = (each for each in project.patterns if each.name and same_name(each.name, name) and ":" in rest)
        pattern = next(named, None)
        return (pattern, rest) if pattern else (project.patterns[0], self.text)


def _for_pattern(pattern: Pattern, rectangle: MeasuredPiece) -> MeasuredPiece:
    sizes = [each.size for each in rectangle.sides if each.size]
    if unknown := [size for size in sizes if not any(same_name(size, own) for own in pattern.offered_sizes)]:
        has = f"It has {name_list(pattern.offered_sizes)}." if pattern.offered_sizes else "Give it no size."
        raise MarkerError(f'"{rectangle.name}" is given in size {name_list(unknown)}, which the pattern lacks. {has}')
    return in_its_sizes(pattern, rectangle)
