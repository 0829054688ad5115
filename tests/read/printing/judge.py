"""Holds the reader's public result against what was printed."""

from dataclasses import dataclass
from pathlib import Path

import shapely

from marker_compact.job.listing import list_file
from marker_compact.settings.options import Options
from marker_core import MarkerError
from read.printing.pieces import expanded

RIGHT, ASKED, SILENT, CRASHED = "right", "asked", "silently wrong", "crashed"
ALWAYS_ASKED = ("size", "cut_list-ocr")
AREA_TOLERANCE = 0.01
LONGEST_NAME_EXTRA = 5
"""Letters that a usable name may have beside the piece's own, as its number."""


@dataclass(frozen=True)
class Verdict:
    kind: str
    faults: tuple = ()
    questions: tuple = ()
    """The open ones, but for the plain choice of a size, and the check of words that OCR gave."""
    misnamed: tuple = ()
    is_clean: bool = False

    @property
    def asks_needlessly(self):
        return self.is_clean and bool(self.questions)

    @property
    def asks_beside_the_point(self):
        """A piece is missing, extra or of the wrong shape, and no question is of a kind that is about that."""
        has_wrong_piece = any(fault.startswith(("no ", "extra ")) for fault in self.faults)
        is_warned = any(question.kind in ("piece", "pages", "size", "scale") for question in self.questions)
        return self.kind == ASKED and has_wrong_piece and not is_warned


def read(data, suffix, size=None):
    options = Options(path=Path(f"printed.{suffix}"), sizes={size: 1} if size else {})
    return list_file(data, options).pattern


def judged(printed):
    is_clean = printed.style.is_clean
    try:
        pattern = read(printed.data, printed.style.format.suffix, printed.size)
    except MarkerError as refusal:
        return Verdict(ASKED, (f"refused: {refusal}",), is_clean=is_clean)
    except Exception as error:
        return Verdict(CRASHED, (repr(error),), is_clean=is_clean)
    questions = tuple(each for each in pattern.questions if not each.answered and each.id not in ALWAYS_ASKED)
    faults, misnamed, left = [], [], list(pattern.pieces)
    # A line that is drawn as a filled shape is cut along its outer edge.
    overhang = printed.style.pen.width / 2 if printed.style.outline is expanded else 0
    for true in printed.pieces:
        area = true.outline.area + true.outline.length * overhang
        alike = [piece for piece in left if abs(piece.outline.area / area - 1) <= AREA_TOLERANCE]
        if not alike:
            faults.append(f"no {true.name} of {true.outline.area:.0f} mm²")
            continue
        piece = max(alike, key=lambda piece: (has_cuts(piece, true), is_usable(piece.name, true.name)))
        left.remove(piece)
        if not has_cuts(piece, true):
            faults.append(f"{true.name} is cut {spelt(piece.cuts)}, not {spelt(true.cuts)}")
        if not is_usable(piece.name, true.name):
            misnamed.append(f"{true.name} is named {piece.name!r}")
    faults += [f"extra {piece.name!r} of {piece.outline.area:.0f} mm²" for piece in left]
    kind = RIGHT
    if faults:
        kind = ASKED if questions else SILENT
    return Verdict(kind, tuple(faults), questions, tuple(misnamed), is_clean)


def has_cuts(piece, true):
    """An even number makes lefts and rights, which matters only where the two differ."""
    if listed(piece.cuts) != listed(true.cuts):
        return False
    handed = [cut for cut in piece.cuts if cut.quantity % 2 == 0 and not cut.on_fold]
    if not is_symmetric(true.outline) and not all(cut.mirrored for cut in handed):
        return False
    return not any(cut.on_bias or cut.cross_grain or cut.wrong_side_up for cut in piece.cuts)


def listed(cuts):
    return sorted((cut.material, cut.quantity, cut.on_fold) for cut in cuts) or [("fabric", 1, False)]


def spelt(cuts):
    flags = ("mirrored", "on_fold", "on_bias", "cross_grain", "wrong_side_up")
    lines = [[str(cut.quantity), cut.material, *(flag for flag in flags if getattr(cut, flag, False))] for cut in cuts]
    return f"[{'; '.join(map(' '.join, lines))}]"


def is_symmetric(outline):
    return (outline ^ shapely.affinity.scale(outline, -1, 1)).area < 1e-4 * outline.area


def is_usable(name, true_name):
    return true_name.casefold() in name.casefold() and len(name) <= len(true_name) + LONGEST_NAME_EXTRA
