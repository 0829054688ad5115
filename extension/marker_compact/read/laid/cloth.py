"""The cloth of a marker: its header, its width, and the gap between its pieces."""

import math
import re

import numpy as np
import shapely

from marker_compact.model.pattern import Bounds
from marker_compact.model.rules import FOLDED_SPREADS
from marker_compact.read.formats.marker_file import MarkerFile, given_width
from marker_compact.read.formats.shapes import Shape
from marker_compact.read.tolerances import BREAK_MM
from marker_compact.settings.options import Options
from marker_compact.store.rules import spell_rules
from marker_compact.svg.transforms import Points

WIDEST_CLOTH_MM = 3300.0
WIDEST_GAP_MM = 20.0
TWO_PLIES = (*FOLDED_SPREADS, "face-to-face")
_WIDTH_WORD = "width|wid|w|breite|laize|largeur|ancho|largura|altezza"
_LENGTH_WORD = "length|len|l|l[aä]nge|longueur|largo|comprimento|lunghezza"
_SHARE_WORD = r"eff\w*|util\w*|u|ausnutzung|rend\w*|aprov\w*|verim\w*"
_HEADER_WORDS = re.compile(
    rf"\b(?:(?P<width>{_WIDTH_WORD})|(?P<length>{_LENGTH_WORD})|(?P<share>{_SHARE_WORD}))\.?\s*[:=]\s*\d"
    r"|\b(?:(?P<wide>width)|(?P<long>length))\s+\d|(?P<chinese>幅宽|门幅|利用率)",
    re.IGNORECASE,
)
_WIDTH = re.compile(
    rf"\b(?:{_WIDTH_WORD})\.?\s*[:= ]\s*(\d{{1,5}}(?:[.,]\d+)?)\s*(mm|cm|m\b|in|\")(?!\d)", re.IGNORECASE
)
_MM = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, '"': 25.4}


def is_header(texts: list[str]) -> bool:
    """Whether the texts state two of a marker's width, length and efficiency."""
    kinds = {found.lastgroup for text in texts for found in _HEADER_WORDS.finditer(text[:1000])}
    return len(kinds) > 1 or "chinese" in kinds


def _stated_width(texts: list[str]) -> float | None:
    found = next(filter(None, (_WIDTH.search(text[:1000]) for text in texts)), None)
    return float(found[1].replace(",", ".")) * _MM[found[2].lower()] if found else None


def find_bolt(
    file: MarkerFile, cloth: Bounds | None, laid: Bounds, header: list[str], options: Options
) -> Shape | None:
    """The cloth on which pieces are `laid`. None if neither the file nor the user says how wide that is."""
    left, top, right, bottom = laid
    if cloth is not None:
        corners = np.array(cloth).reshape(2, 2)
        # A frame may have room for the header before the first piece, which is not the marker's length.
        corners[0, 0] = max(corners[0, 0], left)
    else:
        stated = _stated_width(header)
        believed = stated if stated and bottom - top - BREAK_MM <= stated <= WIDEST_CLOTH_MM else None
        if not (width := believed or given_width(options, file.material)) or not 0 < width < math.inf:
            return None
        width = width if bottom - top <= width + BREAK_MM else math.ceil(bottom - top)
        # Machines measure from the lower selvedge.
        selvedge = 0.0 if bottom <= BREAK_MM and -top <= width + BREAK_MM else bottom
        corners = np.array([[left, selvedge - width], [right, selvedge]])
    lying = spell_rules({"spread": file.spread}) if file.spread in TWO_PLIES else {}
    return Shape("bolt", corners, settings=(("bolt", file.material), *lying.items()))


def gaps_between(cloths: list[shapely.Geometry]) -> Points:
    """From each piece to its nearest neighbour, for those that have one near."""
    tree = shapely.STRtree(cloths)
    ones, others = tree.query(cloths, "intersects")
    touching = set(ones[ones != others].tolist())
    apart = [cloth for number, cloth in enumerate(cloths) if number not in touching] or [None]
    _, gaps = tree.query_nearest(apart, WIDEST_GAP_MM, return_distance=True, exclusive=True, all_matches=False)
    return np.append(gaps, np.zeros(len(touching)))
