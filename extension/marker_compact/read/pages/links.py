"""Evidence that two pages are neighbours."""

from dataclasses import dataclass

from marker_compact.read.pages.page import PrintedPage


@dataclass(frozen=True)
class Link:
    page: PrintedPage
    other: PrintedPage
    shift: complex
    """Where the other page's origin lies, in the first page's coordinates."""
    weight: float
    certain: bool = False
    """Both pages hold a line of a shape that no chance would repeat."""
