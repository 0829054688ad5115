"""Taking a corrected pattern, another size or a piece's new shape, into the markers as they lie."""

from dataclasses import replace
from typing import Any

from marker_compact import edits, job
from marker_compact.edits.swapping import Swap
from marker_compact.job.updating import corrected_pattern, what_changed
from marker_compact.model.project import Project
from marker_compact.order.changes import Update, changes_between
from marker_compact.settings.options import Options
from marker_compact.workbench.actions.marker import load_engine
from marker_compact.workbench.actions.opening import asking_for_more, decoded_file, with_grade_rules
from marker_compact.workbench.bench import Bench
from marker_compact.workbench.history import File, Source
from marker_compact.workbench.values import Values


def update_pattern(bench: Bench, file: File, pattern: str) -> None:
    def take_in(bench: Bench, source: Source) -> None:
        old = bench.project.pattern(pattern)
        found = decoded_file(bench, source, bench.project.answers_for(old.suffix), old.reading.mends)
        sources = {id: each for id, each in bench.now.sources.items() if id != old.id}
        if found != source.file.data:
            sources[old.id] = source
        replacing = corrected_pattern(bench.project, found, file.stem, Options(), old.id)
        make_room(bench, "Update", edits.apply_as_it_lies(bench.project, replacing), sources=sources)

    asking_for_more(bench, Source(with_grade_rules(bench, file)), take_in)


def swap_size(bench: Bench, values: Values) -> None:
    swap = Swap(values.text("old"), values.text("new"), bench.project.pattern(values.text("pattern")).name)
    make_room(bench, "Another size", edits.apply_as_it_lies(bench.project, edits.SwapSizes((swap,))))


def make_room(bench: Bench, change: str, project: Project, **more: Any) -> None:
    """It is one step to undo, and the page says what it changed."""
    if any(cloth.placements for cloth in bench.project.cloths):
        load_engine(bench)
        options = replace(bench.search, mode="update")
        bench.activity.begin("Making room", True)
        solved = job.solve(project, options, bench.activity.improve, bench.activity.stop)
        project, found = solved.project, what_changed(bench.project, solved)
    else:
        found = Update(tuple(changes_between(bench.project, project)))
    bench.change(change, project, news=tuple(map(bench.wording, found.lines)), **more)
