"""Which of a PDF's pages have their outlines or labels in pictures, and those pages with the pictures traced."""

from contextlib import ExitStack

import pikepdf

from marker_compact.model.extras import has_pictures, need_pictures
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.pdf.document import in_pdfium, refusing_damage
from marker_compact.read.pages import boxes
from marker_compact.read.pages.instructions import Contents
from marker_compact.read.pages.page import PrintedPage
from marker_compact.read.pages.pattern import is_scan
from marker_compact.read.tolerances import LONG_MM


def with_pictures_traced(
    pages: list[PrintedPage], document: pikepdf.Pdf, conversion: Conversion
) -> tuple[list[PrintedPage], set[int]]:
    """And the numbers of the pages that were traced. A pattern that is drawn, with photographs, costs nothing here."""
    if not any(page.pictures for page in pages):
        return pages, set()
    drawn = [page for page in pages if _has_drawn_pieces(page)]
    wanted = [page for page in pages if page not in drawn and _may_show_pieces(page, bool(drawn), conversion)]
    labelled = [page for page in drawn if _pictures_on_pieces(page)]
    if labelled and any(Contents(page).labels for page in pages):
        labelled = []
    if wanted and not any(page.lines and not is_scan(page) for page in pages):
        need_pictures("The PDF holds pictures, as a scan does, and no drawn lines to cut along.")
    if not (wanted or labelled) or not has_pictures():
        return pages, set()
    from marker_compact.read.formats.pdf.scanning import Scanner

    with ExitStack() as opened:
        with refusing_damage():
            scanner = Scanner(opened.enter_context(in_pdfium(document)), conversion)
        for page in labelled:
            scanner.read_labels(page, _pictures_on_pieces(page))
        traced = scanner.traced(wanted, rivals=0 if conversion.options.pages else len(drawn))
    return [traced.get(page.number, page) for page in pages], set(traced)


def _has_drawn_pieces(page: PrintedPage) -> bool:
    if is_scan(page) or not page.lines:
        return False
    contents = Contents(page)
    if not page.pictures and any(line.is_shaped for line in page.lines) and not contents.is_for_reading:
        return True
    return bool(contents.large) or (not page.pictures and contents.is_labelled)


def _may_show_pieces(page: PrintedPage, is_beside_drawn: bool, conversion: Conversion) -> bool:
    """Beside drawn pieces, the first page's picture is the cover's, and smaller ones are the instructions'."""
    if is_beside_drawn and not conversion.options.pages:
        return is_scan(page) and page.number > 1
    return bool(page.pictures) and boxes.extent(boxes.around(page.pictures)) > LONG_MM


def _pictures_on_pieces(page: PrintedPage) -> list[boxes.Box]:
    outlines = [line.bounds for line in page.lines if line.extent > LONG_MM and line.closed] if page.pictures else []
    return [picture for picture in page.pictures if any(boxes.holds(outline, picture) for outline in outlines)]
