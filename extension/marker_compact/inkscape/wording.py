"""In Inkscape, a message names the dialog's field and its tab."""

from marker_compact.model.message import Refusal, Setting, Wording
from marker_compact.settings.row import Tab
from marker_compact.settings.table import TABLE

TABS: dict[Tab, str] = {
    "marker": "Marker",
    "cloth": "Cloth",
    "order": "Order",
    "pieces": "Pieces",
    "more": "More",
}
ON_EVERY_TAB = "Job on every tab"
"""The label of the parameter `mode`."""
IN_THE_WORKBENCH = ("order", "add", "bring-back", "rectangle")
"""Options for which the dialog has no field."""
BY_A_CLICK = 'a click in the window that "Compact Marker" or "Tighten" opens'


class DialogWording(Wording):
    types_answers = False

    def setting(self, setting: Setting) -> str:
        if setting.name == "answer":
            return "this answer in the question window" if setting.value else BY_A_CLICK
        if setting.name in IN_THE_WORKBENCH:
            return "the workbench"
        if (row := TABLE.get(setting.name)) is None or not row.label:
            return super().setting(setting)
        field = f'"{row.label}" on the {TABS[row.tab]} tab' if row.tab else f'"{row.label}"'
        return f'"{row.choice_text(setting.value)}" under {field}' if setting.value else field


class WindowlessWording(DialogWording):
    cannot_ask = (
        "No window could open to ask the questions, as the engine's Python has no working Tk. "
        "To answer them by a click, choose Extensions → Compact Marker: Workbench."
    )


def without_overwrite(refusal: Refusal, way_out: str) -> Refusal:
    """The guard's refusal to replace a file, with a way out that a dialog has."""
    if Setting("overwrite") not in refusal.message.words:
        return refusal
    cause, _, _ = str(refusal).rpartition(". ")
    return Refusal(f"{cause}. {way_out}")
