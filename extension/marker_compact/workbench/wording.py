"""The page's words: its units, and the names of its fields and of the sections that they are in."""

from shapely import Polygon

from marker_compact.model.message import Setting, Text, Wording, message_of
from marker_compact.model.units import format_length, tape_unit
from marker_compact.read.pieces.questions import ONE_BY_ONE
from marker_compact.settings.row import Row
from marker_compact.settings.table import TABLE
from marker_compact.svg.document import without_line_numbers
from marker_core import MarkerError
from marker_core.dragging import NoRoom

SECTIONS = {
    "first": "Cloth",
    "cloth": "More about the cloth",
    "turns": "Turning pieces",
    "search": "The search",
    "reading": "How the file is read",
}
FIRST = ("width", "length", "rotations", "spread")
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
    "add": '"Add a piece by its measures"',
    "lengthen": '"Lengthen by"',
    "cloth": '"Add a remnant"',
    "rectangle": '"Take out the perspective"',
    "cloth-rectangle": "the four rings",
    "order": '"How many to make"',
    "width": '"Cloth width"',
    "widths": '"Widths in the shop"',
    "max-plies": '"Most plies"',
    "max-garments": '"Most garments on a marker"',
    "lay-cost": '"One more lay is worth"',
    "cluster": '"Dask scheduler"',
}
"""Options for which the page has controls of its own."""
USUAL_WIDTHS = {"cm": "150 cm", "in": "60 in"}
ONE_ON_THE_PAGE = ' To settle one alone, use "This is not a piece" or "Click inside".'


def measures_of(outline: Polygon, unit: str) -> str:
    """Of its box on the page, as "30 × 62 cm"."""
    left, top, right, bottom = outline.bounds
    width, height = (format_length(round(side), tape_unit(unit)) for side in (right - left, bottom - top))
    return f"{width.split()[0]} × {height}"


def usual_width(unit: str) -> str:
    return USUAL_WIDTHS.get(tape_unit(unit), USUAL_WIDTHS["cm"])


def section_of(row: Row) -> str | None:
    """A new row of the table takes its place on the page by its group."""
    if row.name in FIRST:
        return "first"
    if not row.label or row.name in NOT_FIELDS:
        return None
    group = "reading" if row.group == "order" or row.name == "grain" else row.group
    return group if group in SECTIONS else None


class PageWording(Wording):
    nest_it = "Make the marker"
    types_answers = False

    def refusal(self, error: MarkerError) -> str:
        return self(message_of(error)) + (' Switch on "Push others".' if isinstance(error, NoRoom) else "")

    def about_shapes(self, text: Text) -> str:
        """A question or a warning, whose shapes the page shows. It shows neither a file's lines nor its roles."""
        return without_line_numbers(self(text)).replace(ONE_BY_ONE, ONE_ON_THE_PAGE)

    def setting(self, setting: Setting) -> str:
        row = TABLE.get(setting.name)
        if row is None or setting.name in NOT_FIELDS:
            return NOT_FIELDS.get(setting.name, f'"{setting.name.replace("-", " ").capitalize()}"')
        section = section_of(row)
        field = f'"{row.label}" under "{SECTIONS[section]}"' if section not in (None, "first") else f'"{row.label}"'
        return f'"{row.choice_text(setting.value)}" for {field}' if setting.value else field
