"""Run as a program, it shows that this environment is a whole engine: it compiles the kernels and makes a marker."""

import importlib
import sys

from marker_compact import job
from marker_compact.launcher.set_up import COMPILED
from marker_compact.settings.options import Options
from marker_core import kernels

# isort: split
from numba.core import event  # After the engine, which makes it load on a new Windows.

LOADED_ON_DEMAND = ("ezdxf", "highspy", "pikepdf", "pulp", "pypdfium2", "reportlab", "starlette", "uvicorn")
DIALOGS = "marker_compact.inkscape.dialogs"
"""Loaded, and not run: a dialog's run would open its own window over Set Up's."""
PATTERN = b"""<svg xmlns="http://www.w3.org/2000/svg" width="900mm" height="500mm" viewBox="0 0 900 500">
<g fill="none" stroke="black"><path d="M20,20H420L360,320H20Z"/><path d="M480,40H860V320H540Z"/></g></svg>"""


class CompileReporter(event.Listener):
    """Set Up moves its progress bar at each line."""

    def on_start(self, compiling: event.Event) -> None:
        pass

    def on_end(self, compiling: event.Event) -> None:
        print(COMPILED, compiling.data["dispatcher"].py_func.__name__, flush=True)


def main() -> None:
    for module in (DIALOGS, *LOADED_ON_DEMAND):
        importlib.import_module(module)
    with event.install_listener("numba:compile", CompileReporter()):
        kernels.compile_all()
    if not job.run(PATTERN, Options(width=1500, iterations=1, threads=1)).svg:
        sys.exit("The engine made no marker.")


if __name__ == "__main__":
    main()
