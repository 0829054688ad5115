"""What becomes of the pieces in the drawing that are on no marker."""

from collections.abc import Sequence

from marker_compact.model.message import Message, Setting
from marker_compact.model.order import MaterialOrder, Uncut
from marker_compact.model.pattern import DrawnPiece, Notice, Origin
from marker_compact.model.question import question_id
from marker_compact.model.record import NO_SIZE, Drawing, PieceId
from marker_compact.model.rules import same_name
from marker_compact.model.summary import with_size
from marker_compact.order.bolt_frame import bolt_under, drawn_frames
from marker_compact.order.laid import Laid
from marker_compact.order.lines import cut_list
from marker_compact.order.pattern_order import PatternOrder
from marker_compact.order.sources import is_stored
from marker_compact.settings.options import Options

SAME_AREA = 1e-3
STATED = ("quantity", "pair", "fold", "bias", "cuts", "material", "rotations", "flip", "tilt")


def left_off(
    drawing: Drawing,
    patterns: Sequence[PatternOrder],
    materials: Sequence[MaterialOrder],
    laid: Sequence[Laid],
    waiting: Sequence[str],
    options: Options,
) -> tuple[tuple[Uncut, ...], tuple[DrawnPiece, ...], list[Notice]]:
    """Those that stay beside the marker, those that go, and warnings."""
    pieces = [each for material in materials for each in material.pieces]
    used, placed = {each.drawn for each in pieces}, {each.drawn for each in laid}
    cut = {each.wanted.drawn for each in pieces}
    stored = {
        (wanted.reading.source.id, wanted.reading.ids[drawn]): (wanted, drawn)
        for wanted in patterns
        for drawn in wanted.reading.every_size
    }
    own, frames = patterns[-1].reading, drawn_frames(drawing.pattern.bolts)
    uncut, dropped, notices = [], [], []
    for drawn in (drawn for drawn in drawing.pattern.every_piece if drawn not in used):
        key: tuple[str, PieceId] | None = (own.source.id, own.ids[drawn]) if own.is_drawing else None
        if drawn.stored_as and is_stored(drawn, drawing.record.sources):
            key = drawn.stored_as.source, (drawn.stored_as.key, drawn.size or NO_SIZE)
        wanted, original = stored.get(key, (None, None)) if key else (None, None)
        if drawn in placed or (original is not drawn and original in cut):
            dropped.append(drawn)
        elif key and wanted and original:
            listed = (line.material for line in cut_list(original, wanted.reading) if wanted.garments.get(original))
            awaits = tuple(dict.fromkeys(name for name in listed if any(same_name(name, each) for each in waiting)))
            uncut.append(Uncut(drawn, Origin(key[0], key[1][0]), awaits))
            is_asked_for = options.selection and drawn in drawing.pattern.pieces and len(drawing.pattern.pieces) == 1
            if original is not drawn and (is_asked_for or bolt_under(drawn.outline, frames)):
                notices.append(_only_shown(drawn, awaits))
        else:
            uncut.append(Uncut(drawn, drawn.stored_as if is_stored(drawn, drawing.record.sources) else None))
            if options.keeps_arrangement and drawn in drawing.pattern.pieces and not uncut[-1].origin:
                text = f'"{drawn.name}" is not on a bolt, and is left out. Nest to bring it in.'
                notices.append(Notice(text, drawn.middle, question_id("piece", f"off bolt {drawn.name}")))
        if original is not None and drawn not in placed and _is_edited(drawn, original):
            text = "was changed while it lay off the bolt, and the change is not used. Make it again once it is laid."
            notices.append(Notice(f'"{with_size(drawn.name, drawn.size)}" {text}', drawn.middle))
    return tuple(uncut), tuple(dropped), notices


def _only_shown(drawn: DrawnPiece, awaits: Sequence[str]) -> Notice:
    way = Setting("material", awaits[0]) if awaits else Setting("size")
    text = Message(
        f'"{with_size(drawn.name, drawn.size)}" is not in the order, and is not cut. Ask for it with ', way, "."
    )
    return Notice(text, drawn.middle)


def _is_edited(shown: DrawnPiece, stored: DrawnPiece) -> bool:
    is_reshaped = abs(shown.outline.area / stored.outline.area - 1) > SAME_AREA
    return is_reshaped or any(shown.settings.get(name) != stored.settings.get(name) for name in STATED)
