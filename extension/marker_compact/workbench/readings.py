"""What a version shows. Reading takes time, so the last few readings are kept for undo and for moves by hand."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from marker_compact import job
from marker_compact.job.layouts import drawn_rules, is_laid_out
from marker_compact.job.moving import HandMoves
from marker_compact.job.report import Report
from marker_compact.job.rereading import READING
from marker_compact.model.message import message_of
from marker_compact.model.pattern import DrawnPiece
from marker_compact.model.question import Question
from marker_compact.model.record import NO_SIZE, Record
from marker_compact.model.rules import Rules
from marker_compact.order.lays import bare_lay, marked_lay
from marker_compact.read import read_pattern
from marker_compact.settings.options import Options
from marker_compact.store.picture import Summary, picture_of, summary_of
from marker_compact.workbench.history import File, Version, digest
from marker_compact.workbench.views.fields import settings_fields
from marker_compact.workbench.views.markers import Shapes, arrangement_json, lay_json, tallies_json
from marker_compact.workbench.views.pattern import box_of, pattern_json, question_json
from marker_compact.workbench.wording import PageWording
from marker_core import Marker, MarkerError, Placement, Pose

Kept = TypeVar("Kept")
READINGS_KEPT = 12
PDF_START_BYTES = 1024


@dataclass(frozen=True)
class PatternReading:
    svg: bytes = b""
    options: Options = field(default_factory=Options)
    pieces: tuple[DrawnPiece, ...] = ()
    questions: tuple[Question, ...] = ()
    order: Mapping[str, int] = field(default_factory=dict)
    """The garments of each size."""
    view: dict[str, Any] | None = None
    picture: bytes = b""
    rules: Mapping[str, Rules] = field(default_factory=dict)
    """Of the bolts that are drawn in it."""
    is_laid_out: bool = False

    @property
    def materials(self) -> list[str]:
        return self.view["materials"] if self.view else []


@dataclass(frozen=True)
class MarkersReading:
    report: Report
    view: dict[str, Any]
    hand_moves: dict[int, HandMoves] = field(default_factory=dict)


@dataclass(frozen=True)
class Shown:
    summary: Summary = field(default_factory=Summary)
    pattern: PatternReading = field(default_factory=PatternReading)
    markers: MarkersReading | None = None
    laid: tuple[Marker, ...] = ()
    """Each lay, with the moves that were made by hand."""
    arrangements: tuple[dict[str, Any], ...] = ()
    fields: tuple[dict[str, Any], ...] = ()

    @property
    def rules(self) -> dict[str, Rules]:
        if self.markers is None:
            return dict(self.pattern.rules)
        return {each.material: each.order.rules for each in self.markers.report.markers}

    @property
    def questions(self) -> dict[str, Question]:
        of_markers = self.markers.report.questions if self.markers else ()
        return {question.id: question for question in (*of_markers, *self.pattern.questions)}

    def hand_moves(self, lay: int) -> HandMoves:
        assert self.markers is not None
        if lay not in self.markers.hand_moves:
            self.markers.hand_moves[lay] = HandMoves(self.markers.report.markers[lay].order, self.laid[lay])
        self.markers.hand_moves[lay].go_to(self.laid[lay])
        return self.markers.hand_moves[lay]


class Readings:
    def __init__(self) -> None:
        self.shapes = Shapes()
        self._kept: dict[Hashable, Any] = {}

    def summary(self, drawing: File) -> Summary:
        return self._once(("summary", drawing.digest), lambda: summary_of(drawing.data))

    def shown(self, version: Version, options: Options) -> Shown:
        summary, wording = self.summary(version.drawing), PageWording(options.unit or "cm")
        shown = Shown(summary, self._pattern(version, summary.record, options))
        if summary.is_marker or shown.pattern.is_laid_out:
            markers = self._markers(version.drawing, wording.unit)
            reports = markers.report.markers
            laid = tuple(_moved(each.marker, version.poses.get(lay)) for lay, each in enumerate(reports))
            faults = [() if lay in version.poses else each.faults for lay, each in enumerate(reports)]
            lays = [bare_lay(each.order, marker) for each, marker in zip(reports, laid, strict=True)]
            arrangements = tuple(arrangement_json(*both, wording) for both in zip(lays, faults, strict=True))
            shown = replace(shown, markers=markers, laid=laid, arrangements=arrangements)
        is_pdf = version.original is not None and b"%PDF" in version.original.data[:PDF_START_BYTES]
        materials = shown.pattern.materials or list(shown.rules)
        fields = settings_fields(materials, shown.rules, shown.pattern.options, wording.unit, is_pdf)
        return replace(shown, fields=tuple(fields))

    def drawing(self, version: Version, unit: str) -> bytes:
        """With the moves that were made by hand written into it, and verified."""
        if not version.poses:
            return version.drawing.data

        def arranged() -> bytes | None:
            reports = self._markers(version.drawing, unit).report.markers
            poses = {reports[lay].material: moved for lay, moved in version.poses.items()}
            return job.arrange(version.drawing.data, Options(unit=unit), poses).svg

        return self._once(("drawing", version, unit), arranged) or b""

    def _once(self, key: Hashable, make: Callable[[], Kept]) -> Kept:
        self._kept[key] = self._kept.pop(key) if key in self._kept else make()
        for oldest in list(self._kept)[:-READINGS_KEPT]:
            del self._kept[oldest]
        return self._kept[key]

    def _pattern(self, version: Version, record: Record, asked: Options) -> PatternReading:
        svg = record.sources[0].svg if record.sources else version.drawing.data
        options = _reading_options(record, asked)
        key = digest(repr((digest(svg), options)).encode())
        return self._once(key, lambda: _read_pattern(svg, options, key))

    def _markers(self, drawing: File, unit: str) -> MarkersReading:
        def read() -> MarkersReading:
            report = job.run(drawing.data, Options("check", unit=unit), wording=PageWording).report
            asked = {report.wording(question.text) for question in report.questions}
            lays = [
                lay_json(marked_lay(each.order), self.shapes, unit) | {"tallies": tallies_json(each)}
                for each in report.markers
            ]
            view = {
                "key": f"{drawing.digest}-{unit}",
                "lays": lays,
                "waiting": list(report.awaited),
                "questions": [question_json(question, PageWording(unit)) for question in report.questions],
                "warnings": [warning for warning in report.warnings if warning not in asked],
            }
            return MarkersReading(report, view)

        return self._once(("markers", drawing.digest, unit), read)


def _moved(marker: Marker, poses: tuple[Pose, ...] | None) -> Marker:
    if poses is None:
        return marker
    return Marker(marker.bolt, tuple(Placement(*both) for both in zip(marker.pieces, poses, strict=True)))


def _reading_options(record: Record, asked: Options) -> Options:
    """Only what bears on reading, so that a new width does not have the pattern read again."""
    source = record.sources[0] if record.sources else None
    sizes, copies = asked.sizes, asked.copies
    if source and not sizes and copies is None:
        sizes, copies = {size: count for size, count in source.sizes.items() if size in source.offers}, source.copies
    how = {key: getattr(source or asked, key) for key in READING}
    return Options(unit=asked.unit, sizes=sizes, copies=copies, answers=record.answers, **how)


def _read_pattern(svg: bytes, options: Options, key: str) -> PatternReading:
    """A drawing with no piece is shown all the same, so that a shape in it can be made one."""
    wording, problem = PageWording(options.unit or "cm"), None
    try:
        pattern = job.read(job.with_answers(svg, dict(options.answers)) if options.answers else svg, options)
    except MarkerError as error:
        pattern = read_pattern(svg, options)
        problem = wording(message_of(error)).partition("\n")[0]
    sizes = options.sizes or dict.fromkeys((drawn.size for drawn in pattern.pieces if drawn.size), 1) or {NO_SIZE: 1}
    order = {size: count * (options.copies or 1) for size, count in sizes.items()}
    view = pattern_json(pattern, wording) | {"key": key, "order": order, "problem": problem}
    picture, rules = picture_of(pattern, box_of(pattern)), drawn_rules(pattern)
    return PatternReading(
        svg, options, pattern.pieces, pattern.questions, order, view, picture, rules, is_laid_out(pattern)
    )
