"""Our own cutter SVG. It cuts a shared edge once, so its pieces are found as those of a cut file are."""

import math
import re

import numpy as np

from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.marker_file import MarkerFile
from marker_compact.read.formats.shapes import FARTHEST, MAX_POINTS, MAX_SHAPES, Shape
from marker_compact.read.formats.sheet import CAP_HEIGHT
from marker_compact.read.ink import Ink
from marker_compact.store import attributes
from marker_compact.svg.document import Element, load, tag

ROLES = {"labels": None, "pen": "line", "drill": "drill", "notch": "notch", "cut": "outline"}
UNREAD = ("cloth", "pieces")
"""The lines of the cloth itself, and the whole outlines of pieces that the knife cuts only in part."""
_PATH = re.compile(r"M[-\d., L]+(Z ?)?")
_TURN = re.compile(r"rotate\((\S+) \S+ \S+\)")
_OPENING = re.compile(
    rb"<\?xml version='1.0' encoding='UTF-8'\?>\s*<svg [^<>]* %s=" % attributes.full_name("export").encode()
)


def recognises(source: bytes) -> bool:
    """Only as we wrote it: an editor that saves the file spells its first line in another way."""
    return _OPENING.match(source[:1024]) is not None


def decode(source: bytes, conversion: Conversion) -> Ink | None:
    from marker_compact.read.laid.marker import machine_ink

    file = _read_layers(source)
    return None if file is None else machine_ink(file, conversion)


def _read_layers(source: bytes) -> MarkerFile | None:
    """None if the file holds anything that we do not write, and so is a drawing like any other."""
    root = load(source).getroot()
    try:
        _, _, length, width = map(float, root.get("viewBox", "").split())
        layers = [layer for layer in root if tag(layer) not in ("title", "desc") and layer.get("id") not in UNREAD]
        if (root.get("width"), root.get("height")) != (f"{length:.3f}mm", f"{width:.3f}mm"):
            return None
        if any(layer.get("transform") or layer.get("style") for layer in layers):
            return None
        shapes = [shape for layer in layers for each in layer for shape in _shapes(each, ROLES[layer.get("id", "")])]
        stated = map(attributes.settings, attributes.having(root, "cut"))
        names = {int(each["number"]): (each["name"], each.get("size")) for each in stated}
    except (KeyError, ValueError):
        return None
    points = np.concatenate([[(length, width)], *(shape.points for shape in shapes)])
    if len(shapes) > MAX_SHAPES or len(points) > MAX_POINTS or not np.abs(points).max() < FARTHEST:
        return None
    material = attributes.get(root, "export") or "fabric"
    cloth, spread = (0.0, 0.0, length, width), attributes.get(root, "export-spread") or "open"
    return MarkerFile("cutter SVG", shapes, material, knife_only=True, cloth=cloth, spread=spread, names=names)


def _shapes(element: Element, role: str | None) -> list[Shape]:
    def number(text: str | None) -> float:
        if not abs(value := float(text or "")) < FARTHEST:
            raise ValueError(text)
        return value

    def place(x: str, y: str) -> np.ndarray:
        return np.array([[number(element.get(x)), number(element.get(y))]])

    piece, transform = int(attributes.get(element, "number") or ""), element.get("transform")
    if tag(element) == "text" and element.text and (turn := _TURN.fullmatch(transform or "rotate(0 0 0)")):
        height = number(element.get("font-size")) * CAP_HEIGHT
        return [Shape("text", place("x", "y"), element.text, height, math.radians(number(turn[1])), piece=piece)]
    if (baseline := attributes.get(element, "baseline")) and (text := element.findtext("{*}title")) and not transform:
        x, y, degrees, size = map(number, baseline.split())
        return [Shape("text", np.array([[x, y]]), text, size * CAP_HEIGHT, math.radians(degrees), piece=piece)]
    if tag(element) == "circle" and role == "drill" and not transform:
        return [Shape(role, place("cx", "cy"), size=2 * number(element.get("r")), role=role, piece=piece)]
    if role and not transform:
        subpaths = re.split(r"(?<=.)(?=M)", element.get("d", ""))
        return [Shape(role, _points(subpath), role=role, piece=piece) for subpath in subpaths]
    raise ValueError(tag(element))


def _points(subpath: str) -> np.ndarray:
    points = np.array(re.findall(r"[-\d.]+", subpath), float).reshape(-1, 2)
    if not (path := _PATH.fullmatch(subpath)) or len(points) < 2:
        raise ValueError(subpath)
    points = np.vstack([points, points[:1]]) if path[1] else points
    moved = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
    return moved if len(moved) > 1 else points
