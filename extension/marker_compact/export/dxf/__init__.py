"""DXF: AAMA blocks in the dialect that Gerber accepts, or plain outlines on named layers for CAM."""

import io

from marker_compact.export.dxf.aama import write_aama
from marker_compact.export.dxf.plain import write_plain
from marker_compact.export.options import ExportOptions
from marker_compact.export.plan import machine_plan
from marker_compact.model.lay import Lay


def write(lay: Lay, options: ExportOptions) -> bytes:
    stream = io.StringIO(newline="\r\n")
    (write_plain if options.plain else write_aama)(machine_plan(lay, options), stream)
    return stream.getvalue().encode("ascii")
