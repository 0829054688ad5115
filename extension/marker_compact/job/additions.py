"""What further files bring to a project, in any format that is read: other patterns, and remnants to cut from."""

from dataclasses import dataclass, replace
from pathlib import Path

import shapely
from shapely import Polygon

from marker_compact.canvas.comparing import with_its_pieces
from marker_compact.edits import AddPattern, AddRemnants, RemovePattern, SetOrder
from marker_compact.edits.patterns import garments_in, id_for, pattern_name
from marker_compact.job.migration import stored_project
from marker_compact.model.message import Message, Refusal, Setting, message_of
from marker_compact.model.pattern import Pattern
from marker_compact.model.project import Project
from marker_compact.model.rectangle import Rectangle
from marker_compact.model.rules import same_name
from marker_compact.model.transforms import axes, carry, heading
from marker_compact.read import Decoded, read_drawing, read_pattern
from marker_compact.read.formats import picture
from marker_compact.read.formats.conversion import OnPage
from marker_compact.settings.kinds import NONE
from marker_compact.settings.options import Options
from marker_core import MarkerError
from marker_core.errors import name_list
from marker_core.remnants.cloth import polygons_of


def pattern_in(
    project: Project,
    file: bytes | Decoded,
    name: str,
    options: Options,
    on_page: OnPage | None = None,
    by_hand: bool = False,
) -> AddPattern:
    """The edit that adds a file's pattern to a project. `options` say how to read it. A marker brings its order.

    For work `by_hand`, one is taken in which no piece is found.
    """
    name = pattern_name(name)
    suffix = f"@{id_for(name, project)}"
    answers = replace(project, answers={**project.answers, **options.answers}).answers_for(suffix)
    return AddPattern(*read_pattern_file(file, name, replace(options, answers=answers), on_page, by_hand))


def read_pattern_file(
    file: bytes | Decoded, name: str, options: Options, on_page: OnPage | None = None, may_be_empty: bool = False
) -> tuple[Pattern, dict[str, str]]:
    """The one pattern of a file, and the answers that the file remembers. It may be a marker."""
    of_reading = ("holes", "dpi", "mends", "password", "path", "grade_rules", "pages", "tiles", "rectangle")
    how = {key: getattr(options, key) for key in of_reading}
    try:
        drawing = read_drawing(file, Options(answers=options.answers, **how), on_page)
        if drawing.record.damaged:
            raise MarkerError("This marker's record of its order is damaged or gone. Add its pattern instead.")
        if not (drawing.pattern.pieces or drawing.record.has_pieces or (may_be_empty and drawing.pattern.ignored)):
            raise MarkerError("There is no piece in the drawing. A piece needs a closed outline, on a visible layer.")
        other = stored_project(drawing)
        if not drawing.record.is_marker:
            other = with_its_pieces(drawing, other, drawing.options, name)[1]
        if len(other.patterns) > 1:
            raise MarkerError("This file holds several patterns. Add the file of each, or add the others to this one.")
    except MarkerError as error:
        raise Refusal(f"{name}: ", message_of(error)) from None
    (pattern,) = other.patterns
    has_an_order = drawing.record.is_marker or bool(pattern.sizes)
    answers = {**other.answers_for(pattern.suffix), **drawing.record.answers}
    return replace(pattern, name=name, own_order=has_an_order), answers


@dataclass(frozen=True)
class AddPatternFile:
    """An edit that reads its file once the project is open."""

    file: bytes
    name: str
    options: Options

    def apply(self, project: Project) -> Project:
        return pattern_in(project, self.file, self.name, self.options).apply(project)


@dataclass(frozen=True)
class OrderByName:
    """An edit of one pattern's garments, typed as `S=2,M`, or `3` if it has no sizes. `none` takes it out."""

    name: str
    order: str
    file_name: str = ""
    """That of the drawing, which also names its first pattern."""
    has_one_for_all: bool = False
    """An order is given for the whole marker too, which is that of its first pattern."""

    def apply(self, project: Project) -> Project:
        named = (each for each in project.patterns if same_name(each.name, self.name))
        pattern = next(named, project.patterns[0] if same_name(self.name, self.file_name) else None)
        if pattern is None:
            names = name_list([each.name or self.file_name for each in project.patterns])
            raise MarkerError(f'The drawing has no pattern "{self.name}". It has {names}.')
        if self.order.strip().lower() == NONE:
            return RemovePattern(pattern.id).apply(project)
        sizes, copies = garments_in(self.order, pattern.offered_sizes, self.name)
        if pattern is not project.patterns[0]:
            return SetOrder(pattern.id, sizes, copies, own=True).apply(project)
        if self.has_one_for_all:
            way_out = Message("Leave out ", Setting("size"), " and ", Setting("copies"), ", and give each file one.")
            raise Refusal(f'"{self.name}" has its order from ', Setting("order"), ". ", way_out)
        others = (each if each.pasted else replace(each, own_order=True) for each in project.patterns[1:])
        return SetOrder(pattern.id, sizes, copies).apply(replace(project, patterns=(pattern, *others)))


def remnants_in(
    file: bytes, name: str, material: str, path: Path | None = None, rectangle: Rectangle | None = None
) -> AddRemnants:
    """The edit that gives a cloth all the remnants in a file."""
    found = stated_remnants(file, name, path, rectangle)
    return AddRemnants(material, tuple((name, outline) for _, name, outline in found))


def stated_remnants(
    file: bytes, name: str, path: Path | None = None, rectangle: Rectangle | None = None
) -> list[tuple[str, str, Polygon]]:
    """Each with the material that it states and a name. `rectangle` gives a photograph its size."""
    if picture.recognises(file):
        sound = [("", outline) for outline in picture.remnants(file, rectangle)]
    else:
        sound = _drawn_remnants(file, path)
    if not sound:
        raise MarkerError("The file has no closed outline. Draw the edge of the cloth as one.")
    names = [name] if len(sound) == 1 else [f"{name} ({number})" for number in range(1, len(sound) + 1)]
    return [(material, name, outline) for (material, outline), name in zip(sound, names, strict=True)]


def _drawn_remnants(file: bytes, path: Path | None) -> list[tuple[str, Polygon]]:
    """Where the file states none, each outline in it is one."""
    drawing = read_pattern(file, Options(holes=True, path=path))
    found = [(each.material, each.outline, each.grain) for each in drawing.remnants]
    found = found or [("", each.outline, heading(*each.grain) if each.grain else 0.0) for each in drawing.every_piece]
    found = found or [("", shapely.box(*bolt.bounds), 0.0) for bolt in drawing.bolts]
    flaws = shapely.MultiPolygon().union(shapely.union_all([flaw.outline for flaw in drawing.flaws]))
    return [
        (material, carry(axes((0, 0), -grain), part))
        for material, outline, grain in found
        for part in polygons_of(outline - flaws)
    ]
