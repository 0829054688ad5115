"""In the workbench, a message names the field on the page, and the section that it is in."""

from marker_compact.model.message import Setting, Wording
from marker_compact.settings.row import Row
from marker_compact.settings.table import TABLE

SECTIONS = {
    "first": "Cloth",
    "cloth": "More about the cloth",
    "turns": "Turning pieces",
    "search": "The search",
    "reading": "How the file is read",
}
FIRST = ("width", "rotations", "spread")
"""What a first marker needs."""
NOT_FIELDS = {
    "size": '"How many to make"',
    "copies": '"How many to make"',
    "accept": '"Accept and export"',
    "answer": "the answer to its question",
    "folded": '"Cloth lies"',
    "material": "its tab",
    "password": "the password",
    "force": '"Export it as it is"',
    "cloth": '"Add a remnant"',
    "order": '"How many to make"',
}
"""Options for which the page has controls of its own."""


def section_of(row: Row) -> str | None:
    """A new row of the table takes its place on the page by its group."""
    if not row.label or row.name in NOT_FIELDS:
        return None
    if row.name in FIRST:
        return "first"
    group = "reading" if row.group == "order" else row.group
    return group if group in SECTIONS else None


class PageWording(Wording):
    def setting(self, setting: Setting) -> str:
        row = TABLE.get(setting.name)
        if row is None or setting.name in NOT_FIELDS:
            return NOT_FIELDS.get(setting.name, f'"{setting.name.replace("-", " ").capitalize()}"')
        section = section_of(row)
        field = f'"{row.label}" under "{SECTIONS[section]}"' if section not in (None, "first") else f'"{row.label}"'
        return f'"{row.choices.get(setting.value, setting.value)}" for {field}' if setting.value else field
