"""Opening a file, going on with earlier work, and going back and forth in its history."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from marker_compact.model.units import MM_PER_UNIT
from marker_compact.read.formats import as_svg
from marker_compact.settings.options import Options
from marker_compact.store.picture import without_view
from marker_compact.workbench.bench import Bench
from marker_compact.workbench.history import File, History, Version, digest
from marker_compact.workbench.recovery import Work
from marker_compact.workbench.values import Values
from marker_core import MarkerError


def greet(bench: Bench, values: Values) -> None:
    """A page has come. Its unit holds unless the drawing has one, and it is here to follow the first reading."""
    if bench.unit is None and values.text("unit") in MM_PER_UNIT:
        bench.unit = values.text("unit")
    if bench.waiting_file and bench.history is None:
        open_file(bench, bench.waiting_file)


def take_grade_rules(bench: Bench, file: File) -> None:
    bench.grade_rules = file.data


def open_file(bench: Bench, file: File) -> None:
    file = replace(file, grade_rules=bench.grade_rules)
    bench.password = bench.grade_rules = None
    subject = _subject(file)
    for work in (work for work in bench.recovery.unsaved() if work.subject == subject):
        with suppress(MarkerError):
            _take_up(bench, work)
            bench.first_file = file
            return
    _begin(bench, file, {})


def open_with(bench: Bench, values: Values) -> None:
    """The file that was refused, with what it wanted."""
    if bench.waiting_file is None:
        raise MarkerError("No file is waiting. Open it again.")
    settings = values.texts("settings")
    bench.password = settings.pop("password", bench.password)
    _begin(bench, bench.waiting_file, settings)


def resume(bench: Bench, values: Values) -> None:
    work = next((work for work in bench.recovery.unsaved() if work.id == values.text("id")), None)
    if work is None:
        raise MarkerError("That work is no longer kept. Open its file again.")
    _take_up(bench, work)


def start_over(bench: Bench, values: Values) -> None:
    """It is a change like any other, so a slip can be undone."""
    assert bench.now and bench.history
    first = _first_version(bench, bench.first_file, {}) if bench.first_file else bench.history.versions[0]
    bench.change("Start over", first)
    bench.resumed = False


def undo(bench: Bench, values: Values) -> None:
    if bench.history:
        bench.go_to(bench.history.moved(-1))


def redo(bench: Bench, values: Values) -> None:
    if bench.history:
        bench.go_to(bench.history.moved(1))


def converted(bench: Bench, file: File, options: Options) -> File:
    def on_page(done: int, total: int) -> None:
        bench.activity.say(f"Reading {file.name}", done / max(total, 1))

    bench.activity.begin(f"Reading {file.name}")
    options = replace(options, path=file.path, grade_rules=file.grade_rules)
    return File(file.name, as_svg(file.data, options, on_page)[0])


def _subject(file: File) -> str:
    with suppress(MarkerError):
        return digest(without_view(file.data))
    return digest(file.data + (file.grade_rules or b""))


def _first_version(bench: Bench, file: File, settings: Mapping[str, str]) -> Version:
    drawing = converted(bench, file, bench.options(Version(file, settings=settings)))
    return Version(drawing, original=None if drawing.data == file.data else file, settings=settings)


def _begin(bench: Bench, file: File, settings: Mapping[str, str]) -> None:
    bench.waiting_file = file
    version = _first_version(bench, file, settings)
    bench.start(History((version,)), _subject(file), bench.readings.summary(version.drawing).unit)
    bench.first_file = file
    if bench.accepting:
        bench.accept()


def _take_up(bench: Bench, work: Work) -> None:
    bench.activity.begin(f"Reading {work.name}")
    bench.start(bench.recovery.load(work), work.subject, work.unit, replaces=work.id)
