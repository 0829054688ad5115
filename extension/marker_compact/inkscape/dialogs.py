"""Hand a request to the dialog that made it."""

from marker_compact.inkscape.export import save_copy
from marker_compact.inkscape.fields import Fields, Reply
from marker_compact.inkscape.marker import make_marker
from marker_compact.inkscape.rules import edit_rules
from marker_core import MarkerError

DIALOGS = {"marker": make_marker, "rules": edit_rules, "export": save_copy}


def answer(fields: Fields, drawing: bytes) -> Reply:
    try:
        return DIALOGS[fields.text("dialog") or "marker"](fields, drawing)
    except MarkerError as error:
        return Reply(message=str(error))
