"""What every shared drawing is read as. A change to the reader must keep these, or show that they were wrong.

`FREEZE=1 make pytest ARGS="-n0 -k frozen"` writes the readings anew, and the diff shows what has changed.
"""

import json
import os
from collections import Counter
from dataclasses import astuple
from pathlib import Path

import pytest

from marker_compact.job.listing import list_file
from marker_compact.model import extras
from marker_compact.model.transforms import heading
from marker_compact.read.formats import decoded, svg_of
from marker_compact.settings.options import Options
from marker_core import MarkerError
from read.sketches import REPOSITORY, shared

FROZEN = Path(__file__).with_name("frozen")
DATA = REPOSITORY.parent / "shared" / "data"
FILES = sorted(str(path.relative_to(FROZEN).with_suffix("").as_posix()) for path in FROZEN.glob("*/*.json"))
AREA_TOLERANCE = 2e-4
"""Curves may be flattened at other points."""


def described(piece):
    marks = Counter(mark.role for mark in piece.markings)
    return {
        "name": piece.name,
        "size": piece.size,
        "area": round(piece.outline.area),
        "holes": len(piece.outline.interiors),
        "cuts": [" ".join(map(str, astuple(cut))) for cut in piece.cuts],
        "grain": piece.grain and round(heading(*piece.grain)) % 360,
        "folds": len(piece.folds),
        "notches": marks["notch"],
        "drills": marks["drill"],
    }


def reading(name, source):
    try:
        pattern = list_file(source, Options(path=DATA / name, password="thread")).pattern
    except MarkerError:
        return {"refused": True}
    return {
        "questions": sorted(f"{question.id}={question.taken}" for question in pattern.questions),
        "other sizes": len(pattern.unselected),
        "pieces": sorted(map(described, pattern.pieces), key=lambda piece: (piece["name"], piece["area"])),
    }


def spelt(found):
    """A piece to a line."""
    pieces = ",\n".join(json.dumps(piece, ensure_ascii=False) for piece in found.get("pieces", ()))
    rest = json.dumps({key: value for key, value in found.items() if key != "pieces"}, ensure_ascii=False)
    return f'{rest[:-1]}, "pieces": [\n{pieces}\n]}}\n' if pieces else f"{rest}\n"


def frozen(name):
    kept = json.loads((FROZEN / f"{name}.json").read_text("utf-8"))
    for piece in kept.get("pieces", ()):
        piece["area"] = pytest.approx(piece["area"], rel=AREA_TOLERANCE, abs=1)
    return kept


@pytest.mark.parametrize("name", FILES)
def test_a_shared_drawing_is_read_as_it_was(name, monkeypatch):
    monkeypatch.setattr(extras, "PICTURE_LIBRARIES", ("not_installed",))  # OCR may read a letter anew in each release.
    found = reading(name, shared(name))
    if os.environ.get("FREEZE"):
        (FROZEN / f"{name}.json").write_text(spelt(found), "utf-8")
    assert found == frozen(name)


@pytest.mark.parametrize("name", [name for name in FILES if not name.endswith(".svg") and "scanned" not in name])
def test_the_art_that_a_project_keeps_of_a_file_is_read_as_the_file_was(name):
    art = svg_of(decoded(shared(name), Options(path=DATA / name, password="thread")))
    assert reading(name, art) == frozen(name)
