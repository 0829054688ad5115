"""Small lays to export, and readers for the exports that share no code with the writers."""

import io
import re
from collections import defaultdict

import ezdxf
import ezdxf.disassemble
import ezdxf.path
import numpy as np
import shapely
from ezdxf.addons.hpgl2 import api as hpgl
from lxml import etree
from shapely import LineString, Polygon, box
from svgelements import SVG, Circle, Path

from marker_compact.export import ExportOptions, export
from marker_compact.model.lay import LaidPiece, Lay
from marker_compact.model.pattern import Marking
from marker_core import Bolt, Folding, Marker, Orientation, Piece, Placement, Pose, check

WIDTH = 600


def lay_of(*pieces, bolt=None, material="fabric", size=None):
    """Each piece is an outline or a Piece, as it lies on the bolt, alone or in a tuple with its markings."""
    placements, laid = [], []
    for number, entry in enumerate(pieces):
        piece, *markings = entry if isinstance(entry, tuple) else (entry,)
        placements.append(Placement(piece if isinstance(piece, Piece) else Piece(f"Piece {number}", piece)))
        laid.append(LaidPiece(tuple(markings), size))
    return Lay(material, Marker(bolt or Bolt(WIDTH, 2), placements), tuple(laid))


def garment():
    """No piece is symmetric, so that a mirrored file cannot match."""
    front = box(0, 0, 400, 300).difference(shapely.Point(400, 0).buffer(150, quad_segs=128))
    back = Polygon([(410, 50), (800, 10), (780, 500), (410, 420)], [box(500, 150, 700, 300).exterior.coords])
    return lay_of(
        (
            Piece("Front", front),
            Marking("seam", tuple(front.buffer(-10).exterior.coords)),
            Marking("notch", ((100, 10),)),
            Marking("notch", ((0, 200), (6, 200))),
            Marking("drill", ((120, 220),), size=4),
            Marking("grain", ((50, 150), (200, 150))),
            Marking("label", ((40, 100), (50, 100)), "Front", 12),
        ),
        (Piece("Back", back), Marking("grain", ((700, 380), (450, 380)))),
        Piece("Tab", Polygon([(520, 170), (680, 170), (520, 280)])),
    )


def boundaries(lay):
    return shapely.union_all([placement.outline.boundary for placement in lay.marker.placements])


def apart(lines, geometry):
    """The farthest that either strays from the other."""
    ours = shapely.MultiLineString(lines)
    return max(
        shapely.distance(shapely.points(shapely.get_coordinates(one.segmentize(5))), other).max()
        for one, other in ((ours, geometry), (geometry, ours))
    )


def _down(points, width, scale=1.0):
    return LineString([(x * scale, width - y * scale) for x, y, *_ in points])


def read_svg(data, width):
    found = defaultdict(list)
    tools = {"#ff0000": "cut", "#ff00ff": "notch", "#0000ff": "pen", "#000000": "letter", "#f36926": "cloth"}
    drawing = SVG.parse(io.BytesIO(data), ppi=25.4)
    for shape in drawing.elements():
        if isinstance(shape, Circle):
            found["drill"].append((shape.cx, shape.cy))
        elif isinstance(shape, Path) and shape.stroke.value is not None:
            for subpath in shape.as_subpaths():
                found[tools[shape.stroke.hexrgb]].append(LineString([tuple(step.end) for step in subpath]))
    found["text"] = [title.text for title in etree.fromstring(data).iterfind(".//{*}path/{*}title")]
    return found


def read_dxf(data, width):
    document = ezdxf.read(io.StringIO(data.decode("ascii"), newline=None))
    assert not document.audit().has_errors
    found = defaultdict(list)
    tools = {"1": "cut", "11": "cut", "CUT": "cut", "CUT-OUT": "cut", "NOTCH": "notch", "REMNANT": "cloth"}
    tools["FOLDING"] = "cloth"
    for entity in ezdxf.disassemble.recursive_decompose(document.modelspace()):
        kind, layer = entity.dxftype(), entity.dxf.layer
        if kind == "TEXT":
            found["text"].append(ezdxf.decode_dxf_unicode(entity.dxf.text))
        elif layer in ("13", "DRILL"):
            x, y, _ = entity.dxf.location if kind == "POINT" else entity.dxf.center
            found["drill"].append((x, width - y))
        elif layer == "4":
            foot = entity.dxf.location
            tip = foot + ezdxf.math.Vec3.from_deg_angle(entity.dxf.angle, foot.z)
            found["notch"].append(_down([foot, tip], width))
        elif layer in ("84", "85", "86", "87"):
            found[layer].append(_down(ezdxf.path.make_path(entity).flattening(0.01), width))
        elif kind != "POINT":
            found[tools.get(layer, "pen")].append(_down(ezdxf.path.make_path(entity).flattening(0.01), width))
    return found


def read_hpgl(data, width):
    found = defaultdict(list)
    # ezdxf looks for the escape sequence with which a printer enters HPGL/2.
    for properties, points in _plotted(b"\x1b%1B" + data):
        line = _down(points, width, 1 / 40)
        tool = {1: "cut", 2: "notch", 3: "drill", 4: "pen", 6: "cloth"}[properties.pen_index]
        if tool == "drill":
            found[tool].append(line.envelope.centroid.coords[0])
        elif tool == "cut" and found[tool] and found[tool][-1].coords[-1] == line.coords[0]:
            found[tool][-1] = LineString([*found[tool][-1].coords, *line.coords[1:]])
        else:
            found[tool].append(line)
    found["text"] = re.findall(r"LB([^\x03]*)\x03", data.decode("ascii"))
    return found


def _plotted(data):
    for kind, properties, shape in hpgl.record_plotter_output(data, hpgl.MergeControl.NONE).recordings():
        assert kind.name == "POLYLINE"
        yield properties, shape.vertices()


def read_cut(data, width):
    found = defaultdict(list)
    blocks = iter(data.decode("ascii").split("*")[:-1])
    scale, position, stroke, tool = 0.254, None, None, "cut"
    for block in blocks:
        if move := re.fullmatch(r"X(\d+)Y(\d+)(M31)?", block):
            position = int(move[1]) * scale, width - int(move[2]) * scale
            if move[3]:
                found["text"].append(next(blocks))
                assert next(blocks).endswith("M31")
            elif stroke:
                stroke.append(position)
        elif block == "M20":
            found["message"].append(next(blocks))
        elif block == "G71":
            scale = 0.1
        elif block == "M43":
            found["drill"].append(position)
        elif block == "M19":
            stroke, tool = [position], "notch"
        elif block == "M14":
            stroke, tool = [position], "cut"
        elif block == "M15" and stroke:
            found[tool].append(LineString(stroke))
            stroke, tool = None, "cut"
        else:
            assert re.fullmatch(r"H1|M70|M15|M0|N\d+", block), block
            found["codes"].append(block)
    return found


MACHINE_FILES = {
    "svg": ("svg", ExportOptions(), read_svg),
    "aama": ("dxf", ExportOptions(), read_dxf),
    "plain": ("dxf", ExportOptions(plain=True), read_dxf),
    "plt": ("plt", ExportOptions(), read_hpgl),
    "cut": ("cut", ExportOptions(), read_cut),
}


def read_back(lay, kind):
    """What the exported file cuts, notches, drills, draws and says, in millimetres on the bolt."""
    format, options, reader = MACHINE_FILES[kind]
    return reader(export(lay, format, options), lay.marker.bolt.width)


def ends(lines):
    return np.array(sorted([*line.coords[0], *line.coords[-1]] for line in lines))


def refolded():
    """On 100 cm. For 40 cm its top selvedge is folded in by 20 cm, and then for 30 cm its bottom one by 30 cm."""
    flag = Polygon([(0, 0), (180, 0), (180, 60), (0, 150)])
    laid = [
        (Piece("Back", box(0, 0, 200, 150), on_fold=True, doubled=True), Pose(0, 200), LaidPiece()),
        (Piece("Sleeve", flag, doubled=True), Pose(210, 230), LaidPiece(pieces_cut=2)),
        (Piece("Belt", box(0, 0, 390, 100)), Pose(0, 500), LaidPiece()),
        (
            Piece("Front", box(0, 0, 290, 250), on_fold=True, doubled=True),
            Pose(700, 700, Orientation(180)),
            LaidPiece(),
        ),
        (Piece("Pocket", flag), Pose(450, 100), LaidPiece(is_mirror_image=True)),
    ]
    bolt = Bolt(1000, 2, foldings=(Folding(0, near=200), Folding(400, far=300)))
    marker = Marker(bolt, tuple(Placement(piece, pose) for piece, pose, _ in laid))
    assert not check(marker)
    return Lay("fabric", marker, tuple(facts for *_, facts in laid), spread="refolded", name="Smock")
