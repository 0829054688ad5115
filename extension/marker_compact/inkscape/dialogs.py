"""Hand a request to the dialog that made it."""

from marker_compact.inkscape.export import save_copy
from marker_compact.inkscape.fields import Fields, Reply
from marker_compact.inkscape.marker import make_marker
from marker_compact.inkscape.rules import edit_rules
from marker_compact.inkscape.wording import in_dialog_words
from marker_core import MarkerError

DIALOGS = {"marker": make_marker, "rules": edit_rules, "export": save_copy}


def answer(fields: Fields, drawing: bytes) -> Reply:
    dialog = fields.text("dialog") or "marker"
    try:
        return DIALOGS[dialog](fields, drawing)
    except MarkerError as error:
        # Inkscape heads its box with words that deny any error, so the outcome is spelt out.
        outcome = "No file was saved." if dialog == "export" else "Your drawing is unchanged."
        return Reply(message=f"{in_dialog_words(str(error))}\n\n{outcome}")
