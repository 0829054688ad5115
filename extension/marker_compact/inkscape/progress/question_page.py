"""One open question beside its picture, in Tk, with its choices and the ways on."""

import math
import time
import tkinter as tk
from collections.abc import Callable
from tkinter import ttk

from marker_compact.inkscape.progress.sketch_view import SketchView
from marker_compact.inkscape.progress.state import Progress
from marker_compact.inkscape.progress.toolkit import Presence, bold_font
from marker_compact.inkscape.wording import DialogWording
from marker_compact.model.sketch import PicturedQuestion
from marker_compact.svg.document import without_line_numbers

TEXT_LINES = 22
"""The width of the words, in heights of a line."""
CHOICES_IN_A_COLUMN = 10
LONGEST_TEXT = 900
"""Letters. With more, the choices would be pushed off a small screen."""
DOUBLE_CLICK_SECONDS = 0.4
"""A click so soon after a question appears was meant for the one before it."""
HOW_TO_LOOK = "The mouse wheel zooms the picture, and a drag moves it."
NEEDS_ITS_FILE = "For another choice, open the pattern's own file again with Open Pattern, which asks this too."


class QuestionPage(ttk.Frame):
    title = "Compact Marker: a question"

    def __init__(self, root: tk.Tk, progress: Progress, presence: Presence, line: int) -> None:
        super().__init__(root, padding=line * 2 // 3)
        self.progress, self.interview, self.presence, self.line = progress, progress.interview, presence, line
        self.shown: PicturedQuestion | None = None
        self.shown_at = 0.0
        self.choice = tk.StringVar(self)
        self.bold = bold_font(self)
        ttk.Style(self).configure("Choice.TRadiobutton", wraplength=(TEXT_LINES - 2) * line, padding=line // 5)

        buttons = ttk.Frame(self)
        buttons.pack(side="bottom", fill="x")
        ttk.Button(buttons, text="Cancel", command=progress.cancel).pack(side="left")
        self.later = self._button(buttons, "Leave the rest for later", self.interview.leave_the_rest, "left")
        self.accept = self._button(buttons, "Accept all the rest as taken", self.interview.accept_the_rest, "left")
        self.usual = self._button(buttons, "Next", self.interview.go_on, "right")
        self.back = self._button(buttons, "Back", self.interview.go_back, "right")
        self.usual["default"] = "active"
        self.hint = ttk.Label(self)
        self.hint.pack(side="bottom", anchor="w", pady=line // 2)

        words = ttk.Frame(self)
        words.pack(side="right", fill="y", padx=(line, 0))
        ttk.Frame(words, width=TEXT_LINES * line).pack()
        self.heading = ttk.Label(words, font=self.bold)
        self.heading.pack(anchor="w")
        self.text = ttk.Label(words, wraplength=TEXT_LINES * line)
        self.text.pack(anchor="w", pady=line // 2)
        self.choices = ttk.Frame(words)
        self.choices.pack(fill="x", padx=(line // 2, 0))
        self.remark = ttk.Label(words, wraplength=TEXT_LINES * line)
        self.remark.pack(anchor="w", pady=line // 2)
        self.picture = SketchView(self, line)
        self.picture.pack(fill="both", expand=True)

    def _button(self, row: ttk.Frame, text: str, act: Callable[[], None], side: str) -> ttk.Button:
        def pressed() -> None:
            if self.shown is self.interview.current and time.monotonic() > self.shown_at + DOUBLE_CLICK_SECONDS:
                self.interview.choose(self.choice.get())
                act()
                self.refresh()

        button = ttk.Button(row, text=text, command=pressed)
        button.pack_configure({"side": side}, padx=(self.line // 2, 0))
        return button

    def refresh(self) -> None:
        if self.interview.current and not self.presence.seconds_left:
            self.interview.leave_the_rest()
        current = self.interview.current
        if current and current is not self.shown:
            self._show(current)
        self.shown = current
        for button in (self.later, self.accept, self.usual):
            button["state"] = "normal" if current else "disabled"
        self.back["state"] = "normal" if current and self.interview.passed else "disabled"
        if current is None:
            self.hint["text"] = "Going on..."
        elif self.presence.is_seen:
            self.hint["text"] = HOW_TO_LOOK
        else:
            seconds = self.presence.seconds_left
            self.hint["text"] = f"Move the mouse here to answer. Otherwise the questions are left open in {seconds} s."

    def _show(self, pictured: PicturedQuestion) -> None:
        question, passed, left = pictured.question, len(self.interview.passed), len(self.interview.waiting)
        self.shown_at = time.monotonic()
        self.heading["text"] = f"Question {passed + 1} of {passed + left}"
        wording = DialogWording(pictured.unit or self.progress.unit)
        text = without_line_numbers(wording(question.text))
        self.text["text"] = (
            text if len(text) < LONGEST_TEXT else f"{text[: LONGEST_TEXT // 2]} ... {text[-LONGEST_TEXT // 2 :]}"
        )
        self.remark["text"] = NEEDS_ITS_FILE if pictured.needs_its_file else ""
        self.usual["text"] = "Next" if left > 1 else "Done"
        self.choice.set(self.interview.choice_for(pictured))
        for old in self.choices.winfo_children():
            old.destroy()
        rows = math.ceil(len(question.choices) / math.ceil(len(question.choices) / CHOICES_IN_A_COLUMN))
        for number, choice in enumerate(question.choices):
            words = wording(choice.text) + " (taken for now)" * (choice.id == question.taken)
            button = ttk.Radiobutton(
                self.choices, text=words, value=choice.id, variable=self.choice, style="Choice.TRadiobutton"
            )
            if pictured.needs_its_file and choice.id != question.taken:
                button["state"] = "disabled"
            button.grid(row=number % rows, column=number // rows, sticky="we")
        self.picture.show(pictured)
