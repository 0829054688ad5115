"""Files for the cutting room. Every format draws the same cut plan."""

from importlib import import_module

from marker_compact.export.options import ExportOptions
from marker_compact.model.lay import Lay
from marker_compact.model.message import Refusal, Setting
from marker_core import MarkerError

__all__ = ["FORMATS", "ExportOptions", "export"]

# Named, not imported: ezdxf and reportlab are slow to load, and a command needs one of them at most.
_WRITERS = {"svg": "svg", "dxf": "dxf", "plt": "hpgl", "cut": "gerber", "pdf": "pdf"}
FORMATS = tuple(_WRITERS)


def export(lay: Lay, format: str, options: ExportOptions) -> bytes:
    """One material's marker as a file of `format`, one of `FORMATS`. The caller has checked that it is legal."""
    if format not in _WRITERS:
        raise MarkerError(f'There is no export format "{format}". Give one of {", ".join(FORMATS)}.')
    if options.cut_only and format == "pdf":
        raise Refusal("A PDF keeps its labels and marks: ", Setting("cut-only"), " is for a cutter's file.")
    if not lay.marker.placements:
        raise MarkerError(f'No piece lies on the "{lay.material}" bolt. Make its marker first.')
    writer = "pdf.guide" if format == "pdf" and options.report else _WRITERS[format]
    return import_module(f"{__name__}.{writer}").write(lay, options)
