"""A small pattern, and a PDF writer that prints it in the ways that patterns are sold. All is in mm, with y up."""

import math
import zlib
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import LineString, Polygon, affinity, box

from marker_compact import job
from marker_compact.model.message import Wording
from marker_compact.settings.options import Options

A4, LETTER = (210, 297), (215.9, 279.4)
SHEET = (740, 780)
POINT = 25.4 / 72
BLACK = "0 G [] 0 d"
SIZES = {"S": 0.92, "M": 1.0, "L": 1.08}
COLOURS = {"S": "1 0 0 RG", "M": "0 0.6 0 RG", "L": "0 0 1 RG"}
DASHES = {"S": "[6 2] 0 d", "M": "[1 2] 0 d", "L": "[8 2 1 2] 0 d"}


@dataclass(frozen=True)
class Stroke:
    line: LineString
    pen: str = BLACK
    layer: str = ""
    paint: str = "S"

    def content(self):
        points = self.line.coords[: -1 if self.line.is_closed else None]
        steps = (f"{x:.3f} {y:.3f} {'l' if at else 'm'}" for at, (x, y) in enumerate(points))
        return f"q {self.pen} {' '.join(steps)} {'h' * self.line.is_closed} {self.paint} Q"


@dataclass(frozen=True)
class Words:
    x: float
    y: float
    text: str
    size: float = 7
    layer: str = ""

    def content(self):
        return f"BT /F {self.size} Tf {self.x} {self.y} Td ({self.text}) Tj ET"


def ring(shape, *style):
    return Stroke(LineString(shape.exterior.coords), *style)


def rule(*points, pen=BLACK):
    return Stroke(LineString(points), pen)


def _bodice(neck):
    panel = Polygon([(0, 0), (255, 12), (240, 330), (205, 470), (0, 500)])
    return panel.difference(shapely.Point(0, 500).buffer(neck)).difference(shapely.Point(275, 410).buffer(85))


_SLEEVE = Polygon([(40, 0), (330, 0), *((185 + 185 * math.cos(a), 90 + 120 * math.sin(a)) for a in np.linspace(0, 3))])
PIECES = {
    "Front": (affinity.translate(_bodice(95), 45, 40), "Cut 2"),
    "Back": (affinity.translate(_bodice(55), 410, 35), "Cut 1"),
    "Sleeve": (affinity.translate(_SLEEVE, 170, 555), "Cut 2 lining"),
}
CUTS = {"Front": [("fabric", 2)], "Back": [("fabric", 1)], "Sleeve": [("lining", 2)]}


def outlines(size="M"):
    return {name: affinity.scale(shape, SIZES[size], SIZES[size]) for name, (shape, _) in PIECES.items()}


def labels():
    ink = []
    for name, (shape, cut_list) in PIECES.items():
        x, y = round(shape.centroid.x), round(shape.centroid.y)
        ink += [Words(x - 30, y + 10, name, 10), Words(x - 30, y - 4, cut_list)]
        tips = (rule((x - 54, y + 52 * up), (x - 50, y + 60 * up), (x - 46, y + 52 * up)) for up in (1, -1))
        ink += [rule((x - 50, y - 60), (x - 50, y + 60)), *tips]
    return ink


def one_size():
    return [*map(ring, outlines().values()), *labels()]


def in_layers(names=None):
    names = names or {size: f"Size {size}" for size in SIZES}
    return [*(ring(shape, BLACK, names[size]) for size in SIZES for shape in outlines(size).values()), *labels()]


def key(pens, x=30, y=700):
    rows = [(size, y - 12 * row) for row, size in enumerate(SIZES)]
    samples = [rule((x, at + 2), (x + 40, at + 2), pen=pens[size]) for size, at in rows]
    return [*samples, *(Words(x + 45, at, f"Size {size}", 6) for size, at in rows)]


def in_pens(pens):
    return [*(ring(shape, pens[size]) for size in SIZES for shape in outlines(size).values()), *labels()]


def square(x, y, side=50):
    return [ring(box(x, y, x + side, y + side)), Words(x + 4, y + side / 2, "Test square 5 x 5 cm", 4)]


def content(ink):
    return "\n".join(
        f"/OC /{each.layer.encode().hex()} BDC {each.content()} EMC" if each.layer else each.content() for each in ink
    )


@dataclass(frozen=True)
class Page:
    content: str
    size: tuple[float, float] = A4
    entries: str = ""
    unit: float = 1


def sheet(ink, size=SHEET):
    return Page(content(ink), size)


def prose(heading="Sewing"):
    line = "Pin the pieces with their right sides together, and sew along the edge."
    return sheet([Words(20, 270, heading, 10), *(Words(20, 250 - 8 * row, line, 4) for row in range(20))], A4)


def scan():
    return Page("q 210 0 0 297 0 0 cm BI /W 2 /H 1 /BPC 8 /CS /G /F /AHx ID 00ff> EI Q")


def tiles(ink, how="clipped", paper=A4, overlap=0, framed=True, by_columns=False, size=SHEET):
    """Each tile has the whole drawing behind a clip ("clipped"), in one shared "form", or only its "cut" share."""
    margin = 10
    wide, high = paper[0] - 2 * margin, paper[1] - 2 * margin
    across, down = wide - overlap, high - overlap
    cells = [(row, column) for row in range(math.ceil(size[1] / down)) for column in range(math.ceil(size[0] / across))]
    pages = []
    for row, column in sorted(cells, key=lambda cell: cell[::-1] if by_columns else cell):
        x, y = column * across, size[1] - row * down - high
        shown = {"clipped": content, "form": lambda _: "/Form Do", "cut": content}[how](
            _cut(ink, box(x, y, x + wide, y + high)) if how == "cut" else ink
        )
        window = f"{margin} {margin} {wide} {high} re"
        clip = "" if how == "cut" else f"{window} W n"
        frame = f"q 0.5 G {window} S Q {Words(12, 3, f'{chr(65 + row)}{column + 1}', 5).content()}" if framed else ""
        pages.append(Page(f"q {clip} 1 0 0 1 {margin - x} {margin - y} cm {shown} Q {frame}", paper))
    return pages


def _cut(ink, window):
    for each in ink:
        if isinstance(each, Words):
            if window.intersects(box(each.x, each.y, each.x + len(each.text) * each.size / 2, each.y + each.size)):
                yield each
        else:
            parts = shapely.get_parts(shapely.line_merge(each.line.intersection(window), directed=True))
            yield from (replace(each, line=part) for part in parts)


def stream(data, entries=""):
    packed = zlib.compress(data.encode("latin-1") if isinstance(data, str) else data)
    return f"<<{entries} /Filter /FlateDecode /Length {len(packed)}>>\nstream\n{packed.decode('latin-1')}\nendstream"


def pdf(*pages, form="", form_entries="", layers=(), hidden=(), catalog="", pack=stream):
    """Any page can draw `form` as /Form. `layers` are the names of those that the ink is on."""
    numbers = {layer: f"{5 + at} 0 R" for at, layer in enumerate(layers)}
    listed, off = " ".join(numbers.values()), " ".join(numbers[layer] for layer in hidden)
    first = 5 + len(layers)
    kids = " ".join(f"{first + 2 * at} 0 R" for at in range(len(pages)))
    properties = " ".join(f"/{layer.encode().hex()} {number}" for layer, number in numbers.items())
    objects = [
        f"<</Type /Catalog /Pages 2 0 R /OCProperties <</OCGs [{listed}] /D <</Order [{listed}] /OFF [{off}]>> >>"
        f"{catalog}>>",
        f"<</Type /Pages /Kids [{kids}] /Count {len(pages)}>>",
        "<</Font <</F <</Type /Font /Subtype /Type1 /BaseFont /Helvetica>> >> /XObject <</Form 4 0 R>> "
        f"/Properties <<{properties}>> >>",
        pack(form, f"/Subtype /Form /BBox [0 0 5000 5000] /Resources 3 0 R {form_entries}"),
        *(f"<</Type /OCG /Name <feff{layer.encode('utf-16-be').hex()}> >>" for layer in layers),
    ]
    for page in pages:
        scale = 1 / POINT / page.unit
        objects.append(
            f"<</Type /Page /Parent 2 0 R /MediaBox [0 0 {page.size[0] * scale:.4f} {page.size[1] * scale:.4f}] "
            f"/UserUnit {page.unit} /Resources 3 0 R /Contents {len(objects) + 2} 0 R {page.entries}>>"
        )
        objects.append(pack(f"{scale:.7f} 0 0 {scale:.7f} 0 0 cm 0.4 w\n{page.content}"))
    file, places = "%PDF-1.6\n", []
    for number, text in enumerate(objects, 1):
        places.append(len(file))
        file += f"{number} 0 obj\n{text}\nendobj\n"
    table = "".join(f"{place:010} 00000 n \n" for place in places)
    count = len(objects) + 1
    end = f"trailer\n<</Size {count} /Root 1 0 R>>\nstartxref\n{len(file)}\n%%EOF\n"
    return f"{file}xref\n0 {count}\n0000000000 65535 f \n{table}{end}".encode("latin-1")


SIZE_LAYERS = [f"Size {size}" for size in SIZES]


def tiled_and_layered():
    return pdf(prose(), prose(), *tiles(in_layers()), layers=SIZE_LAYERS)


def read(source, size=None, **options):
    return job.list_file(source, Options("check", sizes={size: 1} if size else {}, **options)).pattern


def asked(pattern):
    return [question.id for question in pattern.questions if not question.answered]


def said(pattern):
    return " ".join(Wording()(each.text) for each in (*pattern.warnings, *pattern.questions))


def at_origin(shape):
    return affinity.translate(shape, -shape.bounds[0], -shape.bounds[1])


def strays(found, drawn):
    """How far an outline that was read, with y down, is from one that was drawn, wherever each lies."""
    upright = at_origin(affinity.scale(found, 1, -1))
    return shapely.hausdorff_distance(upright.boundary, at_origin(drawn).boundary)


def assert_is_the_pattern(pattern, size="M"):
    pieces = {piece.name: piece for piece in pattern.pieces}
    assert sorted(piece.name for piece in pattern.pieces) == sorted(PIECES)
    for name, drawn in outlines(size).items():
        assert strays(pieces[name].outline, drawn) < 0.2, name
        assert [(cut.material, cut.quantity) for cut in pieces[name].cuts] == CUTS[name]
        tail, head = pieces[name].grain
        assert abs(tail[0] - head[0]) < 0.1
