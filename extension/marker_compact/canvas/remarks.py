"""What is to be said of the canvas itself: pieces that are hidden, taken apart, misplaced, or changed to no effect."""

from collections.abc import Iterator

from marker_compact.canvas.canvas import Canvas
from marker_compact.intake.placed import cuts_of, is_placed, material_of
from marker_compact.model.message import NEST_IT, Message, Setting
from marker_compact.model.pattern import NotCut, Notice, PatternPiece
from marker_compact.model.project import Project
from marker_compact.model.question import Question, question_id, to_confirm
from marker_compact.model.rules import same_name
from marker_compact.model.summary import with_size
from marker_compact.order.garments import ordered_pieces
from marker_compact.settings.options import Options
from marker_compact.store import attributes
from marker_compact.store.placed import unseen_groups
from marker_compact.store.rules import piece_rules
from marker_compact.svg.drawn import DrawnPiece
from marker_core.errors import name_list

SAME_AREA = 1e-3


def remarks_on(canvas: Canvas, project: Project, options: Options) -> Iterator[Notice | Question]:
    if canvas.record.is_marker:
        yield from (each for each in canvas.drawn.warnings if canvas.own_reading is None or not each.doubt)
    unseen = [str(attributes.get(group, "piece")) for group in unseen_groups(canvas.drawn)]
    if unseen and (options.keeps_arrangement or not canvas.record.is_marker):
        yield Notice(f"Hidden or taken apart since it was placed, and so not on the marker: {name_list(unseen)}.")
    lying = {each.drawn for each in canvas.lying.values()}
    pieces = {piece.id: piece for pattern in project.patterns for piece in pattern.pieces}
    for drawn in canvas.drawn.every_piece:
        if drawn.placing:
            yield from _of_a_placed_piece(canvas, drawn)
        id = canvas.stands_for(drawn)
        piece = pieces.get(id) if id else None
        if piece and drawn not in canvas.own:
            yield from _of_a_shown_piece(canvas, project, drawn, piece, options)
        is_in_no_order = piece.not_cut is NotCut.NOT_IN_ORDER if piece else id is None
        if options.keeps_arrangement and is_in_no_order and drawn in canvas.selected and drawn not in lying:
            text = Message(f'"{drawn.name}" is not on a bolt, and is left out. ', NEST_IT, " to bring it in.")
            yield to_confirm(question_id("piece", f"off bolt {drawn.name}"), text, places=(drawn.middle,))


def _of_a_placed_piece(canvas: Canvas, drawn: DrawnPiece) -> Iterator[Notice | Question]:
    assert drawn.placing is not None
    if drawn.placing.holds_flaw:
        text = (
            "has a flaw in its group, where it moves with the piece and is not avoided. Take the flaw out of the group."
        )
        id = question_id("piece", f"flaw {drawn.name}")
        yield to_confirm(id, f'"{drawn.name}" {text}', (drawn.name,), (drawn.middle,))
    if not is_placed(drawn):
        advice = " Check its grain and its number." if drawn in canvas.own or not drawn.placing.origin else ""
        text = f"was ungrouped after it was placed, and has lost any rules of its own.{advice}"
        yield Notice(f'"{drawn.name}" {text}', drawn.middle)
    elif len(canvas.bolts) > 1:
        own, under = material_of(drawn), canvas.bolt_under(drawn)
        if under is not None and canvas.bolt_of(own) and not same_name(under, own):
            text = f"lies on the {under} bolt, but is cut from {own}. To change that, set its material."
            yield Notice(f'"{drawn.name}" {text}', drawn.middle)


def _of_a_shown_piece(
    canvas: Canvas, project: Project, drawn: DrawnPiece, piece: PatternPiece, options: Options
) -> Iterator[Notice]:
    """One that lies beside the marker, and only shows a piece of a pattern."""
    name = with_size(drawn.name, drawn.size)
    is_asked_for = options.selection and canvas.selected == {drawn}
    if is_asked_for or canvas.bolt_under(drawn):
        waiting = [cloth.material for cloth in project.cloths if cloth.waiting]
        awaits = [material for material in waiting if any(same_name(material, cut.material) for cut in piece.cuts)]
        is_ordered = piece in ordered_pieces(project.pattern(piece.id.pattern))
        if not is_ordered or len(awaits) >= len({cut.material for cut in piece.cuts}):
            way = Setting("material", awaits[0]) if is_ordered else Setting("size")
            if piece.not_cut is NotCut.LEFT_OUT:
                way = Setting("bring-back")
            yield Notice(
                Message(f'"{name}" is not in the order, and is not cut. Ask for it with ', way, "."), drawn.middle
            )
    if is_edited(drawn, next(each for each in project.pattern(piece.id.pattern).uncorrected if each.id == piece.id)):
        text = "was changed while it lay off the bolt, and the change is not used. Make it again once it is laid."
        yield Notice(f'"{name}" {text}', drawn.middle)


def is_edited(shown: DrawnPiece, stored: PatternPiece) -> bool:
    """Among other sizes and with no page round it, a piece may read otherwise, so its art must have changed too."""
    if shown.is_as_left or (shown.is_as_left is None and shown.cut_element is None):
        return False
    is_reshaped = abs(shown.outline.area / stored.outline.area - 1) > SAME_AREA
    if shown.is_as_left is None:
        return is_reshaped and stored.art.cut_line is not None
    is_restated = shown.cuts and cuts_of(shown) != stored.cuts
    return bool(is_reshaped or is_restated or piece_rules(shown.settings, f'"{shown.name}"') != stored.rules)
