"""From a drawing's ink to its pattern, stage by stage."""

from collections.abc import Collection, Hashable
from dataclasses import replace

from lxml import etree

from marker_compact.model.pattern import Notice
from marker_compact.model.question import Questions
from marker_compact.read import places
from marker_compact.read.formats.svg.tiles import tape_pages
from marker_compact.read.formats.svg.walk import svg_ink
from marker_compact.read.grouping import grouped
from marker_compact.read.ink import Figure, Ink, Item, bounds_of
from marker_compact.read.lines_left_out import figures_left_out
from marker_compact.read.listed import listed_in
from marker_compact.read.marks.piece import describe
from marker_compact.read.parts import Splitter, show, state
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.read.pieces.notices import faults_of, fewer, layers_to_show, more_than_a_pattern, unread_labels
from marker_compact.read.pieces.owners import Cluster, clusters, could_pass_for_a_piece, flaw_areas, name_of_leftover
from marker_compact.read.pieces.survey import Survey, share_out, stamp_sizes, survey
from marker_compact.read.places import placed
from marker_compact.read.scale import Scale, true_scale
from marker_compact.read.tables import cells_of
from marker_compact.settings.options import Options
from marker_compact.svg.drawn import DrawnFlaw, DrawnIgnored, DrawnPattern, DrawnPiece, Part
from marker_compact.svg.lengths import BadValue
from marker_compact.svg.rewriting import Rewriter
from marker_compact.svg.styles import Styles
from marker_compact.svg.viewports import Page, read_page
from marker_core.errors import MarkerError, name_list


def recognise(document: etree._ElementTree, decoded: Ink | None, options: Options) -> DrawnPattern:
    """`document` is the art of the `decoded` ink or, with none, an SVG drawing."""
    questions, source = Questions(options.answers), Source(document, decoded, options)
    ink, found, notices = _survey_at_true_size(source, options, questions)
    if ink.page.remark:
        notices.insert(0, Notice(ink.page.remark))
    splitter = Splitter(ink, source.rewriter)
    owners, doubts = share_out(found, splitter, options, questions)
    pieces = sorted(found.pieces, key=lambda candidate: candidate.ring.first.order)

    flaws = [Cluster(figures, "") for flaw, figures in grouped(ink.figures, _flaw).items() if flaw is not None]
    non_pieces = [candidate for candidate in found.candidates if candidate.reason]
    artwork = {
        figure: candidate.reason or ""
        for candidate in non_pieces
        if not candidate.figures
        for figure in candidate.ring.figures
    }
    loose = clusters([figure for figure in ink.figures if figure not in owners and _flaw(figure) is None], artwork)
    holders: dict[Figure, Hashable] = {figure: cluster for cluster in flaws + loose for figure in cluster.figures}
    holders.update(owners)
    splitter.split_shared(holders)
    stamp_sizes(pieces)
    units = {candidate.unit: candidate for candidate in pieces if candidate.placed and candidate.unit is not None}
    tops = splitter.tops(holders, units)
    parts = splitter.parts(tops, units)

    drawn = describe(ink, pieces, tops, parts, questions)
    chosen = _chosen(drawn, source.rewriter.by_id, options)
    found.pending.ask(
        questions, {candidate: piece.name for candidate, piece in chosen.items()}, bool(options.selection)
    )
    for candidate in chosen:
        doubts += (
            Notice(f'"{drawn[candidate].name}" {text}', candidate.ring.spot, id) for text, id in candidate.ring.remarks
        )
    doubts += unread_labels(list(chosen)) + faults_of(ink, bool(chosen))
    notices += more_than_a_pattern(questions.asked.values())
    others: list[Candidate | Cluster] = [*(candidate for candidate in non_pieces if candidate.figures), *loose]
    return DrawnPattern(
        document=document,
        page_matrix=ink.page.matrix,
        page_size=ink.page.size,
        pieces=tuple(chosen.values()),
        unselected=tuple(piece for candidate, piece in drawn.items() if candidate not in chosen),
        bolts=tuple(ink.bolts),
        flaws=tuple(
            DrawnFlaw(area, part) for flaw in flaws for area in flaw_areas(flaw.figures) for part in parts[flaw][:1]
        ),
        ignored=tuple(_ignored(other, parts[other], source.left_out) for other in others),
        warnings=tuple(notices + fewer(doubts)),
        questions=tuple(questions.asked.values()),
        listed=tuple(listed_in(cells_of(ink), list(drawn.values()))),
    )


class Source:
    """Gives a drawing's ink afresh, as each survey writes on it."""

    def __init__(self, document: etree._ElementTree, decoded: Ink | None, options: Options) -> None:
        root = document.getroot()
        self._decoded, self._options, self._shown = decoded, options, list[Item]()
        self.rewriter = Rewriter(root, Styles(root))
        self.left_out: set[Figure] = set()
        """Those of the last ink that its user has said bound nothing."""

    def ink(self, scale: float = 1.0) -> Ink:
        if self._decoded is not None:
            return placed(self._decoded, self._options.selection, scale, self._shown)
        try:
            page = self.page
            return svg_ink(self.rewriter, page if scale == 1 else page.enlarged(scale), self._options.selection)
        except BadValue as error:
            raise MarkerError(f"The drawing's <svg> element has {error}. Mend it in Document Properties.") from None

    @property
    def page(self) -> Page:
        """Of an SVG drawing, at the size that it states."""
        return read_page(self.rewriter.root, self._options.dpi)

    def whole(self, questions: Questions, scale: float = 1.0) -> tuple[Ink, list[Notice]]:
        """With the layers that are to be shown, and its tiles taped. Other formats tape theirs as they are decoded."""
        ink = self.ink(scale)
        if layers := layers_to_show(ink, questions):
            self._shown += layers
            show(layers)
            ink = self.ink(scale)
        return (ink, []) if self._decoded or not self._options.mends.joins_pages else tape_pages(ink, self.rewriter)

    def mended(self, questions: Questions, scale: float) -> tuple[Ink, list[Notice]]:
        """The same, with the lines that its user has left out marked so."""
        (ink, notices), mends = self.whole(questions, scale), self._options.mends
        if mends.finds_pieces:
            self.left_out = set(figures_left_out(ink.figures, ink.page.matrix, mends.lines))
        else:
            self.left_out = set(ink.figures)
        for figure in self.left_out:
            figure.place = replace(figure.place, role="ignore", unit=figure.place.unit if mends.finds_pieces else None)
        return ink, notices


def _survey_at_true_size(source: Source, options: Options, questions: Questions) -> tuple[Ink, Survey, list[Notice]]:
    """The scale shows only once the pieces and the test square are found. If it is another, they are found again."""
    ink, notices = source.mended(questions, options.mends.scale or 1.0)
    asked_before, sample_size = dict(questions.asked), ink.sample_size
    found = survey(ink, options, questions)
    scale = Scale() if options.mends.scale else true_scale(found, ink.page, options.dpi, questions.answers)
    if scale.factor != 1:
        questions.asked = asked_before
        ink, _ = source.mended(questions, scale.factor)
        notices = [Notice(notice.text) for notice in notices]
        found = survey(ink, options, questions)
    if scale.question:
        places = tuple((x * scale.factor, y * scale.factor) for x, y in scale.question.places)
        questions.ask(replace(scale.question, places=places))
    if ink.sample_size != sample_size:
        state(ink.root, "sample-size", ink.sample_size)
    return ink, found, notices


def _ignored(thing: Candidate | Cluster, parts: list[Part], left_out: set[Figure]) -> DrawnIgnored:
    figures = thing.figures
    name, reason = name_of_leftover(figures), thing.reason or ""
    if left_out.issuperset(figures):
        return DrawnIgnored(name, "on no piece", bounds_of(figures), tuple(parts), True)
    return DrawnIgnored(name, reason, bounds_of(figures), tuple(parts), could_pass_for_a_piece(figures))


def _flaw(figure: Figure) -> Hashable:
    return None if figure.place.unit is not None and places.is_placed(figure.place.unit) else figure.place.flaw


def _chosen(drawn: dict[Candidate, DrawnPiece], ids: Collection[str], options: Options) -> dict[Candidate, DrawnPiece]:
    """The pieces of the wanted sizes of which any part is selected. A piece's name stands in for an id."""
    names = {name for name in options.selection if name not in ids}
    if unknown := names - {piece.name for piece in drawn.values()}:
        raise MarkerError(f"The drawing has nothing with the id or name {name_list(sorted(unknown))}.")
    return {
        candidate: piece
        for candidate, piece in drawn.items()
        if candidate.wanted
        if not options.selection or piece.name in names or any(figure.place.selected for figure in candidate.figures)
    }
