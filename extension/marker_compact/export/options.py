"""What the user asked of an export, beyond its format."""

from dataclasses import dataclass
from typing import Literal, get_args

from marker_core import MarkerError

Paper = Literal["full", "a4", "letter", "a0", "a3", "legal", "tabloid", "roll36", "projector"]

MOST_PLIES = 10_000
HIGHEST_PRICE = 1e12
"""Both are far above any real lay's, and keep its cost a number that fits on a page."""


@dataclass(frozen=True)
class ExportOptions:
    plain: bool = False
    """DXF: loose outlines on named layers for CAM, in place of AAMA blocks."""
    cut_only: bool = False
    """No labels and no pen lines."""
    splices: bool = False
    """Plots and PDFs: mark where one roll may end and the next start."""
    paper: Paper = "full"
    """PDF: pages as large as the marker, tiles of this paper, or pages for a projector."""
    report: bool = False
    """PDF: the layout guide with the report, in place of the marker at true size."""
    plies: int = 1
    price: float | None = None
    """Of a metre of cloth, in any currency."""
    unit: str | None = None
    """The user's. In inches or yards, the report gives those first."""

    def __post_init__(self) -> None:
        if self.paper not in get_args(Paper):
            raise MarkerError(f'There is no paper called "{self.paper}". Give one of {", ".join(get_args(Paper))}.')
        if self.plies < 1:
            raise MarkerError("A lay of no plies cuts nothing. Give 1 or more.")
        if not self.plies <= MOST_PLIES:
            raise MarkerError(f"No knife cuts so many plies. Give {MOST_PLIES:,} at most.")
        if self.price is not None and not 0 <= self.price <= HIGHEST_PRICE:
            raise MarkerError(f"The price is out of range. Give from 0 to {HIGHEST_PRICE:,.0f}.")
