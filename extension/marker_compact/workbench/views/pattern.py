"""A pattern, and all that was understood of it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from marker_compact.edits.patterns import MOST_PATTERNS
from marker_compact.edits.pieces import fold_edges
from marker_compact.model import limits
from marker_compact.model.mends import Mends, Tile
from marker_compact.model.message import Length, Message
from marker_compact.model.pattern import NO_SIZE, Bounds, Cut, NotCut, Notice, Pattern, PatternPiece, Reading
from marker_compact.model.project import Project
from marker_compact.model.question import Question
from marker_compact.model.transforms import as_matrix, carry
from marker_compact.order.garments import garment_counts, ordered_pieces
from marker_compact.order.lines import cut_list
from marker_compact.store.picture import picture_of
from marker_compact.store.tiles import tiles_in
from marker_compact.svg.document import load
from marker_compact.svg.transforms import stretch
from marker_compact.workbench.fields import Field, exact_length, pattern_fields, photograph_json, plain_field
from marker_compact.workbench.history import Source, Version, digest
from marker_compact.workbench.values import spell_id
from marker_compact.workbench.views.alterations import alterations_json
from marker_compact.workbench.views.drafts import marks_json
from marker_compact.workbench.views.paths import area_path, rounded
from marker_compact.workbench.wording import PageWording, measures_of
from marker_core import MarkerError

BORDER = 0.02
"""Round the ink, as a share of its longer side."""
CLEAR_MM = 3.0
"""Round each piece, so that its own line and notches are not dimmed."""
MOST_IGNORED = 2000
"""More could not be told apart on the screen."""


def pattern_json(
    version: Version, pattern: Pattern, questions: Sequence[Question], warnings: Sequence[Notice], wording: PageWording
) -> dict[str, Any]:
    pieces, ink = ordered_pieces(pattern), _ink(pattern.reading)
    source = version.sources.get(pattern.id)
    altered = alterations_json(version.project, pattern, wording)
    boxes = [*(each.piece.outline.bounds for each in pattern.made), *(each["box"] for each in altered.values())]
    corners = np.reshape([ink["box"], *map(_with_border, boxes)], (-1, 2))
    view = tuple(rounded([*corners.min(axis=0), *corners.max(axis=0)]))
    return {
        **ink,
        "view": view,
        "ignored": [thing for thing in ink["ignored"] if not pattern.has_traced(thing["box"])],
        "id": pattern.id,
        "name": pattern.name or version.drawing.file.stem,
        "veil": _veil(ink["box"], tuple(piece.outline for piece in pieces)),
        "pieces": [_piece(piece, wording.unit) | {"altered": altered.get(piece.id)} for piece in pieces],
        "left_out": _left_out(pattern),
        "tiles": _tiles(pattern.reading) if source else [],
        "recognition": _recognition(pattern.reading, source),
        "mends": list(_mends(pattern.reading, wording)),
        "sizes": pattern.offered_sizes,
        "order": _order(version.project, pattern),
        "fields": list(pattern_fields(pattern, source, wording.unit)),
        "photograph": photograph_json(source, wording.unit),
        "questions": [question_json(question, wording) for question in questions],
        "warnings": list(dict.fromkeys(wording.about_shapes(notice.text) for notice in warnings)),
    }


def _left_out(pattern: Pattern) -> list[dict[str, str]]:
    """A piece is left out in every size, and is listed once."""
    pieces = {(piece.id.key, piece.name): piece for piece in pattern.pieces if piece.not_cut}
    return [
        {"id": spell_id(x.id), "name": x.name + ", as it was" * (x.not_cut is NotCut.REPLACED)} for x in pieces.values()
    ]


@lru_cache(maxsize=MOST_PATTERNS)
def tiles_of(reading: Reading) -> tuple[Tile, ...]:
    return tiles_in(load(reading.ink.svg).getroot())


def _tiles(reading: Reading) -> list[dict[str, Any]]:
    return [
        {"index": tile.index, "number": tile.number, "box": rounded(_on_the_page(tile.box, reading))}
        for tile in tiles_of(reading)
    ]


def _on_the_page(box: Bounds, reading: Reading) -> Bounds:
    return carry(as_matrix(reading.ink.to_page), shapely.box(*box)).bounds


def _recognition(reading: Reading, source: Source | None) -> list[Field]:
    mends = reading.mends
    switches = [("finds_pieces", "Find the pieces for me", "Off, there is no piece but those that you make by hand.")]
    if (source and tiles_of(reading)) or not mends.joins_pages:
        switches.append(
            ("joins_pages", "Choose and join the pages for me", "Off, each page lies by itself, to be moved.")
        )
    return [plain_field(*switch, str(getattr(mends, switch[0])).lower()) | {"kind": "switch"} for switch in switches]


def _mends(reading: Reading, wording: PageWording) -> Iterator[dict[str, str]]:
    """Each can be taken back by its id."""
    mends = reading.mends
    if mends.scale:
        yield {"id": "scale", "text": f"The scale, at {100 * mends.scale:.4g}% of the file's"}
    if mends.tiles:
        yield {"id": "tiles", "text": "The places of the pages"}
    for line in mends.lines:
        length = wording(Message(Length(round(line.length * stretch(as_matrix(reading.ink.to_page))))))
        yield {"id": repr(line), "text": f"A line of {length}{', and all like it,' * line.all_alike} left out"}


def _with_border(box: Bounds) -> Bounds:
    return shapely.box(*box).buffer(CLEAR_MM, 1).bounds


def picture(reading: Reading) -> bytes:
    return picture_of(reading.ink, _ink(reading)["box"])


def question_json(question: Question, wording: PageWording) -> dict[str, Any]:
    return {
        "id": question.id,
        "kind": question.kind,
        "text": wording.about_shapes(question.text),
        "choices": [{"id": choice.id, "text": wording(choice.text)} for choice in question.choices],
        "taken": question.taken,
        "answered": question.answered,
        "places": [rounded(place) for place in question.places],
    }


def _order(project: Project, pattern: Pattern) -> dict[str, int]:
    with suppress(MarkerError):  # It is shown as the problem of the whole project.
        counts = garment_counts(project, pattern)
        if pattern.offered_sizes:
            return {size or NO_SIZE: count for size, count in counts.items()}
        return {NO_SIZE: sum(counts.values())} if counts else {}
    return {}


@lru_cache(maxsize=MOST_PATTERNS)
def _ink(reading: Reading) -> dict[str, Any]:
    boxes = [piece.outline.bounds for piece in reading.pieces] + [thing.bounds for thing in reading.ignored]
    if reading.mends != Mends():
        boxes += [_on_the_page(tile.box, reading) for tile in tiles_of(reading)]
    corners = np.reshape(boxes or [(0, 0, *reading.ink.page_size)], (-1, 2))
    border = BORDER * np.ptp(corners, axis=0).max() + CLEAR_MM
    box = tuple(rounded([*(corners.min(axis=0) - border), *(corners.max(axis=0) + border)]))
    ignored = [
        {"name": thing.name, "reason": thing.reason, "box": rounded(thing.bounds)}
        for thing in reading.ignored[:MOST_IGNORED]
    ]
    return {"box": box, "picture": digest(reading.ink.svg + repr(box).encode()), "ignored": ignored}


@lru_cache(maxsize=MOST_PATTERNS)
def _veil(box: Bounds, outlines: tuple[Polygon, ...]) -> str:
    clear = shapely.union_all([outline.simplify(CLEAR_MM / 3).buffer(CLEAR_MM, 2) for outline in outlines])
    return area_path(shapely.box(*box).difference(clear))


@lru_cache(maxsize=limits.PIECES)
def _piece(piece: PatternPiece, unit: str) -> dict[str, Any]:
    cuts, buffer = cut_list(piece), piece.rules.buffer
    return {
        "id": spell_id(piece.id),
        "name": piece.name,
        "size": piece.size,
        "path": area_path(piece.outline),
        "box": rounded(piece.outline.bounds),
        "middle": rounded(piece.middle),
        "measures": measures_of(piece.outline, unit),
        "marks": marks_json(piece.markings),
        "grain": piece.grain and [rounded(end) for end in piece.grain],
        "folds": [[rounded(end) for end in fold] for fold in piece.folds],
        "edges": [[rounded(end) for end in edge] for edge in fold_edges(piece.outline)],
        "buffer": exact_length(Length(buffer, fine=True), unit) if buffer else "",
        "block": exact_length(Length(piece.block, fine=True), unit) if piece.block else "",
        "cuts": [vars(cut) for cut in cuts],
        "cut_list": "; ".join(map(_cut_words, cuts)),
    }


def _cut_words(cut: Cut) -> str:
    ways = {
        "left and right": cut.mirrored,
        "on the fold": cut.on_fold,
        "on the bias": cut.on_bias,
        "across the grain": cut.cross_grain,
        "wrong side up": cut.wrong_side_up,
    }
    return ", ".join([f"{cut.quantity} × {cut.material}", *(words for words, holds in ways.items() if holds)])
