"""The ways to make a marker fit, each with its picture, in a window of our own."""

import tkinter as tk
from collections.abc import Sequence
from functools import partial
from tkinter import ttk

from marker_compact.inkscape.confirming import Prompt, working_root
from marker_compact.inkscape.progress.toolkit import PAPER, SCREEN_SHARE, bold_font
from marker_compact.inkscape.progress.window import PIECE_COLOURS, draw_marker
from marker_compact.job.fitting.ways import Way
from marker_compact.model.message import Wording
from marker_compact.model.summary import does_it_fit

TITLE = "Compact Marker: ways to make it fit"
PATIENCE = 60.0
"""Seconds. Its user has waited for the marker and for the ways, and may have looked away."""
ABREAST = 3
PICTURE_LINES = 17, 11


def chosen_way(lead: str, ways: Sequence[Way], wording: Wording) -> Way | None:
    """None if there was no window, or if its user keeps the marker as it is."""
    if (root := working_root()) is None:
        return None
    prompt, chosen = Prompt(root, TITLE, lead, "Keep it as it is", PATIENCE), []

    def take(way: Way, *_: object) -> None:
        chosen.append(way)
        prompt.yes.invoke()

    cards, bold = ttk.Frame(prompt.frame), bold_font(root)
    cards.pack(fill="both", expand=True)
    line, rows = bold.metrics("linespace"), -(-len(ways) // ABREAST)
    width, height = (lines * line for lines in PICTURE_LINES)
    height = min(height, round(SCREEN_SHARE * root.winfo_screenheight() / rows) - 4 * line)
    end = max(way.report.end_of_cloth or way.report.length for way in ways)
    scale = min((width - line) / end, (height - line) / max(way.report.marker.bolt.width for way in ways))
    for number, way in enumerate(ways):
        card = ttk.Frame(cards, padding="2m")
        card.grid(row=number // ABREAST, column=number % ABREAST, sticky="nsew")
        picture = tk.Canvas(card, width=width, height=height, background=PAPER, cursor="hand2")
        picture.pack()
        picture.bind("<Button-1>", partial(take, way))
        marker = way.report.marker
        corner = (width - scale * end) / 2, line / 2
        draw_marker(picture, marker, corner, scale, PIECE_COLOURS[0], way.report.end_of_cloth or marker.length)
        ttk.Label(card, text=does_it_fit(way.report, wording.unit), font=bold).pack(anchor="w", pady=("1m", 0))
        ttk.Label(card, text=wording(way.text), wraplength=width).pack(anchor="w")
        button = ttk.Button(card, text=f"Take way {number + 1}", underline=9, command=partial(take, way))
        button.pack(side="bottom", anchor="w", pady=("1m", 0))
        root.bind(f"<Key-{number + 1}>", partial(take, way))
    prompt.answered()
    root.destroy()
    return chosen[0] if chosen else None
