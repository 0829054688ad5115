"""The tools that mend a pattern by hand. Each edit can show a draft of what it would do.

They load the reader, so `edits` itself does not import them.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely
from shapely import LineString, Polygon

from marker_compact.edits.patterns import SetMends
from marker_compact.edits.pieces import Correct, LeaveOut, in_every_size
from marker_compact.intake import marks
from marker_compact.mend import nests, regions, taping, tracing
from marker_compact.mend.drawing import Drawing, drawing_of
from marker_compact.mend.making import drawn_anew, free_id, replaced, with_made
from marker_compact.model.message import Length, Message, Refusal, Text
from marker_compact.model.pattern import Bounds, MadePiece, Marking, NotCut, Pattern, PatternPiece, Point
from marker_compact.model.project import Project
from marker_compact.model.rules import same_name
from marker_compact.model.summary import printable, with_size
from marker_compact.order.garments import ordered_pieces
from marker_compact.read.ink import Figure
from marker_compact.read.lines_left_out import leaving_out, line_kind
from marker_compact.read.outlines.graph import filled
from marker_compact.read.scale import LARGEST_PIECE_MM
from marker_compact.read.tolerances import BREAK_MM, SMALLEST_MM2, TOUCH_MM
from marker_core import MarkerError
from marker_core.errors import name_list

SEAM_LINE_SHARE = 0.6
"""A region that fills this much of the piece which it lies in is only what its seam line encloses."""
LONGEST_SIZE = 40
LONGEST_DRAWING_MM = 20 * LARGEST_PIECE_MM
SHORTEST_MEASURE = 1e-3
"""Of the drawing's extent. Two points that are nearer could not be clicked truly."""


@dataclass(frozen=True)
class Click:
    at: Point
    reach: float = 0.0
    """Within so many millimetres it means a line or a corner."""
    outward: int = 0
    """How often it was repeated."""


@dataclass(frozen=True)
class Draft:
    """What an edit would do, to be drawn over the ink."""

    words: Text
    outlines: Sequence[Polygon] = ()
    lines: Sequence[shapely.Geometry] = ()
    """The ink or the edges that it is about."""
    bridges: Sequence[LineString] = ()
    """Where an outline has no ink."""
    points: Sequence[Point] = ()
    marks_removed: Sequence[Marking] = ()
    marks_added: Sequence[Marking] = ()
    replaced: Sequence[str] = ()
    """The names of the pieces whose place it takes."""
    text: str = ""
    """For what is still to be typed."""
    is_whole: bool = True
    """Nothing more is needed to make it."""


def _measures(outline: Polygon) -> Message:
    left, top, right, bottom = outline.bounds
    return Message(Length(round(right - left)), " × ", Length(round(bottom - top)))


def _snapped(pattern: Pattern, clicks: Sequence[Click]) -> list[Point]:
    return [drawing_of(pattern.reading).snapped(click.at, click.reach) for click in clicks]


def _line_at(drawing: Drawing, click: Click) -> Figure:
    if (line := drawing.wall_at(click.at, click.reach)) is None:
        raise MarkerError("There is no line there. Click right on one, or zoom in first.")
    return line


def _piece_at(pattern: Pattern, click: Click, other_than: PatternPiece | None = None) -> PatternPiece:
    """The one whose edge is nearest, of those that hold the point; or else of those that come within reach."""
    point = shapely.Point(click.at)
    near = [each for each in ordered_pieces(pattern) if each.outline.dwithin(point, click.reach) and each != other_than]
    if not near:
        raise MarkerError(f"There is no {'other ' * bool(other_than)}piece there. Click on one.")
    return min(near, key=lambda each: (not each.outline.contains(point), each.outline.exterior.distance(point)))


def _draft_of_a_piece(pattern: Pattern, outline: Polygon, keeps: bool, more: str = "") -> Draft:
    known = tracing.piece_with(pattern, outline)
    if known and not known.not_cut:
        return Draft(f'That is "{with_size(known.name, known.size)}" already.{more}', [outline], is_whole=False)
    size = tracing.size_of(pattern, outline)
    under = tracing.pieces_under(pattern, outline, size)
    names = [each.name for each in under]
    bridges = regions.bridges_in(drawing_of(pattern.reading), outline)
    words: list[Text | Length] = [_measures(outline), f", in size {size}." if size else "."]
    if bridges:
        count = "One gap is" if len(bridges) == 1 else f"{len(bridges)} gaps are"
        words += [f" {count} bridged, of up to ", Length(max(each.length for each in bridges), True), "."]
    if under and not keeps:
        was = Message(", which is ", _measures(under[0].outline)) if len(under) == 1 else ""
        words += [f" It takes the place of {name_list(names)}", was, "."]
    return Draft(Message(*words, more), [outline], bridges=bridges, replaced=names)


def _showing(pattern: Pattern, size: str | None) -> Pattern:
    """A size that was just made is the one that is ordered, and so shown, unless there is an order of more."""
    is_shown = any(piece.size == size for piece in ordered_pieces(pattern))
    return pattern if is_shown or not size or sum(pattern.sizes.values()) > 1 else replace(pattern, sizes={size: 1})


def _with_a_piece(project: Project, pattern: Pattern, outline: Polygon, keeps: bool) -> Project:
    known, size = tracing.piece_with(pattern, outline), tracing.size_of(pattern, outline)
    if known and not known.not_cut:
        raise MarkerError(f'That is "{with_size(known.name, known.size)}" already.')
    if known is None:
        return project.with_pattern(_showing(tracing.with_traced(pattern, outline, size, keeps), size))
    under = [] if keeps else tracing.pieces_under(pattern, outline, size)
    if known.not_cut is NotCut.LEFT_OUT:
        project = project.with_pattern(replaced(pattern, (each.id for each in under)))
    return LeaveOut(known.id, left_out=False).apply(project)


@dataclass(frozen=True)
class ClickInside:
    """The regions round the clicks become one piece."""

    pattern: str
    clicks: tuple[Click, ...]
    keeps: bool = False
    """The pieces that it lies on stay."""

    def draft(self, project: Project) -> Draft:
        pattern = project.pattern(self.pattern)
        outline, has_more = self._outline(pattern)
        return _draft_of_a_piece(pattern, outline, self.keeps, " Click again for the next line." * has_more)

    def apply(self, project: Project) -> Project:
        pattern = project.pattern(self.pattern)
        return _with_a_piece(project, pattern, self._outline(pattern)[0], self.keeps)

    def _outline(self, pattern: Pattern) -> tuple[Polygon, bool]:
        drawing, chosen, outlines = drawing_of(pattern.reading), [], []
        for click in self.clicks:
            if not (outlines := regions.outlines_round(drawing, click.at)):
                if drawing.web.is_a_tangle:
                    raise MarkerError(
                        "The lines there cross too often to be followed. Leave some out, or draw the piece."
                    )
                raise MarkerError("No lines close round that point. If the gap is wide, draw the outline instead.")
            first = _first_to_show(pattern, outlines) if len(self.clicks) == 1 else 0
            chosen.append(outlines[(first + click.outward) % len(outlines)])
        whole = chosen if len(chosen) == 1 else filled(chosen)
        if len(whole) != 1:
            raise MarkerError("Those regions do not border on each other. Add the ones between them first.")
        return whole[0], len(outlines) > 1


def _first_to_show(pattern: Pattern, outlines: list[Polygon]) -> int:
    """Inside a piece that is the piece itself, so that no slip cuts it on its seam line."""
    for at, outline in enumerate(outlines):
        if outlines[0].area < SEAM_LINE_SHARE * outline.area:
            break
        if (known := tracing.piece_with(pattern, outline)) and (known.not_cut or known in ordered_pieces(pattern)):
            return at
    return 0


@dataclass(frozen=True)
class MakePiece:
    """Of the largest outline in a box: that of something which the reader left out."""

    pattern: str
    bounds: Bounds

    def apply(self, project: Project) -> Project:
        pattern = project.pattern(self.pattern)
        if (outline := regions.outline_within(drawing_of(pattern.reading), self.bounds)) is None:
            raise MarkerError("Its lines enclose nothing. Draw its outline instead.")
        return _with_a_piece(project, pattern, outline, keeps=True)


@dataclass(frozen=True)
class DrawOutline:
    """Through clicks that snap to the ink, and along a line where two in a row are on it."""

    pattern: str
    clicks: tuple[Click, ...]
    keeps: bool = False

    def draft(self, project: Project) -> Draft:
        pattern = project.pattern(self.pattern)
        points, line, outline = self._drawn(pattern)
        if outline is None:
            words = "Click the next corner." if len(points) < 3 else "The outline crosses itself, or encloses nothing."
            return Draft(words, lines=[LineString(line)] if len(line) > 1 else [], points=points, is_whole=False)
        return replace(_draft_of_a_piece(pattern, outline, self.keeps), points=points)

    def apply(self, project: Project) -> Project:
        pattern = project.pattern(self.pattern)
        if (outline := self._drawn(pattern)[2]) is None:
            raise MarkerError("The outline crosses itself, or encloses nothing. Take back the last clicks.")
        return _with_a_piece(project, pattern, outline, self.keeps)

    def _drawn(self, pattern: Pattern) -> tuple[list[Point], list[Point], Polygon | None]:
        drawing, points = drawing_of(pattern.reading), _snapped(pattern, self.clicks)
        snapping = [click.reach > 0 for click in self.clicks]
        line = tracing.line_through(drawing, points, snapping)
        closed = tracing.line_through(drawing, [*points, points[0]], [*snapping, snapping[0] and snapping[-1]])
        for ring in (closed, line) if len(points) > 2 else ():
            if (outline := Polygon(ring)).is_valid and outline.area >= SMALLEST_MM2:
                return points, line, shapely.remove_repeated_points(outline)
        return points, line, None


@dataclass(frozen=True)
class FollowLine:
    """All the outlines that are drawn as the clicked line is become the pieces of one size."""

    pattern: str
    clicks: tuple[Click, ...]
    """The first is on the line. Any further one is in an outline that is no piece."""
    size: str = ""

    def draft(self, project: Project) -> Draft:
        pattern = project.pattern(self.pattern)
        drawing, (line, outlines) = drawing_of(pattern.reading), self._followed(pattern)
        size = self._size(pattern, line)
        under = [piece.name for each in outlines for piece in tracing.pieces_under(pattern, each, size)]
        words = f"{len(outlines)} outline{'s' * (len(outlines) != 1)} in size {size}."
        if under:
            words += f" {'They take' if len(outlines) > 1 else 'It takes'} the place of {name_list(under)}."
        if len(outlines) > 1:
            words += " Click inside any that is no piece."
        bridges = [bridge for outline in outlines for bridge in regions.bridges_in(drawing, outline)]
        return Draft(words, outlines, bridges=bridges, text=size, is_whole=bool(outlines))

    def apply(self, project: Project) -> Project:
        pattern = project.pattern(self.pattern)
        line, outlines = self._followed(pattern)
        size = self._size(pattern, line)
        if not outlines:
            raise MarkerError("No outline is left to be a piece.")
        for outline in outlines:
            pattern = tracing.with_traced(pattern, outline, size, keeps=False)
        return project.with_pattern(_showing(pattern, size))

    def _followed(self, pattern: Pattern) -> tuple[Figure, list[Polygon]]:
        drawing = drawing_of(pattern.reading)
        line = _line_at(drawing, self.clicks[0])
        if not (outlines := nests.outlines_of_kind(drawing, line_kind(line))):
            raise MarkerError("Lines like that one go round nothing. Click the line of one size.")
        refused = shapely.points([click.at for click in self.clicks[1:]] or [(math.nan, math.nan)])
        return line, [each for each in outlines if shapely.contains(each, refused).sum() % 2 == 0]

    def _size(self, pattern: Pattern, line: Figure) -> str:
        offered = pattern.offered_sizes
        typed = " ".join(printable(self.size).split())
        if len(typed) > LONGEST_SIZE or any(sign in typed for sign in ",;="):
            raise MarkerError(f"Give the size a name of up to {LONGEST_SIZE} letters, with no comma and no =.")
        numbers = (str(number) for number in range(1, len(offered) + 2) if str(number) not in offered)
        size = typed or nests.size_shown(drawing_of(pattern.reading), line, line_kind(line)) or next(numbers)
        return next((own for own in offered if same_name(own, size)), size)


@dataclass(frozen=True)
class LeaveOutLine:
    """It no longer bounds anything, and the pattern is read again."""

    pattern: str
    clicks: tuple[Click, ...]
    all_alike: bool = False

    def draft(self, project: Project) -> Draft:
        drawing = drawing_of(project.pattern(self.pattern).reading)
        clicked = [_line_at(drawing, click) for click in self.clicks]
        alike = list(dict.fromkeys(each for line in clicked for each in drawing.kinds[line_kind(line)]))
        lines = alike if self.all_alike else list(dict.fromkeys(clicked))
        words = "This line is left out." if len(lines) == 1 else f"These {len(lines)} lines are left out."
        return Draft(words, lines=drawing.lines_of(lines))

    def apply(self, project: Project) -> Project:
        reading = project.pattern(self.pattern).reading
        drawing = drawing_of(reading)
        lines = (leaving_out(_line_at(drawing, click), drawing.to_page, self.all_alike) for click in self.clicks)
        every = tuple(dict.fromkeys([*reading.mends.lines, *lines]))
        return SetMends(self.pattern, replace(reading.mends, lines=every)).apply(project)


@dataclass(frozen=True)
class SetScale:
    """Two points on the ink are this far apart in truth."""

    pattern: str
    clicks: tuple[Click, ...]
    length: float | None = None

    def draft(self, project: Project) -> Draft:
        pattern = project.pattern(self.pattern)
        points = _snapped(pattern, self.clicks[:2])
        if len(points) < 2:
            return Draft("Click the second point.", points=points, is_whole=False)
        line = LineString(points)
        words = Message("They are ", Length(line.length, True), " apart now.")
        if self.length is None:
            return Draft(Message(words, " Type their true distance."), lines=[line], points=points, is_whole=False)
        factor = self._factor(pattern)
        words = Message(words, f" The whole drawing is scaled to {100 * factor:.4g}%.")
        if largest := max(ordered_pieces(pattern), key=lambda each: each.outline.area, default=None):
            scaled = shapely.transform(largest.outline, lambda points: points * factor)
            words = Message(words, f' "{largest.name}" becomes ', _measures(scaled), ".")
        return Draft(words, lines=[line], points=points)

    def apply(self, project: Project) -> Project:
        pattern = project.pattern(self.pattern)
        reading = pattern.reading
        scale = drawing_of(reading).scale * self._factor(pattern)
        return SetMends(self.pattern, replace(reading.mends, scale=scale)).apply(project)

    def _factor(self, pattern: Pattern) -> float:
        points, extent = _snapped(pattern, self.clicks[:2]), drawing_of(pattern.reading).extent
        if len(points) < 2 or math.dist(*points) <= SHORTEST_MEASURE * extent:
            raise MarkerError("Click two points that are well apart.")
        if self.length is None or self.length <= 0:
            raise MarkerError("Type the true distance between the two points, such as 10 cm.")
        factor = self.length / math.dist(*points)
        if not BREAK_MM < factor * extent <= LONGEST_DRAWING_MM:
            words = Message("The whole drawing would then be ", Length(factor * extent), " long.")
            raise Refusal(words, " Check the distance and its unit.")
        return factor


@dataclass(frozen=True)
class Join:
    """The second piece is taped to the first, in every size that has both."""

    pattern: str
    clicks: tuple[Click, ...]
    """By an edge of each."""

    def draft(self, project: Project) -> Draft:
        first = _piece_at(project.pattern(self.pattern), self.clicks[0])
        edge = taping.edge_at(first.outline, self.clicks[0].at)
        if len(self.clicks) < 2:
            return Draft(
                f'Now click the edge that is taped to this one of "{first.name}".', lines=[edge], is_whole=False
            )
        first, second = self._pieces(project)
        whole = taping.joined(first, second, self.clicks[0].at, self.clicks[1].at)
        words = Message(f'"{second.name}" is taped to "{first.name}", edge to edge: ', _measures(whole.outline), ".")
        return Draft(words, [whole.outline], [edge, taping.edge_at(second.outline, self.clicks[1].at)])

    def apply(self, project: Project) -> Project:
        chosen, pattern = self._pieces(project), project.pattern(self.pattern)
        firsts, seconds = ({each.size: each for each in _unaltered_sizes(project, piece)} for piece in chosen)
        for size in firsts if chosen[0].size else seconds:
            first, second = firsts.get(size) or firsts.get(None), seconds.get(size) or seconds.get(None)
            if first is None or second is None:
                raise MarkerError(f'Size {size} has no "{chosen[1].name}" to tape to its "{chosen[0].name}".')
            at = marks.fitted(self.clicks[0].at, chosen[0].outline, first.outline)
            its_at = marks.fitted(self.clicks[1].at, chosen[1].outline, second.outline)
            whole = replace(taping.joined(first, second, at, its_at), id=free_id(pattern, first.name, size or ""))
            made = MadePiece(drawn_anew(whole), "joined", (first.id, second.id), (at, its_at))
            pattern = with_made(replaced(pattern, made.of), made)
        return project.with_pattern(pattern)

    def _pieces(self, project: Project) -> tuple[PatternPiece, PatternPiece]:
        if len(self.clicks) < 2:
            raise MarkerError("Click an edge of each of the two pieces.")
        pattern = project.pattern(self.pattern)
        first = _piece_at(pattern, self.clicks[0])
        return first, _piece_at(pattern, self.clicks[1], other_than=first)


def _cut_sizes(project: Project, piece: PatternPiece) -> list[PatternPiece]:
    if piece.from_marker:
        raise MarkerError(f'"{piece.name}" came from a marker, which fixed its shape. Open its pattern.')
    return [each for each in in_every_size(project, piece.id) if not each.not_cut]


def _unaltered_sizes(project: Project, piece: PatternPiece) -> list[PatternPiece]:
    """A new piece is made of what is drawn, and would lose an alteration."""
    sizes = _cut_sizes(project, piece)
    if any(each.to_be != each.altered for each in sizes):
        raise MarkerError(f'"{piece.name}" is altered. Take that off first, and alter the new piece.')
    return sizes


@dataclass(frozen=True)
class Split:
    """One piece is cut in two along the line through two clicks, in every size."""

    pattern: str
    clicks: tuple[Click, ...]

    def draft(self, project: Project) -> Draft:
        pattern = project.pattern(self.pattern)
        points = _snapped(pattern, self.clicks[:2])
        if len(points) < 2:
            return Draft("Click where the cut ends.", points=points, is_whole=False)
        piece = self._piece(pattern)
        halves = taping.halves(piece, (points[0], points[1]))
        measures = Message(_measures(halves[0].outline), " and ", _measures(halves[1].outline))
        words = Message(f'"{piece.name}" becomes ', measures, ". No seam allowance is added to the new edges.")
        return Draft(words, [each.outline for each in halves], points=points)

    def apply(self, project: Project) -> Project:
        pattern = project.pattern(self.pattern)
        chosen, points = self._piece(pattern), _snapped(pattern, self.clicks[:2])
        firsts = taping.halves(chosen, (points[0], points[1]))
        for piece in _unaltered_sizes(project, chosen):
            start, end = (marks.fitted(at, chosen.outline, piece.outline) for at in points)
            halves = taping.halves(piece, (start, end))
            for first in firsts:
                at = shapely.Point(marks.fitted(first.middle, chosen.outline, piece.outline))
                half = min(halves, key=lambda each: each.outline.distance(at))
                halves.remove(half)
                half = replace(half, id=free_id(pattern, first.name, piece.id.size), name=first.name)
                made = MadePiece(drawn_anew(half), "split", (piece.id,), (start, end, half.middle))
                pattern = with_made(replaced(pattern, made.of), made)
        return project.with_pattern(pattern)

    def _piece(self, pattern: Pattern) -> PatternPiece:
        if len(points := _snapped(pattern, self.clicks[:2])) < 2:
            raise MarkerError("Click both ends of the cut.")
        cut = LineString(points)
        crossed = max(ordered_pieces(pattern), key=lambda each: (each.outline & cut).length, default=None)
        if crossed is None or (crossed.outline & cut).length < TOUCH_MM:
            raise MarkerError("That line crosses no piece. Click two points on opposite edges of one.")
        return crossed


@dataclass(frozen=True)
class Mark:
    """Each click takes off the notch or the drill hole that is there, or else puts one there, in every size."""

    pattern: str
    clicks: tuple[Click, ...]
    role: str = "notch"

    def draft(self, project: Project) -> Draft:
        was, now = (self._marks(each.pattern(self.pattern)) for each in (project, self.apply(project)))
        added, removed = [each for each in now if each not in was], [each for each in was if each not in now]
        counts = [f"{len(found)} {words}" for words, found in (("put on", added), ("taken off", removed)) if found]
        words = f"Marks: {', '.join(counts)}." if counts else "Nothing is changed."
        return Draft(words, marks_added=added, marks_removed=removed, is_whole=bool(counts))

    def apply(self, project: Project) -> Project:
        for click in self.clicks:
            chosen = _piece_at(project.pattern(self.pattern), click)
            there = marks.mark_at(chosen, ("notch", "drill"), click.at, click.reach)
            for piece in _cut_sizes(project, chosen):
                pattern = project.pattern(self.pattern)
                said = pattern.correction(piece.id)
                at = marks.fitted(there.points[0] if there else click.at, chosen.outline, piece.outline)
                if there is None:
                    said = marks.with_mark(said, marks.new_mark(piece, self.role, at))
                elif mark := marks.mark_at(piece, [there.role], at, marks.SAME_MARK_MM):
                    said = marks.without_mark(said, mark)
                project = Correct({piece.id: vars(said)}).apply(project)
        return project

    def _marks(self, pattern: Pattern) -> list[Marking]:
        return [mark for piece in ordered_pieces(pattern) for mark in piece.markings if mark.role in ("notch", "drill")]
