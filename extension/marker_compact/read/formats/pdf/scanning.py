"""Trace a PDF's pages as a viewer shows them, so pictures that are turned, mirrored, masked or in strips are too."""

import ctypes
import math
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pypdfium2
import shapely

from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.pdf import limits
from marker_compact.read.formats.pdf.document import refusing_damage
from marker_compact.read.formats.picture.darkness import darkness_of, is_a_photograph
from marker_compact.read.formats.picture.fragments import Blots
from marker_compact.read.formats.picture.raster import FINEST_DPI, LIKELY_DPI, MOST_TRACED, Raster, hold_pixels
from marker_compact.read.formats.picture.tracing import OnShare, Tracing, printed, say_how_it_went, trace
from marker_compact.read.formats.picture.words import Words, ask_to_confirm, evened, words_in
from marker_compact.read.pages import boxes
from marker_compact.read.pages.instructions import LARGEST_PRINTER_MM, Contents, is_a_label
from marker_compact.read.pages.page import PageText, PrintedPage
from marker_compact.read.tolerances import ON_EDGE_MM
from marker_compact.svg.viewports import MM_PER_INCH

COARSEST_DPI = 100
"""A page is drawn no coarser, whatever its pictures, for the sake of the lines and words that are drawn over them."""
NO_COLOUR = 12
"""Levels between red, green and blue. A page with no more is traced in grey, which is quicker."""


@dataclass
class Scanner:
    document: pypdfium2.PdfDocument
    conversion: Conversion
    _read: list[str] = field(default_factory=list)
    """What OCR gave."""

    def read_labels(self, page: PrintedPage, pictures: list[boxes.Box]) -> None:
        """Give a drawn page the words in these pictures, if a label is among them."""
        if (raster := self._drawn(page)) is None:
            return
        found: list[PageText] = []
        for box in _merged(pictures):
            if (part := Raster(raster.pixels[_window(box, raster)], raster.pixel_mm)).pixels.size:
                blots = Blots.of(darkness := darkness_of(part))
                words, _ = words_in(darkness.levels, blots, blots.is_clear, part.pixel_mm, lambda _: None)
                corner = complex(*box[:2])
                placed = evened([each.carried(corner, part.pixel_mm) for each in words])
                found += [each.on_page() for each in placed.values()]
        if any(map(is_a_label, found)):
            page.texts += found
            page.pictures = [picture for picture in page.pictures if picture not in pictures]
            self._read += [text.words for text in found]

    def traced(self, pages: list[PrintedPage], rivals: int) -> dict[int, PrintedPage]:
        """Those that show lines. Unless they outnumber their drawn `rivals`, each must be plainly a pattern."""
        tracings = {}
        for done, page in enumerate(pages):
            if tracing := self._tracing(page, partial(self._on_share, done, len(pages))):
                tracings[page.number] = tracing
        self.conversion.on_page(len(pages), len(pages))
        traced = {page.number: page for page in printed(tracings)}
        if len(tracings) <= rivals:
            traced = {number: page for number, page in traced.items() if _is_plainly_a_pattern(page)}
        if not any(tracings[number].has_lines for number in traced):
            ask_to_confirm(self._read, "a picture", self.conversion.questions)
            return {}
        stated = {text.words for page in pages for text in page.texts}
        self._read += [text.words for page in traced.values() for text in page.texts if text.words not in stated]
        say_how_it_went([tracings[number] for number in traced], self._read, self.conversion)
        return traced

    def _on_share(self, done: int, total: int, share: float) -> None:
        self.conversion.on_page(done + share, total)

    def _tracing(self, page: PrintedPage, on_share: OnShare) -> Tracing | None:
        """None if its pictures are all photographs."""
        on_share(0.0)
        if (raster := self._drawn(page)) is None:
            return None
        pictures = _merged(page.pictures)
        photographs = [box for box in pictures if _is_a_photograph(box, raster)]
        if len(photographs) == len(pictures):
            return None
        for box in photographs:
            raster.pixels[_window(box, raster, 1)] = 255
        tracing = trace(raster, on_share, [Words.of(text) for text in page.texts if text.lettering.length > 0])
        tracing.photographs = photographs
        for box in pictures:
            tracing.drop_shape(shapely.box(*box))
        return tracing

    def _drawn(self, page: PrintedPage) -> Raster | None:
        """At the resolution of its pictures. None if they have so few pixels that they are only tints."""
        what, (width, height) = f"Page {page.number} of the PDF", boxes.size(page.box)
        with refusing_damage(what), closing(self.document[page.number - 1]) as shown:
            hold_pixels(count := _pixels_on(shown), what)
            dpi = MM_PER_INCH * math.sqrt(count / max(sum(map(boxes.area, page.pictures)), 1))
            if dpi < LIKELY_DPI[0]:
                return None
            pixel_mm = MM_PER_INCH / min(max(dpi, COARSEST_DPI), FINEST_DPI)
            pixel_mm = max(pixel_mm, math.sqrt(width * height / MOST_TRACED))
            columns, rows = (max(round(side / pixel_mm), 1) for side in (width, height))
            with closing(pypdfium2.PdfBitmap.new_native(columns, rows, pypdfium2.raw.FPDFBitmap_BGR, True)) as bitmap:
                pixels = bitmap.to_numpy()
                pixels[:] = 255
                # Not `render`, which rounds the size up, and so stretches the page by up to a pixel.
                flags = pypdfium2.raw.FPDF_ANNOT | pypdfium2.raw.FPDF_REVERSE_BYTE_ORDER
                pypdfium2.raw.FPDF_RenderPageBitmap(bitmap, shown, 0, 0, columns, rows, 0, flags)
        is_grey = np.ptp(pixels[::3, ::3], axis=2).max() < NO_COLOUR
        return Raster(pixels[..., 1].copy() if is_grey else pixels, (width + height) / (columns + rows))


def _pixels_on(page: pypdfium2.PdfPage) -> int:
    count = 0
    for picture in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE], limits.FORM_DEPTH.most):
        width, height = ctypes.c_uint(), ctypes.c_uint()
        pypdfium2.raw.FPDFImageObj_GetImagePixelSize(picture, width, height)
        count += width.value * height.value
    return count


def _merged(pictures: list[boxes.Box]) -> list[boxes.Box]:
    """Some producers cut one picture into strips."""
    areas = shapely.union_all([shapely.box(*boxes.grown(box, ON_EDGE_MM / 2)) for box in pictures])
    return [boxes.grown(part.bounds, -ON_EDGE_MM / 2) for part in shapely.get_parts(areas)]


def _window(box: boxes.Box, raster: Raster, margin: int = 0) -> tuple[slice, slice]:
    left, top, right, bottom = (round(side / raster.pixel_mm) for side in box)
    return np.s_[max(top - margin, 0) : bottom + margin, max(left - margin, 0) : right + margin]


def _is_a_photograph(box: boxes.Box, raster: Raster) -> bool:
    pixels = raster.pixels[_window(box, raster)]
    return bool(pixels.size) and is_a_photograph(Raster(pixels, raster.pixel_mm))


def _is_plainly_a_pattern(page: PrintedPage) -> bool:
    contents = Contents(page)
    is_a_sheet = boxes.extent(page.box) > LARGEST_PRINTER_MM and bool(contents.large)
    return is_a_sheet or (contents.is_labelled and not contents.is_for_reading)
