"""A window of our own while a job runs, as Inkscape is frozen until it ends. It asks the job's questions too."""

import gc
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from marker_compact.inkscape.progress.state import Progress
from marker_compact.inkscape.wording import WindowlessWording
from marker_compact.model.message import Refusal

__all__ = ["Progress", "watch"]

Result = TypeVar("Result")

# A job that is over sooner would only make a window flash.
QUIET_SECONDS = 1.0
POLL_SECONDS = 0.05


def watch(work: Callable[[], Result], progress: Progress) -> Result | None:
    """Do `work` and show its progress, wherever a window can open. None if the user cancels."""
    result: Future[Result] = Future()

    def attempt() -> None:
        try:
            result.set_result(work())
        except BaseException as error:
            result.set_exception(error)

    _free_closed_windows()
    # The window gets the main thread, which macOS insists on.
    threading.Thread(target=attempt, daemon=True).start()
    quiet_until = time.monotonic() + QUIET_SECONDS
    while not (result.done() or progress.interview.current) and time.monotonic() < quiet_until:
        wait([result], POLL_SECONDS)
    if not result.done():
        _show(progress, result.done)
    while not (progress.cancelled or wait([result], POLL_SECONDS).done):
        if progress.interview.current:  # There is no window to ask in.
            progress.interview.leave_the_rest()
    if progress.cancelled:
        return None
    if progress.could_not_ask and isinstance(error := result.exception(), Refusal):
        raise Refusal(error.message, f"\n\n{WindowlessWording.cannot_ask}", unit=error.unit)
    return result.result()


def _show(progress: Progress, done: Callable[[], bool]) -> None:
    try:
        from marker_compact.inkscape.progress.window import show
    except ImportError:
        progress.lacks_tk = True
    else:
        show(progress, done)
        _free_closed_windows()


def _free_closed_windows() -> None:
    """Tcl aborts the process if they are freed in another thread, as the job's would sooner or later do."""
    if "tkinter" in sys.modules:
        gc.collect()
