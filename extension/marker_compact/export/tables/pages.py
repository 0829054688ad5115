"""PDF pages that are filled from the top, with headings, tables and notes. Lengths are millimetres."""

import io
from collections.abc import Sequence

from reportlab.pdfgen.canvas import Canvas

from marker_compact.export.lettering import one_line
from marker_compact.export.pdf.drawing import CLOTH, GREY, start_page
from marker_compact.export.pdf.fonts import BOLD, PLAIN, draw_text, shortened, text_width
from marker_compact.export.tables.table import Table

A4, LETTER = (210.0, 297.0), (215.9, 279.4)
MARGIN = 15.0
TITLE, HEADING, TEXT, SMALLEST = 7.0, 4.4, 3.4, 1.8
"""Font sizes. A table that is too wide is set smaller, and then its longest cells are cut short."""
LEADING, COLUMN_GAP = 1.7, 1.3
"""In font sizes."""
WIDEST_CELL = 45.0
BLACK = "#000000"


class Pages:
    def __init__(self, title: str, paper: tuple[float, float]) -> None:
        self._stream, self._paper, self._title = io.BytesIO(), paper, one_line(title)
        self.canvas = Canvas(self._stream, pageCompression=1)
        self.canvas.setTitle(self._title)
        self.canvas.setCreator("Compact Marker")
        self.canvas.setAuthor("")
        self.canvas.setSubject("")
        self.width = paper[0] - 2 * MARGIN
        self._start_page()
        self.line(title, TITLE, BOLD)

    def _start_page(self) -> None:
        start_page(self.canvas, *self._paper)
        self.canvas.translate(MARGIN, MARGIN)
        self.top = self._paper[1] - 2 * MARGIN
        """Where the next thing starts, above the bottom margin."""
        footer = f"{shortened(self._title, TEXT, self.width)}, page {self.canvas.getPageNumber()}"
        self.canvas.setFillColor(GREY)
        draw_text(self.canvas, self.width, -MARGIN / 2, footer, 0.8 * TEXT, align=1)

    def make_room(self, height: float) -> bool:
        """Start a new page unless so much is left of this one. Returns whether it did."""
        if is_full := self.top < height:
            self.canvas.showPage()
            self._start_page()
        return is_full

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
        words: list[str] = []
        for word in text.split():
            if words and text_width(" ".join([*words, word]), TEXT) > self.width:
                self.line(" ".join(words))
                words = []
            words.append(word)
        self.line(" ".join(words))

    def table(self, table: Table) -> None:
        """Its heads are repeated on each page that it reaches."""
        size, widths = self._fitted(table)
        if table.title:
            self.heading(table.title, kept_with=3 * LEADING * size)
        self._row(table.heads, widths, table.names, size, BOLD)
        for index, row in enumerate(table.rows):
            if self.make_room(LEADING * size):
                self._row(table.heads, widths, table.names, size, BOLD)
            if index % 2 == 0:
                self.canvas.setFillColor(CLOTH)
                self.canvas.rect(0, self.top - LEADING * size, sum(widths), LEADING * size, stroke=0, fill=1)
            self._row(row, widths, table.names, size, PLAIN)
        if table.note:
            self.top -= TEXT / 2
            self.paragraph(table.note)

    def _fitted(self, table: Table) -> tuple[float, list[float]]:
        """The font size, and the columns' widths."""
        widths = [
            min(max(text_width(cell, TEXT, BOLD) for cell in column), WIDEST_CELL) + COLUMN_GAP * TEXT
            for column in zip(table.heads, *table.rows, strict=True)
        ]
        scale = self.width / sum(widths)
        return max(TEXT * min(scale, 1), SMALLEST), [width * min(scale, 1.5) for width in widths]

    def _row(self, cells: Sequence[str], widths: Sequence[float], names: int, size: float, font: str) -> None:
        self.canvas.setFillColor(BLACK)
        left, padding = 0.0, 0.3 * COLUMN_GAP * size
        for column, (cell, width) in enumerate(zip(cells, widths, strict=True)):
            is_figure = column >= names
            x = left + width - padding if is_figure else left + padding
            text = shortened(cell, size, width - 2 * padding, font)
            draw_text(self.canvas, x, self.top - 0.7 * LEADING * size, text, size, font, align=is_figure)
            left += width
        self.top -= LEADING * size

    def finished(self) -> bytes:
        self.canvas.showPage()
        self.canvas.save()
        return self._stream.getvalue()
