"""The exports on offer, by what they are for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from marker_compact.settings.options import Options
from marker_compact.settings.table import TABLE
from marker_compact.workbench.fields import field_of

NOT_OFFERED = ("force", "report")
OF_THE_REPORT = ("plies", "price")


@dataclass(frozen=True)
class Export:
    format: str
    title: str
    help: str
    fixed: Mapping[str, str] = field(default_factory=dict)
    """The options that make it what it is, as they would be typed."""
    suffix: str = ""
    """For its file's name."""

    @property
    def rows(self) -> list[str]:
        """The options that it offers."""
        of_format = [row.name for row in TABLE.values() if row.group == "export" and self.format in row.formats]
        is_report = "report" in self.fixed
        return [name for name in of_format if name not in NOT_OFFERED and (name in OF_THE_REPORT) == is_report]

    def file_stem(self, stem: str, options: Options) -> str:
        """Each kind of file that the options make has a name of its own."""
        paper = "" if options.paper == "full" else f"-{options.paper}"
        return stem + self.suffix + paper + "-plain" * options.plain + "-only" * options.cut_only


EXPORTS = {
    "report": Export("pdf", "Layout guide", "A picture to lay your pieces by. PDF.", {"report": "true"}, "-guide"),
    "pdf": Export("pdf", "Print or project", "The marker at true size. PDF."),
    "svg": Export("svg", "Laser or craft cutter", "Cut lines and marks. SVG.", suffix="-cut"),
    "dxf": Export("dxf", "Garment CAD or CAM", "DXF-AAMA, or plain outlines."),
    "plt": Export("plt", "Plotter", "HPGL."),
    "cut": Export("cut", "Automatic cutter", "Gerber cut file."),
}


def exports_json(unit: str) -> list[dict[str, Any]]:
    return [
        {
            "id": id,
            "title": export.title,
            "help": export.help,
            "fields": [field_of(TABLE[name], TABLE[name].default, unit) for name in export.rows],
        }
        for id, export in EXPORTS.items()
    ]
