"""A job at the terminal: a progress bar, Ctrl-C that keeps the best marker, and a stdout that holds only the report."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager

import click

from marker_compact import job
from marker_compact.cli import INTERRUPTED
from marker_compact.edits import Edit
from marker_compact.model.lay import Lay
from marker_compact.model.summary import printable
from marker_compact.model.units import format_length
from marker_compact.read.formats.conversion import OnPage, pages_read
from marker_compact.settings.options import Options

TICK = 0.1
COMPILING = "Compiling the engine. This happens once, and takes about a minute."


class Watch:
    """What the job's threads tell the main one."""

    def __init__(self) -> None:
        self.stop = threading.Event()
        self.started = time.monotonic()
        self.compiling = False
        self.best: Lay | None = None
        self.reading = ""

    def on_compile(self) -> None:
        self.compiling = True
        click.echo(COMPILING, err=True)

    def on_progress(self, lay: Lay) -> None:
        self.best = lay

    def on_page(self, done: float, total: int) -> None:
        self.reading = _pages_read(done, total)

    def on_interrupt(self, *_: object) -> None:
        if self.stop.is_set() or self.compiling:
            os.write(2, b"\nStopped. Nothing was written.\n")
            os._exit(INTERRUPTED)  # The engine's threads cannot be joined while they compile.
        self.stop.set()


def run_watched(source: bytes, options: Options, more: Sequence[Edit], watch: Watch) -> job.Outcome:
    """Run the job off the main thread, which alone hears signals, and cannot while it is in compiled code."""
    outcome: Future[job.Outcome] = Future()

    def work() -> None:
        try:
            outcome.set_result(
                job.run(
                    source,
                    options,
                    more,
                    on_progress=watch.on_progress,
                    stop=watch.stop,
                    on_compile=watch.on_compile,
                    on_page=watch.on_page,
                )
            )
        except BaseException as error:
            outcome.set_exception(error)

    with _progress_bar(options, watch) as show, _stdout_guarded():
        threading.Thread(target=work, daemon=True).start()
        while not wait([outcome], TICK).done:
            if watch.compiling and _compiled():
                watch.compiling, watch.started = False, time.monotonic()
            show()
    return outcome.result()


def _pages_read(done: float, total: int) -> str:
    return pages_read(done, total) if done < total else ""


@contextmanager
def page_counter() -> Iterator[OnPage]:
    """Shows on a terminal how far a file of many pages is read."""

    def show(done: float, total: int) -> None:
        if sys.stderr.isatty():
            click.echo(f"\r{_pages_read(done, total):30}\r", err=True, nl=False)

    try:
        yield show
    finally:
        show(0, 0)


def _compiled() -> bool:
    from marker_core import kernels

    return kernels.compiled()


@contextmanager
def interruptible() -> Iterator[Watch]:
    watch = Watch()
    if threading.current_thread() is not threading.main_thread():
        yield watch
        return
    previous = signal.signal(signal.SIGINT, watch.on_interrupt)
    try:
        yield watch
    finally:
        signal.signal(signal.SIGINT, previous)


@contextmanager
def _stdout_guarded() -> Iterator[None]:
    """The solver's C code prints to the descriptor itself."""
    sys.stdout.flush()
    saved, silent = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(silent, 1)
    try:
        yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)
        os.close(silent)


@contextmanager
def _progress_bar(options: Options, watch: Watch) -> Iterator[Callable[[], None]]:
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    columns = BarColumn(bar_width=24), TextColumn("{task.description}", markup=False)
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, auto_refresh=False, redirect_stdout=False) as bar:
        task = bar.add_task("", total=options.time if options.iterations is None else None)

        def show() -> None:
            elapsed = 0.0 if watch.compiling else time.monotonic() - watch.started
            bar.update(task, completed=elapsed, description=_status(options, watch, elapsed), refresh=True)

        yield show


def _status(options: Options, watch: Watch, elapsed: float) -> str:
    clock = f"{max(options.time - elapsed, 0):.0f} s left" if options.iterations is None else f"{elapsed:.0f} s"
    if (lay := watch.best) is None:
        return watch.reading or clock
    best = f"{printable(lay.material)} {format_length(lay.marker.length, options.unit or 'cm')}"
    return (
        f"{best}, {lay.marker.efficiency:.1f}%  {'finishing' if watch.stop.is_set() else clock + ', Ctrl-C keeps it'}"
    )
