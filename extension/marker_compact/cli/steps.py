"""A job of many markers at the terminal: it shows each step, and Ctrl-C keeps the best so far."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from typing import TypeVar

import click

from marker_compact.cli.terminal import TICK, Watch, _stdout_guarded
from marker_compact.job.planning.nester import Listener
from marker_compact.model.message import Text, Wording
from marker_compact.model.summary import printable
from marker_compact.settings.options import Options

LOG_SECONDS = 2.0
"""Between two lines of progress, where there is no terminal to show a bar."""

Result = TypeVar("Result")
Show = Callable[[str, float], None]


def run_in_steps(work: Callable[[Listener], Result], options: Options, watch: Watch) -> Result:
    """Run it off the main thread, which alone hears signals, and cannot while it is in compiled code."""
    result: Future[Result] = Future()
    steps: list[Text] = ["Reading the pattern"]

    def on_step(text: Text) -> None:
        if watch.compiling:
            watch.compiling, watch.started = False, time.monotonic()
        steps.append(text)

    def run() -> None:
        try:
            result.set_result(work(Listener(on_step, watch.on_compile, watch.stop)))
        except BaseException as error:
            result.set_exception(error)

    seconds = options.time if options.iterations is None else None
    with _bar(seconds) if sys.stderr.isatty() else _log() as show, _stdout_guarded():
        threading.Thread(target=run, daemon=True).start()
        while not wait([result], TICK).done:
            step = "Finishing" if watch.stop.is_set() else printable(Wording(options.unit or "cm")(steps[-1]))
            show(step, 0.0 if watch.compiling else time.monotonic() - watch.started)
    return result.result()


@contextmanager
def _bar(seconds: float | None) -> Iterator[Show]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    columns = BarColumn(bar_width=24), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task("", total=seconds)

        def show(step: str, elapsed: float) -> None:
            clock = f"{elapsed:.0f} s" if seconds is None else f"{max(seconds - elapsed, 0):.0f} s left"
            bar.update(task, completed=elapsed, description=f"{clock}  {step}", refresh=True)

        yield show


@contextmanager
def _log() -> Iterator[Show]:
    last_step, last_time = "", 0.0

    def show(step: str, elapsed: float) -> None:
        nonlocal last_step, last_time
        if step != last_step and elapsed >= last_time + LOG_SECONDS:
            last_step, last_time = step, elapsed
            click.echo(f"{elapsed:3.0f} s  {step}", err=True)

    yield show
