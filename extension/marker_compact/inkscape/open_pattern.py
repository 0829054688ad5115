"""Extensions → Compact Marker: Open Pattern, which fills an empty document from a file of any other format."""

from collections.abc import Mapping
from dataclasses import replace

from marker_compact.canvas.stated import is_blank
from marker_compact.inkscape.fields import DialogFields, Reply
from marker_compact.inkscape.progress import Progress, watch
from marker_compact.inkscape.wording import DialogWording
from marker_compact.job.convert import Converted, convert
from marker_compact.job.files import read_drawing
from marker_compact.job.opening import ink_of
from marker_compact.job.questioning import on_drawing, until_answered
from marker_compact.model.message import Refusal, Setting, Wording, message_of
from marker_compact.model.question import Question
from marker_compact.model.sketch import PicturedQuestion
from marker_compact.read.formats.conversion import pages_read
from marker_compact.settings.options import Options
from marker_compact.settings.table import options_from_form
from marker_compact.store.picture import conversion_questions
from marker_core import MarkerError

LABELS = {
    "size": "Size",
    "pages": "Pages",
    "tiles": "Tiles in a row",
    "dpi": "Pixels to the inch",
    "answer": "Answers",
    "width": "Cloth width",
}
"""The dialog's fields, by their flags. It has none for the password: Inkscape saves every field in its preferences."""
MOST_REMARKS = 8
NO_WINDOW = (
    "No window could open to ask this. For another choice, open the file in Extensions → Compact Marker: Workbench."
)


class OpeningWording(DialogWording):
    def setting(self, setting: Setting) -> str:
        if setting.name == "password":
            return f"{Wording().setting(setting)} to the command marker-compact convert"
        if setting.name not in LABELS or setting.name == "answer":
            return super().setting(setting)
        field = f'"{LABELS[setting.name]}" in Open Pattern'
        return f'"{setting.value}" under {field}' if setting.value else field


def open_pattern(fields: DialogFields, drawing: bytes) -> Reply:
    wording = OpeningWording("cm")
    try:
        path = fields.file("file", "Pattern")
        if not is_blank(drawing):
            raise MarkerError("The pattern needs a document of its own. Choose File → New, and open it there.")
        typed = {name: fields.text(name) for name in LABELS}
        return _unlocked(read_drawing(path), options_from_form(typed, "cm", mode="check", path=path), wording)
    except MarkerError as error:
        raise MarkerError(wording(message_of(error))) from None


def _unlocked(source: bytes, options: Options, wording: OpeningWording) -> Reply:
    while True:
        try:
            return _opened(source, options, wording)
        except Refusal as refusal:
            if Setting("password") not in refusal.message.words:
                raise
            try:
                from marker_compact.inkscape.confirming import password
            except ImportError:
                raise refusal from None  # This Python has no Tk.
            is_given, typed = password(again=options.password is not None)
            if is_given is None:
                raise
        if not is_given:
            return Reply()
        options = replace(options, password=typed)


def _opened(source: bytes, options: Options, wording: OpeningWording) -> Reply:
    progress = Progress(None, wording.unit, task="Reading the pattern...")

    def on_page(done: float, total: int) -> None:
        progress.task = f"{pages_read(done, total)}..." if done < total else "Finding the pieces..."
        progress.share = done / (total + 1)

    def converted_with(answers: Mapping[str, str]) -> Converted:
        return convert(source, replace(options, answers={**options.answers, **answers}), on_page)

    converted = watch(lambda: until_answered(converted_with, _pictured, progress.ask), progress)
    if converted is None:
        return Reply()
    if not progress.could_not_ask:
        return Reply(converted.svg)  # What was left for later is on the marker's canvas, and its export waits for it.
    of_its_pages = [question for question in _open_questions(converted) if question.kind == "pages"]
    remarks = [_with_its_choice(question, wording) for question in of_its_pages[:MOST_REMARKS]]
    return Reply(converted.svg, "\n\n".join([*remarks, NO_WINDOW]) if remarks else "")


def _open_questions(converted: Converted) -> list[Question]:
    """Those that only this file can settle. Compact Marker asks the rest, once it knows the order."""
    of_the_file = conversion_questions(ink_of(converted.svg, converted.pattern))
    return [each for each in converted.pattern.questions if each.id in of_the_file and not each.answered]


def _pictured(converted: Converted) -> list[PicturedQuestion]:
    return [on_drawing(question, converted.svg, converted.pattern) for question in _open_questions(converted)]


def _with_its_choice(question: Question, wording: OpeningWording) -> str:
    return f"{wording(question.text)}\n  Taken for now: {wording(question.taken_choice.text)}"
