"""Opening a file, going on with earlier work, and going back and forth in its history."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

from marker_compact import edits
from marker_compact.model.mends import Mends
from marker_compact.model.message import Setting, message_of
from marker_compact.model.units import MM_PER_UNIT
from marker_compact.read.formats import Decoded, decoded, svg_of
from marker_compact.settings.options import Options
from marker_compact.store.picture import without_view
from marker_compact.workbench.bench import Bench, Lacking, Waiting
from marker_compact.workbench.fields import OF_A_PATTERN, OF_A_PDF, row_named, typed_value
from marker_compact.workbench.history import Drawing, File, History, Source, Version, digest
from marker_compact.workbench.recovery import Work
from marker_compact.workbench.values import Values
from marker_core import MarkerError

PASSWORD = "password"


def greet(bench: Bench, values: Values) -> None:
    """A page has come. Its unit holds unless the drawing has one, and it is here to follow the first reading."""
    if values.text("unit") in MM_PER_UNIT:
        bench.local_unit = values.text("unit")
    if bench.given_file:
        open_file(bench, bench.given_file)


def take_grade_rules(bench: Bench, file: File, _: str) -> None:
    bench.grade_rules = file.data


def with_grade_rules(bench: Bench, file: File) -> File:
    file, bench.grade_rules = replace(file, grade_rules=bench.grade_rules), None
    return file


def open_file(bench: Bench, file: File, _: str = "") -> None:
    file = with_grade_rules(bench, file)
    subject = _subject(file)

    def begin(bench: Bench, source: Source) -> None:
        bench.start(History((_first_version(bench, source),)), subject)
        bench.first_file = file
        if bench.accepting:
            accept(bench)

    for work in (work for work in bench.recovery.unsaved() if work.subject == subject):
        with suppress(MarkerError):
            _take_up(bench, work)
            bench.first_file = file
            return
    asking_for_more(bench, Source(file), begin)


def asking_for_more(
    bench: Bench, source: Source, use: Callable[[Bench, Source], None], asked: tuple[str, ...] = (PASSWORD, *OF_A_PDF)
) -> None:
    """Use a file. If it is refused for want of one of the `asked` settings, it waits until the page gives that."""
    try:
        use(bench, source)
    except MarkerError as error:
        for word in message_of(error).words:
            if isinstance(word, Setting) and word.name in asked:
                bench.waiting = Waiting(source, use)
                raise Lacking(error, word.name) from None
        raise


def open_with(bench: Bench, values: Values) -> None:
    """The file that waits, with what it lacked."""
    if (waiting := bench.waiting) is None:
        raise MarkerError("No file is waiting. Open it again.")
    name, text, source, bench.waiting = values.text("name"), values.text("text"), waiting.source, None
    if name == PASSWORD:
        bench.passwords[source.file.digest] = text
    else:
        row = row_named(name, {each: OF_A_PATTERN[each] for each in OF_A_PDF})
        source = replace(source, **{row.key: typed_value(row, text, bench.unit)})
    asking_for_more(bench, source, waiting.use)


def decoded_file(
    bench: Bench, source: Source, answers: Mapping[str, str] | None = None, mends: Mends | None = None
) -> Decoded | bytes:
    file = source.file

    def on_page(done: float, total: int) -> None:
        bench.activity.say(f"Reading {file.name}", done / max(total, 1))

    bench.activity.begin(f"Reading {file.name}")
    options = Options(
        path=file.path,
        grade_rules=file.grade_rules,
        password=bench.passwords.get(file.digest),
        pages=source.pages,
        tiles=source.tiles,
        dpi=source.dpi,
        rectangle=source.rectangle,
        answers=answers or {},
        mends=mends or Mends(),
    )
    return decoded(file.data, options, on_page)


def accept(bench: Bench, values: Values | None = None) -> None:
    """Answer each open question with the choice that was taken, which leaves the marker as it is."""
    taken = {id: question.taken for id, question in bench.shown.questions.items() if not question.answered}
    bench.edit("Accept", edits.Answer(taken))


def resume(bench: Bench, values: Values) -> None:
    work = next((work for work in bench.recovery.unsaved() if work.id == values.text("id")), None)
    if work is None:
        raise MarkerError("That work is no longer kept. Open its file again.")
    _take_up(bench, work)


def start_over(bench: Bench, values: Values) -> None:
    """It is a change like any other, so a slip can be undone."""

    def go_back_to(first: Version) -> None:
        bench.change("Start over", first.project, drawing=first.drawing, sources=first.sources)
        bench.resumed = False

    if bench.first_file:
        asking_for_more(bench, Source(bench.first_file), lambda _, source: go_back_to(_first_version(bench, source)))
    elif bench.history:
        go_back_to(bench.history.versions[0])


def undo(bench: Bench, values: Values) -> None:
    if bench.history:
        bench.go_to(bench.history.moved(-1))


def redo(bench: Bench, values: Values) -> None:
    if bench.history:
        bench.go_to(bench.history.moved(1))


def _subject(file: File) -> str:
    with suppress(MarkerError):
        return digest(without_view(file.data))
    return digest(file.data + (file.grade_rules or b""))


def _first_version(bench: Bench, source: Source) -> Version:
    found = decoded_file(bench, source)
    drawing = Drawing.of(File(source.file.name, svg_of(found)), bench.unit, found)
    project = drawing.opened.project
    is_converted = drawing.file.data != source.file.data and len(project.patterns) == 1
    return Version(project, drawing, {project.patterns[0].id: source} if is_converted else {})


def _take_up(bench: Bench, work: Work) -> None:
    bench.activity.begin(f"Reading {work.name}")
    history, bench.search = bench.recovery.load(work)
    bench.start(history, work.subject, replaces=work.id)
