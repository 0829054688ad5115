"""A window of our own, in Tk, that asks before a marker which is not ready is saved for a cutter."""

import tkinter as tk
from collections.abc import Sequence
from tkinter import font, ttk

from marker_compact.inkscape.progress.toolkit import BrokenTk, open_root

TITLE = "Compact Marker: before you cut"
PATIENCE_MS = 300_000
"""Inkscape may be in batch mode, with nobody to answer. The answer is then no."""
COLUMNS, MOST_ROWS = 72, 18


def confirmed(lead: str, reasons: Sequence[str], yes: str) -> bool | None:
    """None if there was no window, or no answer."""
    try:
        root = open_root()
    except BrokenTk:
        return None
    if root is None:
        return None
    answers: list[bool | None] = []

    def answer(given: bool | None) -> None:
        answers.append(given)
        root.destroy()

    root.title(TITLE)
    if root.tk.call("tk", "windowingsystem") == "x11":
        ttk.Style().theme_use("clam")
    frame = ttk.Frame(root, padding="4m")
    frame.pack(fill="both", expand=True)
    ttk.Label(frame, text=lead).pack(anchor="w", pady=(0, "2m"))
    buttons = ttk.Frame(frame)
    buttons.pack(side="bottom", fill="x", pady=("3m", 0))
    ttk.Button(buttons, text=yes, underline=0, command=lambda: answer(True)).pack(side="right")
    ttk.Button(buttons, text="Cancel", command=lambda: answer(False)).pack(side="right", padx="2m")
    _add_text(frame, reasons)

    root.bind(f"<Alt-{yes[0].lower()}>", lambda _: answer(True))
    root.bind("<Escape>", lambda _: answer(False))
    root.protocol("WM_DELETE_WINDOW", lambda: answer(False))
    root.after(PATIENCE_MS, lambda: answer(None))
    root.attributes("-topmost", True)
    root.eval("tk::PlaceWindow . center")
    root.mainloop()
    return answers[0] if answers else None


def _add_text(frame: ttk.Frame, paragraphs: Sequence[str]) -> None:
    rows = sum(len(line) // COLUMNS + 1 for paragraph in paragraphs for line in [*paragraph.splitlines(), ""])
    usual = font.nametofont("TkDefaultFont")
    text = tk.Text(frame, width=COLUMNS, height=min(rows, MOST_ROWS), wrap="word", font=usual, padx="2m", pady="2m")
    text.insert("end", "\n\n".join(paragraphs))
    bar = ttk.Scrollbar(frame, command=text.yview)
    text.configure(state="disabled", yscrollcommand=bar.set)
    bar.pack(side="right", fill="y")
    text.pack(fill="both", expand=True)
