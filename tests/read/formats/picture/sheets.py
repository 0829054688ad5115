"""Small sheets whose truth is known, as PDFs, scans and photographs. Millimetres run from the top left."""

import io
from functools import cache

import cv2
import numpy as np
import pypdfium2
import shapely
from PIL import ExifTags, Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from marker_compact.model.rectangle import Rectangle
from marker_compact.read import read_pattern
from marker_compact.settings.options import Options
from read.printing.scanner import CLEAN, pages_of, saved, scanned

A4 = (210, 297)
POINTS = 72 / 25.4
_NECK = [(30 + 45 * np.sin(turn), 30 + 45 * np.cos(turn)) for turn in np.linspace(0, np.pi / 2, 40)]
CORNERS = [(30, 75), (75, 30), (150, 50), (135, 120), (180, 135), (165, 220), (30, 220)]
FRONT = shapely.Polygon([*_NECK, *CORNERS[2:]])
"""It has no symmetry, so a mirrored reading shows."""
SCRAP = shapely.Polygon([(60, 50), (330, 40), (350, 160), (240, 170), (220, 300), (50, 280)])


class Sheet:
    def __init__(self, size=A4):
        self.size, self._file = size, io.BytesIO()
        self.canvas = Canvas(self._file, [side * POINTS for side in size], invariant=True)
        self._begin()

    def _begin(self):
        self.canvas.transform(POINTS, 0, 0, -POINTS, 0, self.size[1] * POINTS)

    def line(self, *points, width=0.4, colour="#000000", dashes=(), fill=None):
        path = self.canvas.beginPath()
        path.moveTo(*points[0])
        for point in points[1:]:
            path.lineTo(*point)
        if points[0] == points[-1]:
            path.close()
        self.canvas.setLineWidth(width)
        self.canvas.setDash(list(dashes))
        self.canvas.setStrokeColor(colour or "#000000")
        self.canvas.setFillColor(fill or "#000000")
        self.canvas.drawPath(path, stroke=bool(colour), fill=bool(fill))
        return self

    def ring(self, shape, **pen):
        return self.line(*shape.exterior.coords, **pen)

    def words(self, text, x, y, size=6, turn=0):
        self.canvas.saveState()
        self.canvas.transform(1, 0, 0, -1, x, y)
        self.canvas.rotate(turn)
        self.canvas.setFillColor("#000000")
        self.canvas.setFont("Helvetica", size)
        self.canvas.drawString(0, 0, text)
        self.canvas.restoreState()
        return self

    def picture(self, image, matrix=None):
        """`matrix` puts the picture's unit square, which has y up, on the page. It fills the page at first."""
        self.canvas.saveState()
        self.canvas.transform(*matrix or (self.size[0], 0, 0, -self.size[1], 0, self.size[1]))
        self.canvas.drawImage(ImageReader(image), 0, 0, 1, 1)
        self.canvas.restoreState()
        return self

    def next_page(self):
        self.canvas.showPage()
        self._begin()
        return self

    def pdf(self):
        return self.canvas.getpdfdata()

    def image(self, dpi=100, wear=CLEAN):
        return scanned(next(pages_of(self.pdf(), dpi)), wear)

    def png(self, dpi=100, wear=CLEAN):
        return saved(self.image(dpi, wear), dpi=(dpi, dpi))


@cache
def bare(dpi=100):
    """The front, and nothing else."""
    return Sheet().ring(FRONT).image(dpi)


def labelled(sheet=None):
    sheet = (sheet or Sheet()).ring(FRONT).words("FRONT", 80, 140, 8).words("Cut 2 lining", 80, 152)
    return sheet.line((60, 110), (60, 190)).line((57, 118), (60, 110), (63, 118)).line((57, 182), (60, 190), (63, 182))


def photograph_of_a_dress(size=(400, 500)):
    """Soft light and shade, with a darker figure in it."""
    random = np.random.default_rng(1)
    pixels = cv2.resize(random.integers(90, 256, (25, 20, 3), np.uint8), size, interpolation=cv2.INTER_CUBIC)
    figure = np.array([(150, 60), (250, 60), (230, 200), (330, 450), (70, 450), (170, 200)])
    cv2.polylines(pixels, [figure], True, (20, 20, 20), 3)
    return Image.fromarray(pixels)


def photographed(image, size, rectangle, tilt=0.12, table=(96, 70, 48)):
    """A JPEG from a camera that leans over a picture of this size, and where a box on that picture is in it."""
    seen = np.float32([(0.1 + tilt, 0.08), (0.92 - tilt, 0.11), (0.95, 0.93), (0.06, 0.9)]) * image.size * 1.3
    whole = np.float32([(0, 0), (1, 0), (1, 1), (0, 1)])
    matrix = cv2.getPerspectiveTransform(np.float32(whole * image.size - 0.5), np.float32(seen - 0.5))
    frame = tuple(round(1.3 * side) for side in image.size)
    pixels = cv2.warpPerspective(np.asarray(image), matrix, frame, borderValue=table)
    left, top, right, bottom = rectangle
    box = np.float32([[(left, top), (right, top), (right, bottom), (left, bottom)]])
    corners = cv2.perspectiveTransform(box, cv2.getPerspectiveTransform(np.float32(whole * size), np.float32(seen)))[0]
    exif = Image.Exif()
    exif.get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.FocalLength] = 4.2
    file = saved(scanned(pixels, type(CLEAN)(shade=0.2, noise=2)), "JPEG", quality=85, dpi=(300, 300), exif=exif)
    return file, Rectangle(tuple(map(tuple, corners.tolist())), right - left, bottom - top)


@cache
def scrap_beside_a_sheet():
    table = Sheet((620, 400)).ring(shapely.box(0, 0, 620, 400), colour=None, fill="#604630")
    table.ring(SCRAP, colour=None, fill="#6fa8dc").ring(shapely.box(380, 50, 590, 347), colour=None, fill="#ffffff")
    return photographed(table.image(40), table.size, (380, 50, 590, 347))


def as_shapes(sheet_words):
    """The outlines of the letters in a PDF's words, from the top left."""
    page = pypdfium2.PdfDocument(sheet_words.pdf())[0]
    grey = page.render(20 / POINTS, grayscale=True).to_numpy()
    contours, _ = cv2.findContours((grey < 128).astype(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_TC89_KCOS)
    return [(contour.reshape(-1, 2) / 20).tolist() for contour in contours]


def read(file, **options):
    return read_pattern(file, Options(**options))


def only_piece(file, **options):
    (piece,) = read(file, **options).pieces
    return piece


def miss(outline, truth):
    """The farthest that the two lie apart, once their middles are in one place."""
    shift = np.subtract(truth.centroid.coords[0], outline.centroid.coords[0])
    moved = shapely.transform(outline, lambda points: points + shift)
    return shapely.hausdorff_distance(moved.segmentize(1).exterior, truth.segmentize(1).exterior)


def asked(pattern):
    return [question.id for question in pattern.questions if not question.answered]
