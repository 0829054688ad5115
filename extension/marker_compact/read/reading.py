"""From an SVG document to its pattern."""

from collections.abc import Hashable
from dataclasses import replace

from lxml import etree

from marker_compact.model.pattern import Notice
from marker_compact.model.question import Questions
from marker_compact.read.grouping import grouped
from marker_compact.read.ink import hints
from marker_compact.read.ink.figures import Figure, bounds_of
from marker_compact.read.ink.walk import Scene
from marker_compact.read.marks.piece import describe
from marker_compact.read.pages.clipped_tiles import tape_pages
from marker_compact.read.pieces.finds import Find
from marker_compact.read.pieces.hidden_layers import show_if_wanted
from marker_compact.read.pieces.leftovers import Heap, could_pass_for_a_piece, flaw_areas, heaps, name_of_leftover
from marker_compact.read.pieces.notices import faults_of, fewer, more_than_a_pattern, unread_labels
from marker_compact.read.pieces.parts import parts_of, split_shared
from marker_compact.read.pieces.search import Survey, share_out, stamp_sizes, survey
from marker_compact.read.scale.question import true_scale
from marker_compact.settings.options import Options
from marker_compact.svg.drawn import DrawnFlaw, DrawnIgnored, DrawnPattern, DrawnPiece, Part
from marker_compact.svg.lengths import BadValue
from marker_compact.svg.rewriting import Rewriter
from marker_compact.svg.styles import Styles
from marker_compact.svg.viewports import read_page
from marker_core.errors import MarkerError, name_list


def read_svg(document: etree._ElementTree, options: Options, warnings: list[str]) -> DrawnPattern:
    scene, found, notices = _survey_at_true_size(_scene_of(document, options), options)
    notices[:0] = [Notice(text) for text in (*warnings, scene.page.remark) if text]
    owners, doubts = share_out(found, scene, options)
    pieces = sorted(found.pieces, key=lambda find: find.ring.first.order)

    flaws = [Heap(figures, "") for flaw, figures in grouped(scene.figures, _flaw).items() if flaw is not None]
    non_pieces = [find for find in found.finds if find.reason]
    artwork = {figure: find.reason or "" for find in non_pieces if not find.figures for figure in find.ring.figures}
    loose = heaps([figure for figure in scene.figures if figure not in owners and _flaw(figure) is None], artwork)
    holders: dict[Figure, Hashable] = {figure: heap for heap in flaws + loose for figure in heap.figures}
    holders.update(owners)
    split_shared(scene, holders)
    stamp_sizes(pieces)
    parts = parts_of(scene, holders, {find.unit: find for find in pieces if find.placed and find.unit is not None})

    drawn = describe(scene, pieces, parts)
    chosen = _chosen(drawn, scene, options)
    found.doubts.ask(scene.questions, {find: piece.name for find, piece in chosen.items()}, bool(options.selection))
    for find in chosen:
        doubts += (Notice(f'"{drawn[find].name}" {text}', find.ring.spot, id) for text, id in find.ring.remarks)
    doubts += unread_labels(list(chosen)) + faults_of(scene, bool(chosen))
    notices += more_than_a_pattern(scene.questions.asked.values())
    others: list[Find | Heap] = [*(find for find in non_pieces if find.figures), *loose]
    return DrawnPattern(
        document=document,
        page_matrix=scene.page.matrix,
        page_size=scene.page.size,
        pieces=tuple(chosen.values()),
        unselected=tuple(piece for find, piece in drawn.items() if find not in chosen),
        bolts=tuple(scene.bolts),
        flaws=tuple(
            DrawnFlaw(area, part) for flaw in flaws for area in flaw_areas(flaw.figures) for part in parts[flaw][:1]
        ),
        ignored=tuple(_ignored(other, parts[other]) for other in others),
        warnings=tuple(notices + fewer(doubts)),
        questions=tuple(scene.questions.asked.values()),
    )


def _scene_of(document: etree._ElementTree, options: Options) -> Scene:
    root = document.getroot()
    try:
        page = read_page(root, options.dpi)
        scene = Scene(Rewriter(root, Styles(root)), page, options.selection, questions=Questions(options.answers))
    except BadValue as error:
        raise MarkerError(f"The drawing's <svg> element has {error}. Mend it in Document Properties.") from None
    return scene.again() if show_if_wanted(scene) else scene


def _survey_at_true_size(scene: Scene, options: Options) -> tuple[Scene, Survey, list[Notice]]:
    """The scale shows only once the pieces and the test square are found. If it is another, they are found again."""
    scene, notices = tape_pages(scene)
    questions, asked_before = scene.questions, dict(scene.questions.asked)
    found = survey(scene, options)
    scale = true_scale(found, scene.page, options.dpi, questions.answers)
    if scale.factor != 1:
        questions.asked = asked_before
        scene, _ = tape_pages(scene.again(page=scene.page.enlarged(scale.factor)))
        notices = [Notice(notice.text) for notice in notices]
        found = survey(scene, options)
    if scale.question:
        places = tuple((x * scale.factor, y * scale.factor) for x, y in scale.question.places)
        questions.ask(replace(scale.question, places=places))
    return scene, found, notices


def _ignored(thing: Find | Heap, parts: list[Part]) -> DrawnIgnored:
    figures = thing.figures
    name, reason = name_of_leftover(figures), thing.reason or ""
    return DrawnIgnored(name, reason, bounds_of(figures), tuple(parts), could_pass_for_a_piece(figures))


def _flaw(figure: Figure) -> Hashable:
    return None if figure.place.unit is not None and hints.is_placed(figure.place.unit) else figure.place.flaw


def _chosen(drawn: dict[Find, DrawnPiece], scene: Scene, options: Options) -> dict[Find, DrawnPiece]:
    """The pieces of the wanted sizes of which any part is selected. A piece's name stands in for an id."""
    names = {name for name in options.selection if name not in scene.rewriter.by_id}
    if unknown := names - {piece.name for piece in drawn.values()}:
        raise MarkerError(f"The drawing has nothing with the id or name {name_list(sorted(unknown))}.")
    return {
        find: piece
        for find, piece in drawn.items()
        if find.wanted
        if not options.selection or piece.name in names or any(figure.place.selected for figure in find.figures)
    }
