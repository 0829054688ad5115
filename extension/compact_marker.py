"""The script that Inkscape runs for every one of our dialogs. It hands the job to the product's own Python.

Inkscape's Python may be 3.8 and has no numba or shapely, so this file imports nothing of the product. The engine gets
the dialog's arguments and the drawing; it answers with a message, a NUL and a file, either of which may be empty.
"""

from __future__ import annotations

import contextlib
import json
import os
import select
import subprocess
import sys
import threading
from pathlib import Path
from typing import IO

import inkex

HOME = Path(__file__).resolve().parent.parent
# Inkscape sets these for its own Python and libraries, which would shadow the engine's.
INKSCAPES_OWN = ("PYTHON", "LD_LIBRARY_PATH", "DYLD_", "GCONV_PATH", "TCL_LIBRARY", "TK_LIBRARY")
CURE = 'Your drawing is unchanged. In a terminal, run "marker-compact doctor": it names the cause and the cure.'


def find_engine() -> Path:
    """The Python that `install` recorded or, in a checkout, that of its own environment."""
    try:
        candidates = [Path(json.loads((HOME / "installed.json").read_text(encoding="utf-8"))["python"])]
    except (OSError, ValueError, KeyError, TypeError):
        candidates = [HOME / ".venv/bin/python", HOME / ".venv/Scripts/python.exe"]
    for python in candidates:
        if python.is_file():
            return python
    raise inkex.AbortExtension(
        f"Compact Marker's engine is missing: there is no {candidates[0]}.\n"
        'Your drawing is unchanged. Install Compact Marker again, and run "marker-compact install".'
    )


def end_with_inkscape(engine: subprocess.Popen[bytes]) -> None:
    """Inkscape sends no signal when it dies, but the pipe to it breaks."""
    pipe = select.poll()
    pipe.register(1, 0)
    pipe.poll()
    engine.kill()


def ask_engine(arguments: list[str], drawing: bytes) -> tuple[str, bytes]:
    python = find_engine()
    try:
        engine = subprocess.Popen(
            [str(python), "-I", "-m", "marker_compact.inkscape", *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env={name: value for name, value in os.environ.items() if not name.startswith(INKSCAPES_OWN)},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise inkex.AbortExtension(f"Compact Marker's engine, {python}, does not start: {error}\n{CURE}") from error
    if hasattr(select, "poll"):
        threading.Thread(target=end_with_inkscape, args=(engine,), daemon=True).start()
    answer, noise = engine.communicate(drawing)
    message, whole, result = answer.partition(b"\0")
    if engine.returncode or not whole:
        last_words = noise.decode("utf-8", "replace").strip().splitlines() or [f"exit status {engine.returncode}"]
        raise inkex.AbortExtension(f"Compact Marker's engine failed: {last_words[-1]}\n{CURE}")
    return message.decode("utf-8", "replace"), result


class CompactMarker(inkex.EffectExtension):
    """Carries the drawing as bytes, because inkex rounds each transform that it reads."""

    def parse_arguments(self, args: list[str]) -> None:
        self.arguments = [argument for argument in args if argument.startswith("--")]
        super().parse_arguments([argument for argument in args if not argument.startswith("--")])

    def load(self, stream: IO[bytes]) -> bytes:
        return getattr(stream, "buffer", stream).read()

    def effect(self) -> bytes:
        message, self.result = ask_engine(self.arguments, self.document)
        if message:
            self.msg(message)
        return self.result

    def has_changed(self, result: bytes) -> bool:
        return bool(result)

    def save(self, stream: IO[bytes]) -> None:
        stream.write(self.result)


if __name__ == "__main__":
    with contextlib.suppress(AttributeError):
        sys.stderr.reconfigure(encoding="utf-8")  # type: ignore[union-attr]  # Inkscape reads UTF-8 in any locale.
    CompactMarker().run()
