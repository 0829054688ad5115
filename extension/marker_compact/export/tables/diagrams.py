"""Layouts for a pattern's booklet: a diagram for each length in a yardage table."""

from dataclasses import dataclass

from marker_compact.export.layout.pages import Heading, Layout
from marker_compact.export.layout.picture import Picture
from marker_compact.export.layout.svg import svg_of
from marker_compact.export.tables.yardage import nap_words, shop_length, shop_width
from marker_compact.model.cloth_tables import YardageRow, listed

ROOMS = ((180.0, 120.0), (180.0, 155.0), (180.0, 235.0))
"""From half a page to a whole one, of A4 and of Letter alike."""
GAP, REMARK = 6.0, 2.7


@dataclass(frozen=True)
class Diagram:
    row: YardageRow
    title: str
    pictures: list[Picture]
    """One, unless it takes more than a page."""

    @classmethod
    def of(cls, row: YardageRow, name: str, unit: str) -> "Diagram":
        """`name` is the pattern's. The row has a marker."""
        assert row.layout is not None
        whose = listed(row.garments) if row.of_several_patterns else _garments(row, name)
        about = f"{row.material}, {shop_width(row.width, unit)} wide, {nap_words(row.one_way)}"
        heading = Heading(whose, [f"{about[:1].upper()}{about[1:]}. Buy {shop_length(row, unit)}."])
        return cls(row, f"{whose}: {about}", Layout(row.layout, unit).compact(heading, ROOMS))

    def as_svg(self, remark: str) -> bytes:
        whole = Picture()
        for number, picture in enumerate(self.pictures):
            whole.add_below(picture, GAP if number else 0.0)
        whole.add_paragraph(remark, REMARK)
        return svg_of(whole, self.title)


def _garments(row: YardageRow, name: str) -> str:
    count = sum(row.garments.values())
    facts = [name, f"size {row.size}" if row.size else "", f"{count} garments" if count > 1 else ""]
    return ", ".join(filter(None, facts))
