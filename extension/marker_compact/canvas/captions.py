"""The caption of all the markers: what it says, and where it stands so that the page reads when it is seen whole."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from marker_compact.canvas import notes
from marker_compact.canvas.badges import SIGNS, Tints, badges_of
from marker_compact.canvas.columns import GUTTER, Badge, Block, Columns, Line, Words, kept_together, paragraph, together
from marker_compact.canvas.counts import CountTable
from marker_compact.canvas.notes import FAULT, QUESTION, WARNING
from marker_compact.model.message import Message, Setting, Text, Wording
from marker_compact.model.order import Finding
from marker_compact.model.pattern import Point
from marker_compact.model.project import Project
from marker_compact.model.question import Question
from marker_compact.model.report import MarkerReport
from marker_compact.model.summary import alterations, counted, headline, particulars, thrift, verdicts
from marker_compact.order.garments import garment_counts
from marker_compact.svg.document import Element

HEADLINE_SCALE = 1.15
FINDINGS_SHOWN = 20
BY_A_CLICK = "Apply Compact Marker again to answer by a click."
BY_ITS_ID = Message("Answer with ", Setting("answer"), ".")
TINT_IS_NOT_CUT = "Tints are not cut. They follow a reshaped piece at the next run."

WINDOW_WIDTH, WINDOW_HEIGHT = (pixels / notes.FONT_PIXELS for pixels in notes.WINDOW)
MARGIN = 1.0
COLUMN_WIDTH = 34.0
BESIDE = ((1, COLUMN_WIDTH), (1, 46.0), (2, COLUMN_WIDTH))
UNDER = ((2, 43.0), (3, 28.0))
"""The number and width of the columns that are tried. These and the lengths above are in font sizes."""
LEAST_SHARE = 0.6
"""However long the caption is, the bolts are shown at this share of the scale that they would have alone."""


@dataclass(frozen=True)
class Caption:
    markers: Sequence[MarkerReport]
    garments: str
    tints: Tints
    findings: Sequence[Finding]
    wording: Wording
    remarks: Sequence[Text] = ()
    shorts: Mapping[str, str] = field(default_factory=dict)

    def blocks(self, width: float) -> list[Block]:
        """What to buy and cut comes first."""
        blocks = []
        for report in self.markers:
            blocks += kept_together([self._what_to_buy(report, width), *self.table(report).blocks(width)])
        blocks += self.finding_blocks(width)
        blocks += [paragraph(self.wording(remark), width, spaced=True) for remark in self.remarks]
        return [*blocks, self.key(width)]

    def table(self, report: MarkerReport) -> CountTable:
        return CountTable(report.order, self.tints, self.shorts)

    def _what_to_buy(self, report: MarkerReport, width: float) -> Block:
        unit = self.wording.unit
        garments = self.garments if report is self.markers[0] else ""
        facts = [garments, f"{particulars(report, unit)}.", *verdicts(report, unit), *alterations(report, unit)]
        facts += map(self.wording, thrift(report))
        blocks = [
            paragraph(headline(report, unit), width, bold=True, scale=HEADLINE_SCALE, spaced=True),
            paragraph(" ".join(facts), width),
        ]
        if report.faults:
            blocks.append(paragraph(f"Not legal as it lies: {counted(len(report.faults), 'fault')}.", width, FAULT))
        return together(*blocks)

    def finding_blocks(self, width: float, first: int = 1) -> Iterator[Block]:
        if questions := sum(each.question is not None for each in self.findings):
            are_open = "1 question is open." if questions == 1 else f"{questions} questions are open."
            how = self.wording(BY_ITS_ID) if self.wording.types_answers else BY_A_CLICK
            yield paragraph(f"{are_open} {how}", width, QUESTION, bold=True, spaced=True)
        for number, finding in enumerate(self.findings[:FINDINGS_SHOWN], first):
            is_first, colour, label = number == first and not questions, colour_of(finding), f"{number}."
            blocks = [paragraph(self.wording(finding.text), width, colour, label=label, spaced=is_first)]
            if finding.question:
                blocks += [paragraph(words, width, under=label) for words in self._choices(finding.question)]
            yield together(*blocks)
        if (more := len(self.findings) - FINDINGS_SHOWN) > 0:
            yield paragraph(f"And {more} more.", width, WARNING)

    def _choices(self, question: Question) -> Iterator[str]:
        """The one that was taken, and the ids of all for a user who types an answer."""
        for choice in question.choices:
            if choice.id == question.taken:
                yield f"Taken for now: {self.wording(choice.text)}"
        if self.wording.types_answers:
            yield f"{question.id}={' or '.join(choice.id for choice in question.choices)}"

    def key(self, width: float) -> Block:
        used = {name for report in self.markers for ordered in report.order.pieces for name in badges_of(ordered)}
        parts: list[Badge | Words] = []
        x = 0.0
        for name in (name for name in SIGNS if name in used):
            parts += [Badge(name, x), Words(name, x + 1.4)]
            x += notes.text_width(name) + 2.4
        lines = (Line(tuple(parts)),) if parts else ()
        return together(Block(lines, spaced=True), paragraph(TINT_IS_NOT_CUT, width, notes.CLOTH))


def garments_of(project: Project) -> str:
    """What is ordered, from the smallest size up. A layout that was taken as it lay has no count of garments."""
    patterns = [each for each in project.patterns if each is project.patterns[0] or not each.pasted]
    sentences = []
    for pattern in patterns:
        if any(piece.as_drawn for piece in pattern.pieces) or not (counts := garment_counts(project, pattern)):
            continue
        sizes, total = [size for size in pattern.offered_sizes if size in counts], sum(counts.values())
        if len(sizes) > 1:
            each_size = (f"{counts[size]}\N{NO-BREAK SPACE}×\N{NO-BREAK SPACE}{size}" for size in sizes)
            words = f"{total} garments: {', '.join(each_size)}."
        else:
            words = f"{counted(total, 'garment')}{''.join(f' of size {size}' for size in sizes)}."
        if len(patterns) > 1:
            sentences.append(f"{pattern.name or 'First pattern'}, {words}")
        elif sizes or total > 1:
            sentences.append(words)
    return " ".join(sentences)


def colour_of(finding: Finding) -> str:
    return QUESTION if finding.question else WARNING


@dataclass(frozen=True)
class PlacedCaption:
    """Lengths are from the first bolt's corner."""

    columns: Columns
    corner: Point
    size: float
    """Of its font."""
    page: Point

    @property
    def bottom(self) -> float:
        """It is past the page's, if the caption runs on."""
        return max(self.page[1], self.corner[1] + self.size * self.columns.full_height)

    def write(self, parent: Element, caption: Caption) -> None:
        """The `caption` may be shorter than the one for which the place was found."""
        planned = self.columns
        columns = Columns.of(caption.blocks(planned.width), planned.width, len(planned.columns), planned.extent[1])
        columns.write(parent, self.corner, self.size)


def place_caption(caption: Caption, bolts: Point, foot: float, may_stand_beside: bool) -> PlacedCaption:
    """Beside the bolts or under them, whichever shows them larger. `foot` is the rulers' height, in font sizes."""
    largest = max(bolts[0] / WINDOW_WIDTH, bolts[1] / (WINDOW_HEIGHT - foot)) / LEAST_SHARE
    ways = []
    for count, width in BESIDE if may_stand_beside else ():
        columns = Columns.of(caption.blocks(width), width, count, WINDOW_HEIGHT - MARGIN)
        ways.append(_beside(columns, bolts, foot))
    for count, width in UNDER:
        height = WINDOW_HEIGHT - foot - MARGIN - bolts[1] / largest
        ways.append(_under(Columns.of(caption.blocks(width), width, count, height), bolts, foot))

    def harm(way: PlacedCaption) -> tuple[float, float, float]:
        return max(way.size, largest), sum(block.height for block in way.columns.overflow), way.size

    return min(ways, key=harm)


def _beside(columns: Columns, bolts: Point, foot: float) -> PlacedCaption:
    width, height = GUTTER + columns.extent[0] + MARGIN, columns.extent[1] + MARGIN
    size = max(bolts[0] / (WINDOW_WIDTH - width), bolts[1] / (WINDOW_HEIGHT - foot))
    page = (bolts[0] + width * size, max(bolts[1] + foot * size, height * size))
    return PlacedCaption(columns, (bolts[0] + GUTTER * size, MARGIN / 2 * size), size, page)


def _under(columns: Columns, bolts: Point, foot: float) -> PlacedCaption:
    width, height = columns.extent[0] + 2 * MARGIN, foot + columns.extent[1] + MARGIN
    # One paragraph may be higher than all the room that there is.
    room = max(WINDOW_HEIGHT - height, 1)
    size = max(bolts[0] / WINDOW_WIDTH, bolts[1] / room)
    page = (max(bolts[0], width * size), bolts[1] + height * size)
    return PlacedCaption(columns, (MARGIN * size, bolts[1] + (foot + MARGIN / 2) * size), size, page)
