"""Small DXF files: AAMA ones tag by tag, as pattern programs write them, and plain ones through ezdxf."""

import io

import ezdxf

CORNERS = [(0, 0), (400, 0), (400, 100), (0, 300)]
AREA = 80_000


def entity(kind, layer, *tags):
    return "".join(f"{code}\n{value}\n" for code, value in [(0, kind), (8, layer), *tags])


def text(words, layer=1):
    return entity("TEXT", layer, (10, 50), (20, 50), (40, 5), (1, words))


def polyline(points, layer=1, closed=0):
    vertices = "".join(entity("VERTEX", layer, (10, x), (20, y)) for x, y in points)
    return entity("POLYLINE", layer, (66, 1), (70, closed)) + vertices + entity("SEQEND", layer)


def line(layer, start, end):
    return entity("LINE", layer, *zip((10, 20, 11, 21), (*start, *end), strict=True))


def point(layer, x, y, *tags):
    return entity("POINT", layer, (10, x), (20, y), *tags)


def aama(*blocks, style=("Units: METRIC",), inserts=None):
    """Each block is its name and its entities."""
    defined = "".join(entity("BLOCK", 0, (2, name)) + "".join(body) + entity("ENDBLK", 0) for name, *body in blocks)
    names = [name for name, *_ in blocks] if inserts is None else inserts
    shown = "".join([*(entity("INSERT", 1, (2, name), (10, 0), (20, 0)) for name in names), *map(text, style)])
    return f"0\nSECTION\n2\nBLOCKS\n{defined}0\nENDSEC\n0\nSECTION\n2\nENTITIES\n{shown}0\nENDSEC\n0\nEOF\n"


def front(*more, name="Front"):
    return ("FRONT", text(f"Piece Name: {name}"), polyline(CORNERS, closed=1), *more)


def graded(*sample_marks, style=("Units: METRIC", "Sample Size: M")):
    def block(size, grow, *more):
        outline = polyline([(0, 0), (100 + grow, 0), (400, 0), (400, 100 + grow), (0, 300)], closed=1)
        return (f"FRONT_{size}", text("Piece Name: Front"), text(f"SIZE: {size}"), outline, *more)

    pocket = ("POCKET", text("Size: M"), polyline([(0, 0), (90, 0), (0, 90)], closed=1))
    return aama(block("S", -20), block("M", 0, *sample_marks), block("L", 20), pocket, style=style)


def cad(draw, units=4, binary=False):
    document = ezdxf.new("R2010", units=units)
    draw(document, document.modelspace())
    stream = io.BytesIO() if binary else io.StringIO()
    document.write(stream, fmt="bin" if binary else "asc")
    return stream.getvalue() if binary else stream.getvalue().encode()


def insert(name, *tags):
    return entity("INSERT", 1, (2, name), (10, 0), (20, 0), *tags)


def loose(*entities):
    """In millimetres, with no blocks."""
    header = "0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n"
    return f"{header}0\nSECTION\n2\nENTITIES\n{''.join(entities)}0\nENDSEC\n0\nEOF\n"


def code_page(number):
    return f"0\nSECTION\n2\nHEADER\n9\n$DWGCODEPAGE\n3\nANSI_{number}\n0\nENDSEC\n"


def text_at(x, y, words, layer=1):
    return entity("TEXT", layer, (10, x), (20, y), (40, 5), (1, words))


RULES = """UNITS: METRIC
SIZE LIST: S M L
SAMPLE SIZE: M
RULE: DELTA 1
0, 0  0, 0  0, 0
RULE: DELTA 2 -20.0,0.0 0.0,0.0
   40.0,0.0
END
"""
PANEL = aama(
    (
        "PANEL",
        text("Size: M"),
        polyline([(0, 0), (100, 0), (400, 0), (400, 200), (0, 200)], closed=1),
        *(text_at(x, y, f"# {1 + (x > 0)}", 2) for x in (0, 400) for y in (0, 200)),
        point(4, 100, 0),
        point(13, 200, 100),
        line(7, (100, 50), (300, 50)),
    ),
    style=("Units: METRIC", "Sample Size: M", "Grade Rule Table: Shirts"),
)
