"""Warnings about the drawing as a whole, where there is nothing to choose between."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from marker_compact.model.extras import GET_PICTURES, has_pictures
from marker_compact.model.message import Message
from marker_compact.model.pattern import Notice
from marker_compact.model.question import Choice, Question, Questions, slug, to_confirm
from marker_compact.read import places
from marker_compact.read.formats.shaped_labels import UNREAD_LABELS
from marker_compact.read.ink import Figure, Ink, Item, as_point
from marker_compact.read.labels import words
from marker_compact.read.labels.cut_lists import states_a_cut
from marker_compact.read.outlines.finding import may_be_fragment
from marker_compact.read.outlines.graph import chains
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.read.pieces.containment import Sheets
from marker_compact.read.pieces.paper import is_letter
from marker_compact.read.sizes.names import size_name
from marker_compact.read.tolerances import LARGE_MM2
from marker_compact.svg.drawn import DrawnPattern
from marker_compact.svg.shapes import SHAPES
from marker_core.errors import name_list

MOST_ALIKE = 5
"""Warnings that differ only in what they are about."""
FEWEST_LETTERS = 8
LONG_LINE_MM = 200.0
MANY_DOUBTS = 5
"""Kinds of question on what is a piece. A pattern with a legend, a logo and a test square raises fewer."""


def unread_labels(pieces: list[Candidate]) -> list[Notice]:
    for candidate in pieces:
        if candidate.placed or any(figure.text for figure in candidate.figures):
            continue
        if sum(map(is_letter, candidate.figures)) >= FEWEST_LETTERS:
            text = "Labels are drawn as shapes, not text, so their cut lists were not read. Type each on its piece."
            if not has_pictures():
                text += f' The extra "pictures" would read them. {GET_PICTURES}'
            return [Notice(text, candidate.ring.spot, UNREAD_LABELS)]
    return []


def bounding_nothing(strays: list[Figure], pieces: list[Candidate]) -> list[Notice]:
    """Warnings of long curves in the pen of the cut lines that are part of no outline."""
    pens = {candidate.ring.first.pen.line for candidate in pieces if not candidate.placed}
    alike = [figure for figure in strays if may_be_fragment(figure) and (figure.pen.line in pens or not pieces)]
    notices = []
    for web in chains(alike):
        longest = max(web, key=lambda figure: figure.line.length)
        curved = any(len(figure.points) > 4 and figure.line.convex_hull.area > LARGE_MM2 for figure in web)
        if curved and sum(figure.line.length for figure in web) > LONG_LINE_MM:
            text = "is drawn as the cut lines are, but is open and bounds no piece. If it should, close its outline."
            notices.append(Notice(f"{longest.movable.mention} {text}", as_point(longest.points[0]), "piece-open-line"))
    return notices


def more_than_a_pattern(questions: Iterable[Question]) -> list[Notice]:
    """Where so much is in doubt, what looked like a piece and raised no question may be a diagram as well."""
    if sum(question.kind == "piece" and not question.answered for question in questions) < MANY_DOUBTS:
        return []
    text = (
        "Much of this drawing is in doubt: it may show steps, views or layouts beside its pieces. "
        "Check all that was taken for a piece, or select just the pieces to cut."
    )
    return [Notice(text)]


def pages_on_each_other(sheets: Sheets, ink: Ink) -> list[Notice]:
    layers = sorted({layer.title for pair in sheets for layer in pair if layer is not None})
    if not layers or ink.selection:
        return []
    return [
        Notice(
            f"The layers {name_list(layers)} lie on each other like pages, and each was read by itself. "
            "To cut only some of their pieces, select those."
        )
    ]


def faults_of(ink: Ink, has_pieces: bool) -> list[Notice]:
    notices = [
        Notice(f"{use.mention} is a clone of something that is not in the file.", doubt="piece-clone")
        for use in ink.broken_clones
    ]
    ends = {figure.item: as_point(figure.points[-1]) for figure in ink.figures if figure.item in ink.faults}
    for shape, fault in ink.faults.items():
        text = f"{shape.mention} has {fault}, and was read only that far. Mend or delete it."
        notices.append(Notice(text, ends.get(shape), "piece-damaged"))
    for figure in ink.figures:
        if figure.tangled:
            text = "is in a tangle of lines that cross too often for an outline to be found. If it is one, simplify it."
            notices.append(Notice(f"{figure.item.mention} {text}", figure.centre, "piece-tangle"))
    if not has_pieces and ink.hidden_layers:
        layers = name_list([layer.title for layer in ink.hidden_layers])
        notices.append(Notice(f"Hidden layers are not read: {layers}. Show those that hold pieces."))
    return notices


def fewer(notices: list[Notice]) -> list[Notice]:
    """Cut short a run of warnings that all say the same."""
    alike: dict[str, list[Notice]] = {}
    for notice in {notice.text: notice for notice in notices}.values():
        alike.setdefault(re.sub(r'^(The \w+ )?("[^"]*"|on line \w+)|\d+', "", str(notice.text)), []).append(notice)
    kept = []
    for run in alike.values():
        kept += run[:MOST_ALIKE]
        if more := run[MOST_ALIKE:]:
            kept[-1] = replace(kept[-1], text=Message(kept[-1].text, f" The same goes for {len(more)} more."))
    return kept


CHOICES = (Choice("leave", "No: leave them hidden"), Choice("show", "Yes: show them, and cut their pieces"))


def layers_to_show(ink: Ink, questions: Questions) -> list[Item]:
    """Ask about such layers."""
    layers = [layer for layer in ink.hidden_layers if _holds_pieces(layer)]
    if not layers or ink.selection or any(places.is_placed(figure.place.unit) for figure in ink.figures):
        return []
    text = (
        f"Layers that are hidden seem to hold pieces, and were not read: {name_list([each.title for each in layers])}. "
        "Are they part of the pattern?"
    )
    if questions.ask(Question("piece-hidden", "piece", text, CHOICES, "leave")) == "leave":
        return []
    inner = (each for layer in layers for each in layer.descendants() if each.is_layer and _holds_pieces(each))
    return [*layers, *inner]


def _holds_pieces(layer: Item) -> bool:
    """Hiding the other sizes is how one is chosen."""
    items = list(layer.descendants())
    if size_name(layer.title) or not any(item.kind in SHAPES or item.kind == "use" for item in items):
        return False
    lines = (line for item in items for line in item.words.splitlines())
    if words.PAGE.search(layer.title) or any(states_a_cut(line[:200]) for line in lines):
        return True
    # A layer of seam lines or of grain lines alone belongs to pieces that are shown.
    roles = set(map(places.named_role, items))
    return "outline" in roles or {"seam", "grain"} <= roles


def with_doubts_asked(pattern: DrawnPattern, answers: Mapping[str, str]) -> DrawnPattern:
    """A warning that the pieces may be wrong is a question, so that no marker is exported past it unseen."""
    questions = Questions(answers, {question.id: question for question in pattern.questions})
    names = {drawn.name for drawn in pattern.every_piece}
    for notice in fewer([notice for notice in pattern.warnings if notice.doubt]):
        pieces = tuple(dict.fromkeys(name for name in re.findall('"([^"]*)"', str(notice.text)) if name in names))
        id = "-".join(filter(None, [notice.doubt, *map(slug, pieces[:1])]))
        questions.ask(to_confirm(id, notice.text, pieces, (notice.at,) if notice.at else ()))
    warnings = tuple(notice for notice in pattern.warnings if not notice.doubt)
    return replace(pattern, warnings=warnings, questions=tuple(questions.asked.values()))
