"""Hand a request to the dialog that made it."""

from dataclasses import replace

from marker_compact.inkscape.export import save_copy
from marker_compact.inkscape.export_folder import export_to_folder
from marker_compact.inkscape.fields import OTHER_VERSION, DialogFields, Reply
from marker_compact.inkscape.how_much import how_much_to_buy
from marker_compact.inkscape.kept_drawings import bring_back
from marker_compact.inkscape.marker import make_marker, run_by_its_own_rules
from marker_compact.inkscape.merging import mergeable
from marker_compact.inkscape.open_pattern import open_pattern
from marker_compact.inkscape.rules import edit_rules
from marker_compact.inkscape.update import update_marker
from marker_compact.inkscape.wording import DialogWording
from marker_compact.inkscape.workbench import open_workbench
from marker_compact.model.message import Refusal, message_of
from marker_core import MarkerError

DIALOGS = {
    "marker": make_marker,
    "as-it-is": run_by_its_own_rules,
    "update": update_marker,
    "rules": edit_rules,
    "export": save_copy,
    "export-folder": export_to_folder,
    "how-much": how_much_to_buy,
    "open": open_pattern,
    "workbench": open_workbench,
}


def answer(fields: DialogFields, drawing: bytes) -> Reply:
    brought_back = bring_back()
    reply = _reply(fields, drawing)
    return replace(reply, message="\n\n".join(filter(None, [brought_back, reply.message])))


def _reply(fields: DialogFields, drawing: bytes) -> Reply:
    dialog = fields.values.get("dialog")
    try:
        if dialog not in DIALOGS:
            raise MarkerError(OTHER_VERSION)
        reply = DIALOGS[dialog](fields, drawing)
        return replace(reply, file=mergeable(reply.file, drawing)) if reply.file and dialog != "export" else reply
    except MarkerError as error:
        # Inkscape heads its box with words that deny any error, so the outcome is spelt out.
        wording = DialogWording(error.unit if isinstance(error, Refusal) else "mm")
        outcome = "No file was saved." if dialog in ("export", "export-folder") else "Your drawing is unchanged."
        return Reply(message=f"{wording(message_of(error))}\n\n{outcome}")
