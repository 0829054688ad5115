"""Trace a PDF's pages as a viewer shows them, so pictures that are turned, mirrored, masked or in strips are too."""

import math
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pikepdf
import pypdfium2
import shapely

from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.pdf.document import entry, in_pdfium, name, refusing_damage
from marker_compact.read.formats.picture.darkness import darkness_of, is_a_photograph
from marker_compact.read.formats.picture.fragments import Blots
from marker_compact.read.formats.picture.raster import FINEST_DPI, MOST_TRACED, Raster, hold_pixels
from marker_compact.read.formats.picture.tracing import printed, say_how_it_went, trace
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
    document: pikepdf.Pdf
    conversion: Conversion
    _read: list[str] = field(default_factory=list)
    """What OCR gave."""

    def read_labels(self, page: PrintedPage, pictures: list[boxes.Box]) -> None:
        """Give a drawn page the words in these pictures, if a label is among them."""
        raster, found = self._drawn(page, FINEST_DPI), list[PageText]()
        for box in _merged(pictures):
            window = _window(box, raster)
            if not (part := Raster(raster.pixels[window], raster.pixel_mm)).pixels.size:
                continue
            blots = Blots.of(darkness := darkness_of(part))
            words, _ = words_in(darkness.levels, blots, blots.is_clear, part.pixel_mm, lambda _: None)
            corner = complex(window[1].start, window[0].start) * part.pixel_mm
            texts = [each.on_page() for each in evened([each.carried(corner, part.pixel_mm) for each in words])]
            found += texts
        if any(map(is_a_label, found)):
            page.texts += found
            page.pictures = [picture for picture in page.pictures if picture not in pictures]
            self._read += [text.words for text in found]

    def traced(self, pages: list[PrintedPage], is_trusted: bool, drawn: int) -> dict[int, PrintedPage]:
        """Those that show lines. Unless `is_trusted`, they must outnumber the `drawn` pages or be labelled."""
        tracings, photographs = {}, {}
        for done, page in enumerate(pages):
            self.conversion.on_page(done, len(pages))
            raster = self._drawn(page, self._dpi_of(page))
            photographs[page.number] = _blank_photographs(page, raster)
            if len(photographs[page.number]) < len(_merged(page.pictures)):
                known = [Words.of(text) for text in page.texts if text.lettering.length > 0]
                tracings[page.number] = trace(raster, partial(self._on_share, done, len(pages)), known)
                for box in _merged(page.pictures):
                    tracings[page.number].drop_shape(shapely.box(*box))
        self.conversion.on_page(len(pages), len(pages))
        traced = {page.number: page for page in printed(tracings)}
        if not is_trusted and len(tracings) <= drawn:
            traced = {number: page for number, page in traced.items() if _is_plainly_a_pattern(page)}
        if not any(tracings[number].has_lines for number in traced):
            ask_to_confirm(self._read, "a picture", self.conversion.questions)
            return {}
        stated = {text.words for page in pages for text in page.texts}
        for number, page in traced.items():
            page.pictures = photographs[number]
            self._read += [text.words for text in page.texts if text.words not in stated]
        say_how_it_went([tracings[number] for number in traced], self._read, self.conversion)
        return traced

    def _on_share(self, done: int, total: int, share: float) -> None:
        self.conversion.on_page(done + share, total)

    def _dpi_of(self, page: PrintedPage) -> float:
        """That of its pictures together."""
        pixels = _pixels_in(self.document.pages[page.number - 1].obj, set())
        hold_pixels(pixels, f"Page {page.number} of the PDF")
        dpi = MM_PER_INCH * math.sqrt(pixels / max(sum(map(boxes.area, page.pictures)), 1))
        return min(max(dpi, COARSEST_DPI), FINEST_DPI) if pixels else FINEST_DPI

    def _drawn(self, page: PrintedPage, dpi: float) -> Raster:
        width, height = boxes.size(page.box)
        pixel_mm = max(MM_PER_INCH / dpi, math.sqrt(width * height / MOST_TRACED))
        columns, rows = (max(round(side / pixel_mm), 1) for side in (width, height))
        with refusing_damage(f"Page {page.number} of the PDF"), pikepdf.new() as alone:
            alone.pages.append(self.document.pages[page.number - 1])
            with in_pdfium(alone) as copy:
                bitmap = pypdfium2.PdfBitmap.new_native(columns, rows, pypdfium2.raw.FPDFBitmap_BGR, True)
                pixels = bitmap.to_numpy()
                pixels[:] = 255
                # Not `render`, which rounds the size up, and so stretches the page by up to a pixel.
                flags = pypdfium2.raw.FPDF_ANNOT | pypdfium2.raw.FPDF_REVERSE_BYTE_ORDER
                pypdfium2.raw.FPDF_RenderPageBitmap(bitmap, copy[0], 0, 0, columns, rows, 0, flags)
                bitmap.close()
        is_grey = np.ptp(pixels[::3, ::3], axis=2).max() < NO_COLOUR
        return Raster(pixels[..., 1].copy() if is_grey else pixels, (width + height) / (columns + rows))


def _pixels_in(holder: pikepdf.Object, seen: set[tuple[int, int]]) -> int:
    """Of the pictures that a page or a form may show."""
    pixels, held = 0, entry(holder, "Resources", "XObject")
    for thing in held.values() if isinstance(held, pikepdf.Dictionary) else ():
        if isinstance(thing, pikepdf.Stream) and thing.objgen not in seen:
            seen.add(thing.objgen)
            width, height = entry(thing, "Width"), entry(thing, "Height")
            is_picture = name(entry(thing, "Subtype")) == "Image" and isinstance(width, int) and isinstance(height, int)
            pixels += width * height if is_picture else _pixels_in(thing, seen)
    return pixels


def _merged(pictures: list[boxes.Box]) -> list[boxes.Box]:
    """Some producers cut one picture into strips."""
    areas = shapely.union_all([shapely.box(*boxes.grown(box, ON_EDGE_MM / 2)) for box in pictures])
    return [boxes.grown(part.bounds, -ON_EDGE_MM / 2) for part in shapely.get_parts(areas)]


def _window(box: boxes.Box, raster: Raster, margin: int = 0) -> tuple[slice, slice]:
    left, top, right, bottom = (round(side / raster.pixel_mm) for side in box)
    return np.s_[max(top - margin, 0) : bottom + margin, max(left - margin, 0) : right + margin]


def _blank_photographs(page: PrintedPage, raster: Raster) -> list[boxes.Box]:
    """Paint them out, and give their boxes."""
    found = []
    for box in _merged(page.pictures):
        pixels = raster.pixels[_window(box, raster)]
        if pixels.size and is_a_photograph(Raster(pixels, raster.pixel_mm)):
            raster.pixels[_window(box, raster, 1)] = 255
            found.append(box)
    return found


def _is_plainly_a_pattern(page: PrintedPage) -> bool:
    contents = Contents(page)
    is_a_sheet = boxes.extent(page.box) > LARGEST_PRINTER_MM and bool(contents.large)
    return is_a_sheet or (contents.is_labelled and not contents.is_for_reading)
