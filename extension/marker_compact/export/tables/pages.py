"""PDF pages that are filled from the top, with headings, tables and notes. Lengths are millimetres."""

import io
import math
from collections.abc import Sequence
from itertools import accumulate

from marker_compact.export.fonts import BOLD, PLAIN, draw_text, shortened, text_width
from marker_compact.export.layout.picture import BLACK, Picture, wrapped
from marker_compact.export.pdf.drawing import CLOTH, GREY, new_canvas, start_page
from marker_compact.export.pdf.picture import paint
from marker_compact.export.tables.table import Table
from marker_compact.model.cloth_tables import IMPERIAL

A4, LETTER = (210.0, 297.0), (215.9, 279.4)
MARGIN = 15.0
TITLE, HEADING, TEXT, DENSE, FOOT, SMALLEST = 7.0, 4.4, 3.4, 2.5, 2.7, 1.8
"""Font sizes. A table that is too wide is set smaller, and then its longest cells are cut short."""
LEADING, COLUMN_GAP = 1.7, 1.3
"""In font sizes."""
WIDEST_CELL, FACT_NAME, GUTTER = 45.0, 24.0, 5.0


def paper_for(unit: str) -> tuple[float, float]:
    return LETTER if unit in IMPERIAL else A4


def room_on(paper: tuple[float, float]) -> tuple[float, float]:
    return paper[0] - 2 * MARGIN, paper[1] - 2 * MARGIN


class Pages:
    def __init__(self, title: str, paper: tuple[float, float], footer: str = "", remark: str = "") -> None:
        """The `title` is the file's. Each page's foot has that or the `footer`, and opposite it the `remark`."""
        self._stream, self._paper, self._footer, self._remark = io.BytesIO(), paper, footer or title, remark
        self.canvas = new_canvas(self._stream, title)
        self.width, self.top = room_on(paper)[0], 0.0
        """`top` is where the next thing starts, above the bottom margin."""
        self._is_begun = False

    def turn(self, paper: tuple[float, float] | None = None) -> None:
        """Start a page, from now on of this paper."""
        if self._is_begun:
            self.canvas.showPage()
        self._is_begun, self._paper = True, paper or self._paper
        start_page(self.canvas, *self._paper)
        self.canvas.translate(MARGIN, MARGIN)
        self.width, self.top = room_on(self._paper)
        room = self.width - text_width(self._remark, FOOT) - 8 * FOOT
        footer = f"{shortened(self._footer, FOOT, room)}, page {self.canvas.getPageNumber()}"
        self.canvas.setFillColor(GREY)
        draw_text(self.canvas, self.width, -MARGIN / 2, footer, FOOT, align=1)
        draw_text(self.canvas, 0, -MARGIN / 2, self._remark, FOOT)

    def make_room(self, height: float) -> bool:
        """Start a new page unless so much is left of this one. Returns whether it did."""
        if is_full := self.top < min(height, room_on(self._paper)[1]):
            self.turn()
        return is_full

    def title(self, text: str) -> None:
        self.line(text, TITLE, BOLD)

    def picture(self, picture: Picture, gap: float = 0.0) -> None:
        """One that is taller than a page is shrunk to it."""
        height = min(picture.height, room_on(self._paper)[1])
        self.make_room(height)
        paint(self.canvas, picture, 0.0, self.top, height / picture.height)
        self.top -= height + gap

    def facts(self, facts: Sequence[tuple[str, str]]) -> None:
        """Names and their values, in two columns."""
        rows, half = math.ceil(len(facts) / 2), self.width / 2
        self.make_room(rows * LEADING * TEXT)
        self.canvas.setFillColor(BLACK)
        for index, (name, value) in enumerate(facts):
            x, y = index // rows * half, self.top - TEXT - LEADING * TEXT * (index % rows)
            draw_text(self.canvas, x, y, name, TEXT)
            draw_text(self.canvas, x + FACT_NAME, y, shortened(value, TEXT, half - FACT_NAME - 2, BOLD), TEXT, BOLD)
        self.top -= rows * LEADING * TEXT

    def line(self, text: str, size: float = TEXT, font: str = PLAIN) -> None:
        self.make_room(LEADING * size)
        self.canvas.setFillColor(BLACK)
        draw_text(self.canvas, 0, self.top - size, shortened(text, size, self.width, font), size, font)
        self.top -= (LEADING - 0.2) * size

    def heading(self, text: str, kept_with: float) -> None:
        self.top -= HEADING
        self.make_room(LEADING * HEADING + kept_with)
        self.line(text, HEADING, BOLD)

    def paragraph(self, text: str) -> None:
        for line in wrapped(text, TEXT, self.width):
            self.line(line)

    def table(self, table: Table, columns: int = 1) -> None:
        """Its heads are repeated on each page that it reaches, and in each of the page's `columns`."""
        pitch = (self.width + GUTTER) / columns
        size, widths = _fitted(table, pitch - GUTTER, TEXT if columns == 1 else DENSE)
        height, done = LEADING * size, 0
        if table.title:
            self.heading(table.title, kept_with=3 * height)
        while done < len(table.rows):
            self.make_room(2 * height)
            top = self.top
            count = min(max(int(top / height) - 1, 1), math.ceil((len(table.rows) - done) / columns))
            for column in range(columns):
                if rows := table.rows[done : done + count]:
                    self._block(table, rows, column * pitch, top, widths, size)
                done += count
            self.top = top - (count + 1) * height
        if table.note:
            self.top -= TEXT / 2
            self.paragraph(table.note)

    def _block(
        self, table: Table, rows: Sequence[Sequence[str]], left: float, top: float, widths: list[float], size: float
    ) -> None:
        height, padding = LEADING * size, 0.3 * COLUMN_GAP * size
        for index, cells in enumerate([table.heads, *rows]):
            y, font = top - index * height, PLAIN if index else BOLD
            if index % 2:
                self.canvas.setFillColor(CLOTH)
                self.canvas.rect(left, y - height, sum(widths), height, stroke=0, fill=1)
            self.canvas.setFillColor(BLACK)
            for column, (cell, width, end) in enumerate(zip(cells, widths, accumulate(widths), strict=True)):
                is_figure = column >= table.names
                x = left + (end - padding if is_figure else end - width + padding)
                text = shortened(cell, size, width - 2 * padding, font)
                draw_text(self.canvas, x, y - 0.7 * height, text, size, font, align=is_figure)

    def finished(self) -> bytes:
        self.canvas.showPage()
        self.canvas.save()
        return self._stream.getvalue()


def _fitted(table: Table, room: float, largest: float) -> tuple[float, list[float]]:
    """The font size, and the columns' widths."""
    widths = [
        min(max(text_width(cell, TEXT, BOLD) for cell in set(column)), WIDEST_CELL) + COLUMN_GAP * TEXT
        for column in zip(table.heads, *table.rows, strict=True)
    ]
    scale = room / sum(widths)
    return max(min(TEXT * scale, largest), SMALLEST), [width * min(scale, 1.5) for width in widths]
