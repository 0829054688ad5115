"""What the user sees of Set Up: its own entry in the menu, and its offer when another entry is chosen first."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from marker_compact.launcher import LaunchError
from marker_compact.launcher.copies import copies_in, extensions_folder_of
from marker_compact.launcher.engine import Engine
from marker_compact.launcher.processes import when_pipe_breaks
from marker_compact.launcher.set_up import ENTRY
from marker_compact.launcher.set_up.home import Home, engine_in
from marker_compact.launcher.set_up.making import set_up
from marker_compact.launcher.set_up.package import DOWNLOADS, Package
from marker_compact.launcher.set_up.steps import Steps
from marker_compact.launcher.set_up.window import Window

OFFER_SECONDS, NOTICE_SECONDS = 30, 8
READY = "Compact Marker is ready. Open a pattern, and choose Extensions → Compact Marker."


def apply(extension: Path, action: str, pictures: bool = False) -> None:
    """Success is told in our own window, which closes by itself. Inkscape's box would hold up a batch for ever."""
    home = Home.of(extension)
    with _window() as window:
        if action == "remove":
            _remove(home)
            told = f"The engine is removed. To take the entries out of the menu too, delete {extension}."
        else:
            _refuse_two_copies(extension)
            _set_up_in(window, Package.read(extension), home, pictures)
            told = READY
        if window:
            window.ask(told, "Close", None, NOTICE_SECONDS)


def engine_of_package(extension: Path) -> Engine:
    """The engine, set up now if the user agrees."""
    package, home = Package.read(extension), Home.of(extension)
    if engine := _up_to_date(package, home):
        return engine
    _refuse_two_copies(extension)
    need = "Compact Marker's engine is from another version." if home.current() else "Compact Marker is not set up yet."
    offer = "\n".join([f"{need} Set Up is needed once.", "", *DOWNLOADS])
    with _window() as window:
        if window and window.ask(offer, "Set Up now", "Not now", OFFER_SECONDS):
            _set_up_in(window, package, home)
    if engine := _up_to_date(package, home):
        return engine
    raise LaunchError(f"{need} Choose {ENTRY}, and then this entry again.\nYour drawing is unchanged.")


def _refuse_two_copies(extension: Path) -> None:
    """Inkscape runs one of them and does not say which, so an update might set up the older."""
    extensions = extensions_folder_of(extension)
    if extensions and len(copies := copies_in(extensions)) > 1:
        places = "\n".join(map(str, copies))
        raise LaunchError(
            f"Inkscape has Compact Marker more than once:\n{places}\n\n"
            f"Keep the newest of these folders and delete the rest. Then start Inkscape anew, and choose {ENTRY}."
        )


def _up_to_date(package: Package, home: Home) -> Engine | None:
    current = home.current()
    return engine_in(current.folder) if current and current.digest == package.digest else None


def _set_up_in(window: Window | None, package: Package, home: Home, pictures: bool = False) -> None:
    steps = Steps()
    when_pipe_breaks(1, steps.cancel)
    with ThreadPoolExecutor(1) as worker:
        work = worker.submit(set_up, package, home, steps, pictures)
        try:
            if window:
                window.follow(steps, work.done)
            work.result()
        except KeyboardInterrupt:
            steps.cancel()
            work.result()


def _remove(home: Home) -> None:
    try:
        home.remove()
    except OSError as error:
        raise LaunchError(
            f"Could not remove all of {home.folder}: {error}. Close other windows of Inkscape, and try again."
        ) from error


@contextlib.contextmanager
def _window() -> Iterator[Window | None]:
    """GTK warns of themes and the like on stderr, which Inkscape would show as our message."""
    stderr = os.dup(2)
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), 2)
    try:
        yield Window.open()
    finally:
        os.dup2(stderr, 2)
        os.close(stderr)
