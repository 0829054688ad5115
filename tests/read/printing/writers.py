"""Pages as the bytes of each format. Only a PDF has more than one page, or windows."""

import io
import math
import zlib
from functools import cache
from itertools import groupby
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

import ezdxf
import numpy as np
from ezdxf.enums import TextEntityAlignment
from reportlab.pdfbase.ttfonts import TTFontFile

from read.printing.shapes import BLACK, Line, Text, Window, carried, move

POINTS = 72 / 25.4
FONTS = {"Helvetica": "sans-serif", "Helvetica-Bold": "sans-serif", "Times-Roman": "serif", "Courier": "monospace"}
CAP_HEIGHT = 0.7
LONGEST_PDF_SIDE = 14400


def numbers(*values):
    return " ".join(f"{value:.4f}".rstrip("0").rstrip(".") for value in values)


def six(matrix):
    return " ".join(f"{value:.6f}" for value in matrix[:2].T.flat)


def rgb(colour):
    return tuple(bytes.fromhex(colour[1:]))


def upright(height, scale=1.0):
    """To a format whose y points up."""
    return np.array([[scale, 0, 0], [0, -scale, height * scale], [0, 0, 1]])


def whole_lines(words, string):
    return f"{string(words)} Tj"


def kerned(words, string):
    pairs = [words[at : at + 2] for at in range(0, len(words), 2)]
    return f"[{' '.join(f'{string(pair)} {12 - 24 * (at % 2)}' for at, pair in enumerate(pairs))}] TJ"


def spaceless(words, string):
    """As TeX sets words."""
    return f"[{' -280 '.join(map(string, words.split()))}] TJ"


@cache
def embedded_face():
    return TTFontFile("Vera.ttf")


class Pdf:
    """Object 1 is the catalogue, 2 the page tree, and 3 the resources of every page and form."""

    def __init__(self, shown, hidden, embeds_font):
        self.shown, self.hidden, self.embeds_font = shown, hidden, embeds_font
        self.letters = set()
        self.objects, self.layers, self.forms = [b"", b"", b""], {}, {}

    def add(self, words, stream=None):
        body = f"<< {words} >>".encode()
        if stream is not None:
            data = zlib.compress(stream.encode("latin-1"), 1)
            body = f"<< {words} /Filter /FlateDecode /Length {len(data)} >>\nstream\n".encode() + data + b"\nendstream"
        self.objects.append(body)
        return len(self.objects)

    def content(self, items):
        out = []
        for layer, run in groupby(items, lambda item: item.layer):
            drawn = [{Line: self.line, Text: self.text, Window: self.window}[type(item)](item) for item in run]
            if layer and layer not in self.layers:
                self.layers[layer] = self.add(f"/Type /OCG /Name <feff{layer.encode('utf-16-be').hex()}>")
            out += [f"/OC /L{self.layers[layer]} BDC", *drawn, "EMC"] if layer else drawn
        return "\n".join(out)

    def line(self, line):
        out = ["q"]
        if pen := line.pen:
            out.append(f"{self.colour(pen.colour)} RG {numbers(pen.width)} w [{numbers(*pen.dashes)}] 0 d")
        if line.fill:
            out.append(f"{self.colour(line.fill)} rg")
        for run in line.runs():
            out.append(f"{numbers(*run[0][0])} m")
            out += [f"{numbers(*edge[1:].flat)} {'l' if len(edge) == 2 else 'c'}" for edge in run]
            out += ["h"] * line.closed
        paint = {(True, True): "B*", (True, False): "S", (False, True): "f*"}[bool(line.pen), bool(line.fill)]
        return " ".join([*out, paint, "Q"])

    def text(self, text):
        place = six(move(*text.start, text.turn) @ upright(0))
        font = f"/{text.font} {numbers(text.size)} Tf"
        if self.embeds_font:
            width = sum(embedded_face().charWidths[ord(letter)] for letter in text.words) * text.size / 1000
            font = f"/Embedded {numbers(text.size)} Tf {numbers(100 * text.width / width)} Tz"
        return f"q {self.colour(text.colour)} rg BT {font} {place} Tm {self.shown(text.words, self.string)} ET Q"

    def string(self, words):
        if not self.embeds_font:
            return f"<{words.encode('cp1252').hex()}>"
        self.letters.update(map(ord, words))
        return "<" + "".join(f"{embedded_face().charToGlyph[ord(letter)]:04x}" for letter in words) + ">"

    def embedded_font(self):
        """As drawing programs write one: the codes are numbers of glyphs, and a table gives their letters."""
        face = embedded_face()
        glyphs = {face.charToGlyph[letter]: letter for letter in sorted(self.letters)}
        table = "\n".join(f"1 beginbfchar <{glyph:04x}> <{letter:04x}> endbfchar" for glyph, letter in glyphs.items())
        start = "/CIDInit /ProcSet findresource begin 12 dict begin begincmap /CMapName /Letters def /CMapType 2 def"
        end = "endcmap CMapName currentdict /CMap defineresource pop end end"
        letters = self.add("", f"{start}\n1 begincodespacerange <0000> <ffff> endcodespacerange\n{table}\n{end}")
        data = Path(face.filename).read_bytes()
        file = self.add(f"/Length1 {len(data)}", data.decode("latin-1"))
        descriptor = self.add(
            f"/Type /FontDescriptor /FontName /Vera /Flags 4 /FontBBox [{numbers(*face.bbox)}] /ItalicAngle 0 "
            f"/Ascent 760 /Descent -240 /CapHeight 730 /StemV 80 /FontFile2 {file} 0 R"
        )
        widths = " ".join(f"{glyph} [{face.charWidths[letter]:.0f}]" for glyph, letter in glyphs.items())
        font = self.add(
            f"/Type /Font /Subtype /CIDFontType2 /BaseFont /Vera /FontDescriptor {descriptor} 0 R /W [{widths}] "
            "/CIDToGIDMap /Identity /CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >>"
        )
        return self.add(
            "/Type /Font /Subtype /Type0 /BaseFont /Vera /Encoding /Identity-H "
            f"/DescendantFonts [{font} 0 R] /ToUnicode {letters} 0 R"
        )

    def window(self, window):
        clip = f"{numbers(*window.clip)} re W n" if window.clip else ""
        if not window.is_form:
            return f"q {clip} {six(window.matrix)} cm\n{self.content(window.items)}\nQ"
        if id(window.items) not in self.forms:
            head = "/Type /XObject /Subtype /Form /BBox [-100 -100 9000 9000] /Resources 3 0 R"
            self.forms[id(window.items)] = self.add(head, self.content(window.items))
        return f"q {clip} {six(window.matrix)} cm /X{self.forms[id(window.items)]} Do Q"

    def colour(self, colour):
        return numbers(*(part / 255 for part in rgb(colour)))

    def page(self, page):
        (width, height), turn = page.size, move()
        if page.rotate:
            width, height, turn = height, width, move(0, width, -90)
        unit = math.ceil(max(width, height) * POINTS / LONGEST_PDF_SIDE)
        scale = POINTS / unit
        content = self.add("", f"{six(upright(height, scale) @ turn)} cm\n{self.content(page.items)}")
        paper = f"/MediaBox [0 0 {numbers(width * scale, height * scale)}] /Rotate {page.rotate} /UserUnit {unit}"
        return self.add(f"/Type /Page /Parent 2 0 R {paper} /Resources 3 0 R /Contents {content} 0 R")

    def written(self, pages):
        kids = " ".join(f"{self.page(page)} 0 R" for page in pages)
        groups = " ".join(f"{number} 0 R" for number in self.layers.values())
        off = " ".join(f"{number} 0 R" for name, number in self.layers.items() if name in self.hidden)
        layers = f"/OCProperties << /OCGs [{groups}] /D << /Order [{groups}] /OFF [{off}] >> >>" if groups else ""
        font = "/{0} << /Type /Font /Subtype /Type1 /BaseFont /{0} /Encoding /WinAnsiEncoding >>"
        resources = {
            "Font": [f"/Embedded {self.embedded_font()} 0 R"] if self.embeds_font else map(font.format, FONTS),
            "Properties": (f"/L{number} {number} 0 R" for number in self.layers.values()),
            "XObject": (f"/X{number} {number} 0 R" for number in self.forms.values()),
        }
        self.objects[:3] = [
            f"<< /Type /Catalog /Pages 2 0 R {layers} >>".encode(),
            f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} >>".encode(),
            ("<< " + " ".join(f"/{kind} << {' '.join(each)} >>" for kind, each in resources.items()) + " >>").encode(),
        ]
        out, table = bytearray(b"%PDF-1.6\n%\xe2\xe3\xcf\xd3\n"), "0000000000 65535 f \n"
        for number, body in enumerate(self.objects, 1):
            table += f"{len(out):010} 00000 n \n"
            out += b"%d 0 obj\n%b\nendobj\n" % (number, body)
        count = len(self.objects) + 1
        end = f"xref\n0 {count}\n{table}trailer\n<< /Size {count} /Root 1 0 R >>\nstartxref\n{len(out)}\n%%EOF\n"
        return bytes(out) + end.encode()


def pdf(pages, shown=whole_lines, hidden=(), embeds_font=False):
    return Pdf(shown, hidden, embeds_font).written(pages)


def svg_element(item, scale):
    item = item.moved(move(scale=scale))
    if isinstance(item, Text):
        font = f'font-size="{numbers(item.size)}" font-family="{FONTS[item.font]}" fill="{item.colour}"'
        place = f'transform="translate({numbers(*item.at)}) rotate({numbers(item.turn)})"'
        anchor = ' text-anchor="middle"' * item.centred
        return f"<text {place} {font}{anchor}>{escape(item.words)}</text>"
    steps = []
    for run in item.runs():
        steps.append(f"M{numbers(*run[0][0])}")
        steps += [f"{'L' if len(edge) == 2 else 'C'}{numbers(*edge[1:].flat)}" for edge in run]
        steps += ["Z"] * item.closed
    style = f"fill:{item.fill or 'none'};fill-rule:evenodd"
    if pen := item.pen:
        style += f";stroke:{pen.colour};stroke-width:{numbers(pen.width * scale)}"
        style += f";stroke-dasharray:{numbers(*(scale * dash for dash in pen.dashes)) or 'none'}"
    return f'<path d="{" ".join(steps)}" style="{style}"/>'


def svg(pages, scale=1.0, unit=("mm", 1.0)):
    """`scale` is user units to the millimetre, and `unit` is what the page is stated in, with its millimetres."""
    ((width, height), items), out = (pages[0].size, pages[0].items), []
    for layer in dict.fromkeys(item.layer for item in items):
        body = []
        for group, run in groupby((item for item in items if item.layer == layer), lambda item: item.group):
            elements = [svg_element(item, scale) for item in run]
            body += ["<g>", *elements, "</g>"] if group else elements
        out += [f'<g inkscape:groupmode="layer" inkscape:label={quoteattr(layer)}>', *body, "</g>"] if layer else body
    name, length = unit
    root = (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
        f'width="{numbers(width / length)}{name}" height="{numbers(height / length)}{name}" '
        f'viewBox="0 0 {numbers(width * scale, height * scale)}">'
    )
    return "\n".join([root, *out, "</svg>"]).encode()


def dxf(pages, unit=(4, 1.0), version="R2010", splines=False):
    """`unit` is the header's code, and its millimetres."""
    (page,), (code, length) = pages, unit
    document = ezdxf.new(version, units=code)
    space, matrix = document.modelspace(), upright(page.size[1], 1 / length)
    for item in page.items:
        layer = item.layer.replace(":", "")  # No name of a layer may have one.
        if layer and layer not in document.layers:
            document.layers.add(layer)
        look = {"layer": layer or "0"}
        colour = item.colour if isinstance(item, Text) else item.pen.colour if item.pen else item.fill
        if colour != BLACK:
            look["true_color"] = ezdxf.rgb2int(rgb(colour))
        if isinstance(item, Text):
            text = space.add_text(item.words, height=CAP_HEIGHT * item.size / length, dxfattribs=look)
            text.dxf.rotation = -item.turn % 360
            align = TextEntityAlignment.CENTER if item.centred else TextEntityAlignment.LEFT
            text.set_placement(tuple(carried(item.at, matrix)), align=align)
            continue
        if item.pen and item.pen.dashes:
            look["linetype"] = dxf_linetype(document, item.pen.dashes, length)
        dxf_line(space, item.moved(matrix), look, splines)
    out = io.StringIO()
    document.write(out)
    return document.encode(out.getvalue())


def dxf_linetype(document, dashes, length):
    name = "DASHED" + "_".join(f"{10 * dash:.0f}" for dash in dashes)
    if name not in document.linetypes:
        pattern = [dash / length * (-1) ** at for at, dash in enumerate(dashes)]
        document.linetypes.add(name, [sum(dashes) / length, *pattern])
    return name


def dxf_line(space, line, look, splines):
    if splines and any(len(edge) == 4 for edge in line.edges):
        for edge in line.edges:
            if len(edge) == 4:
                space.add_open_spline(edge.tolist(), dxfattribs=look)
            else:
                space.add_line(*edge.tolist(), dxfattribs=look)
        return
    for points in line.flat():
        if len(points) == 2:
            space.add_line(*points.tolist(), dxfattribs=look)
        else:
            space.add_lwpolyline(points[: len(points) - line.closed].tolist(), close=line.closed, dxfattribs=look)


def plot(pages, separator="\n"):
    (page,) = pages
    matrix, out, pens = upright(page.size[1], 40), ["IN;", "PA;"], {BLACK: 1}
    for item in page.items:
        colour = item.colour if isinstance(item, Text) else item.pen.colour if item.pen else item.fill
        out.append(f"SP{pens.setdefault(colour, len(pens) % 8 + 1)};")
        if isinstance(item, Text):
            x, y = carried(item.start, matrix)
            turn, letter = math.radians(item.turn), item.width / len(item.words) / 1.5
            out.append(f"DI{math.cos(turn):.4f},{-math.sin(turn):.4f};")
            out.append(f"SI{letter / 10:.3f},{CAP_HEIGHT * item.size / 10:.3f};PU{x:.0f},{y:.0f};LB{item.words}\x03")
            continue
        out.append("LT2,0.5;" if item.pen and item.pen.dashes else "LT;")
        for points in item.moved(matrix).flat():
            first, *rest = (f"{x:.0f},{y:.0f}" for x, y in points)
            out.append(f"PU{first};PD{','.join(rest)};")
    return separator.join([*out, "PU;SP0;"]).replace("©", "(c)").encode("ascii")


def word_by_word(words, string):
    return " ".join(f"{string(word + ' ')} Tj" for word in words.split())


def letter_by_letter(words, string):
    return " ".join(f"{string(letter)} Tj" for letter in words)


def tracked(words, string):
    return f"0.04 Tc {string(words)} Tj"


def tagged(words, string):
    return f"/Span BMC [{string(words)}] TJ EMC"


def justified(words, string):
    """The spaces are set, and then widened."""
    first, *rest = words.split(" ")
    return f"[{' -45 '.join([string(first), *(string(' ' + word) for word in rest)])}] TJ"
