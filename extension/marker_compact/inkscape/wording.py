"""In Inkscape, a message names the dialog's field and its tab."""

from marker_compact.model.message import Setting, Wording
from marker_compact.settings.row import Tab
from marker_compact.settings.table import TABLE

TABS: dict[Tab, str] = {
    "marker": "Marker",
    "cloth": "Cloth",
    "order": "Order",
    "pieces": "Pieces",
    "questions": "Questions",
    "slide": "Slide",
    "search": "Search",
}
IN_THE_WORKBENCH = ("order",)
"""Options for which the dialog has no field."""
BY_A_CLICK = 'a click in the window that "Compact Marker" or "Tighten" opens'


class DialogWording(Wording):
    types_answers = False

    def setting(self, setting: Setting) -> str:
        if setting.name == "answer":
            return "that answer, by a click when it is asked" if setting.value else BY_A_CLICK
        if setting.name in IN_THE_WORKBENCH:
            return "the workbench"
        if (row := TABLE.get(setting.name)) is None or not row.label:
            return super().setting(setting)
        field = f'"{row.label}" on the {TABS[row.tab]} tab' if row.tab else f'"{row.label}"'
        return f'"{row.choices.get(setting.value, setting.value)}" under {field}' if setting.value else field
