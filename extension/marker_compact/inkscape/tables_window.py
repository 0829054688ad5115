"""The yardage tables in a window of our own, in Tk, from which they can be saved."""

import tkinter as tk
from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate
from pathlib import Path
from tkinter import filedialog, font, ttk

from marker_compact.export.tables.table import Table
from marker_compact.inkscape.confirming import Prompt, working_root
from marker_compact.inkscape.progress.toolkit import PAPER, SCREEN_SHARE, bold_font
from marker_core import MarkerError

TITLE = "Compact Marker: cloth to buy"
STRIPE, WARNING = "#eef2f6", "#9a4506"
LEAST_WIDTH_LINES = 48
"""Wider than its buttons and the countdown beside them, so that no button moves when that ends."""
WIDEST_SHARE = 0.9
"""Of the screen. A table of more widths is scrolled."""
FIRST_PATIENCE = 300.0
"""Seconds. Its user may well have looked away while the table was worked out."""

Save = Callable[[Path], str]
"""Writes to a file or into a folder, and says what it wrote. Raises MarkerError."""


def show_tables(
    tables: Sequence[Table], notes: Sequence[str], warnings: Sequence[str], stem: Path, save: Save, save_layouts: Save
) -> bool:
    """Whether a window opened. `stem` is the path that is offered for a file, without its ending."""
    if (root := working_root()) is None:
        return False
    prompt = Prompt(root, TITLE, "The lengths to buy, by the width of the cloth:", "Close", FIRST_PATIENCE)
    outcome = ttk.Label(prompt.frame, wraplength="14c")
    outcome.pack(side="bottom", anchor="w", pady=("2m", 0))

    def make_way() -> None:
        prompt.presence.wait_anew()
        root.attributes("-topmost", False)  # It would cover the file chooser.

    def write(how: Save, path: Path) -> None:
        try:
            outcome.configure(text=how(path), foreground="")
        except MarkerError as error:
            outcome.configure(text=str(error), foreground=WARNING)

    def save_into_folder() -> None:
        make_way()
        if name := filedialog.askdirectory(
            parent=root, title="Save the layouts in", initialdir=stem.parent, mustexist=True
        ):
            write(save_layouts, Path(name))

    def save_as(format: str) -> None:
        make_way()
        name = filedialog.asksaveasfilename(
            parent=root,
            title=f"Save the table as {format.upper()}",
            initialdir=stem.parent,
            initialfile=f"{stem.name}.{format}",
            filetypes=[(format.upper(), f".{format}")],
            confirmoverwrite=False,  # Only a table of our own is replaced.
        )
        if name:
            write(save, Path(name if name.lower().endswith(f".{format}") else f"{name}.{format}"))

    for format in ("csv", "pdf"):
        prompt.add_button(f"Save as {format.upper()}...", partial(save_as, format))
    prompt.add_button("Save the layouts...", save_into_folder)
    page = TablesPage(prompt.frame)
    for table in tables:
        page.add_table(table)
    page.add_paragraphs(warnings, "warning")
    page.add_paragraphs(notes, "note")
    page.fit()
    prompt.answered()
    root.destroy()
    return True


class TablesPage:
    def __init__(self, parent: ttk.Frame) -> None:
        self.usual, self.bold = font.nametofont("TkDefaultFont", parent), bold_font(parent)
        self.line = line = self.usual.metrics("linespace")
        self.width = LEAST_WIDTH_LINES * line
        self.height = 2 * line
        self.frame = ttk.Frame(parent)
        self.frame.pack(fill="both", expand=True)
        self.frame.pack_propagate(False)
        self.text = tk.Text(self.frame, wrap="word", font=self.usual, background=PAPER, padx=line, pady=line // 2)
        self.text.configure(spacing1=line // 5, spacing3=line // 5)
        self.text.tag_configure("head", font=self.bold)
        self.text.tag_configure("stripe", background=STRIPE)
        self.text.tag_configure("warning", foreground=WARNING)

    def add_table(self, table: Table) -> None:
        rows = [[" ".join(cell.split()) for cell in row] for row in (table.heads, *table.rows)]
        widths = [max(map(self.bold.measure, column)) + 2 * self.line for column in zip(*rows, strict=True)]
        self.width = max(self.width, sum(widths) + 2 * self.line)
        columns = f"columns {self.text.index('end')}"
        self.text.tag_configure(columns, tabs=list(accumulate(widths)), wrap="none")
        self._add(table.title, "head")
        self._add("\t".join(rows[0]), columns, "head")
        for number, row in enumerate(rows[1:]):
            self._add("\t".join(row), columns, *(["stripe"] if number % 2 == 0 else []))
        self.add_paragraphs([table.note] if table.note else [], "note")
        self._add("")

    def add_paragraphs(self, paragraphs: Sequence[str], kind: str) -> None:
        for paragraph in paragraphs:
            self._add(paragraph, kind)
            self.height += self.line * (self.usual.measure(paragraph) // (self.width - 3 * self.line))

    def _add(self, words: str, *tags: str) -> None:
        self.text.insert("end", f"{words}\n", tags)
        self.height += self.line + 2 * (self.line // 5)

    def fit(self) -> None:
        """As large as what it holds, as far as the screen allows."""
        widest = round(WIDEST_SHARE * self.frame.winfo_screenwidth())
        tallest = round(SCREEN_SHARE * self.frame.winfo_screenheight())
        self.frame.configure(width=min(self.width, widest), height=min(self.height, tallest))
        down = ttk.Scrollbar(self.frame, command=self.text.yview)
        down.pack(side="right", fill="y")
        across = ttk.Scrollbar(self.frame, command=self.text.xview, orient="horizontal")
        if self.width > widest:
            across.pack(side="bottom", fill="x")
        self.text.configure(state="disabled", yscrollcommand=down.set, xscrollcommand=across.set)
        self.text.pack(fill="both", expand=True)
