"""Extensions → Compact Marker: Open Pattern, which fills an empty document from a PDF, DXF, plot or cut file."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from marker_compact.canvas.stated import is_blank
from marker_compact.inkscape.fields import DialogFields, Reply
from marker_compact.inkscape.wording import DialogWording
from marker_compact.job.convert import Converted, convert
from marker_compact.job.files import read_drawing
from marker_compact.model.message import Refusal, Setting, Wording, message_of
from marker_compact.model.question import Question
from marker_compact.settings.options import Options
from marker_compact.settings.table import options_from_form
from marker_core import MarkerError

LABELS = {"size": "Size", "pages": "Pages", "tiles": "Tiles in a row", "answer": "Answers", "width": "Cloth width"}
"""The dialog's fields, by their flags. It has none for the password: Inkscape saves every field in its preferences."""
MOST_REMARKS = 8


class OpeningWording(DialogWording):
    def setting(self, setting: Setting) -> str:
        if setting.name == "password":
            return f"{Wording().setting(setting)} to the command marker-compact convert"
        if setting.name not in LABELS:
            return super().setting(setting)
        field = f'"{LABELS[setting.name]}" in Open Pattern'
        return f'"{setting.value}" under {field}' if setting.value else field


def open_pattern(fields: DialogFields, drawing: bytes) -> Reply:
    wording = OpeningWording("cm")
    try:
        path = Path(fields.text("file"))
        if path.is_dir():  # Inkscape passes its extension's folder for an empty field.
            raise MarkerError('Choose the file under "Pattern", and apply again.')
        if not is_blank(drawing):
            raise MarkerError("The pattern needs a document of its own. Choose File → New, and open it there.")
        typed = {name: fields.text(name) for name in LABELS}
        converted = _converted(read_drawing(path), options_from_form(typed, "cm", mode="check", path=path))
    except MarkerError as error:
        raise MarkerError(wording(message_of(error))) from None
    return Reply(converted.svg, _remarks(converted, wording)) if converted else Reply()


def _converted(source: bytes, options: Options) -> Converted | None:
    """None if the user cancels."""
    try:
        from marker_compact.inkscape.opening_window import OpeningWindow
        from marker_compact.inkscape.progress.toolkit import BrokenTk, open_root
    except ImportError:
        return convert(source, options)  # This Python has no Tk.
    try:
        root = open_root()
    except BrokenTk:
        root = None  # The marker's own run says so.
    if root is None:
        return convert(source, options)
    with OpeningWindow(root) as window:
        while True:
            try:
                return window.showing_pages(partial(convert, source, options))
            except Refusal as refusal:
                if Setting("password") not in refusal.message.words:
                    raise
            if (password := window.ask_password(again=options.password is not None)) is None:
                return None
            options = replace(options, password=password)


def _remarks(converted: Converted, wording: OpeningWording) -> str:
    """What only this dialog can settle. Compact Marker says the rest, once it knows the order."""
    asked = [each for each in converted.pattern.questions if each.kind == "pages" and not each.answered]
    return "\n\n".join(_with_choices(question, wording) for question in asked[:MOST_REMARKS])


def _with_choices(question: Question, wording: OpeningWording) -> str:
    lines = [wording(question.text)]
    for choice in question.choices:
        way = "This was done" if choice.id == question.taken else f"{question.id}={choice.id}"
        lines.append(f"  {way}: {wording(choice.text)}")
    return "\n".join([*lines, f'For another choice, undo, and open the file again with it under "{LABELS["answer"]}".'])
