"""The script that Inkscape runs for every one of our entries. It hands the job to the product's own Python."""

from __future__ import annotations

import contextlib
import sys
from pathlib import Path
from typing import IO

import inkex

sys.dont_write_bytecode = True  # Removing the extension then leaves nothing behind.

from marker_compact.launcher import LaunchError  # noqa: E402
from marker_compact.launcher.engine import Engine, installed_engine  # noqa: E402
from marker_compact.launcher.set_up.package import Package  # noqa: E402

EXTENSION = Path(__file__).absolute().parent.parent


def find_engine() -> Engine:
    if not Package.is_in(EXTENSION):
        return installed_engine(EXTENSION)
    from marker_compact.launcher.set_up.entries import engine_of_package

    return engine_of_package(EXTENSION)


class CompactMarker(inkex.EffectExtension):
    """Carries the drawing as bytes, because inkex rounds each transform that it reads."""

    def parse_arguments(self, args: list[str]) -> None:
        self.arguments = [argument for argument in args if argument.startswith("--")]
        super().parse_arguments([argument for argument in args if not argument.startswith("--")])

    def load(self, stream: IO[bytes]) -> bytes:
        return getattr(stream, "buffer", stream).read()

    def effect(self) -> bytes:
        try:
            message, self.result = find_engine().ask(self.arguments, self.document)
        except LaunchError as error:
            raise inkex.AbortExtension(str(error)) from error
        if message:
            self.msg(message)
        return self.result

    def has_changed(self, result: bytes) -> bool:
        return bool(result)

    def save(self, stream: IO[bytes]) -> None:
        stream.write(self.result)


def set_up(arguments: list[str]) -> None:
    """It has no use for the drawing, and by answering nothing it leaves that as it is."""
    from marker_compact.launcher.set_up.entries import apply

    try:
        apply(EXTENSION, "remove" if "--action=remove" in arguments else "set-up", "--pictures=true" in arguments)
    except LaunchError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    with contextlib.suppress(AttributeError):
        sys.stderr.reconfigure(encoding="utf-8")  # type: ignore[union-attr]  # Inkscape reads UTF-8 in any locale.
    if "--dialog=set-up" in sys.argv:
        set_up(sys.argv[1:])
    else:
        CompactMarker().run()
