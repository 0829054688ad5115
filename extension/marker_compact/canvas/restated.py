"""A name, cut list, block or material that is stated on a placed piece changes its pattern piece, for every garment."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from marker_compact.canvas.canvas import Canvas
from marker_compact.canvas.placements import origin_of
from marker_compact.edits import Correct, Edit
from marker_compact.edits.pieces import block_correction
from marker_compact.intake.placed import garment_number, material_of
from marker_compact.model import limits
from marker_compact.model.pattern import Cut, PatternPiece
from marker_compact.model.project import Project
from marker_compact.model.rules import same_name
from marker_compact.order.lines import cut_list, sets_of_copies
from marker_compact.settings.parsers import is_on
from marker_compact.store.cut_lists import WAYS, parse_cuts
from marker_compact.store.placed import CUT_LIST
from marker_compact.store.rules import stated_width
from marker_compact.svg.drawn import Origin
from marker_core import MarkerError


@dataclass(frozen=True)
class _Restate:
    """An edit of the piece that an origin names, in every size and with its drawn copies."""

    origin: Origin
    correction: Callable[[PatternPiece], dict[str, Any]]

    def apply(self, project: Project) -> Project:
        sets = (copies for pattern in project.patterns for copies in sets_of_copies(pattern.pieces))
        key = self.origin.source, self.origin.key
        pieces = [piece for copies in sets if any(each.id[:2] == key for each in copies) for piece in copies]
        return Correct({piece.id: self.correction(piece) for piece in pieces}).apply(project)


def restated_edits(canvas: Canvas, project: Project, nesting: bool) -> Iterator[Edit]:
    """Only nesting carries out a cut list, so until then it stays on the piece."""
    laid = [(origin, drawn) for drawn in canvas.drawn.every_piece if (origin := origin_of(canvas, drawn))]
    in_each_garment = Counter(
        (origin, material_of(drawn), drawn.size, garment_number(drawn))
        for origin, drawn in laid
        if not same_name(origin.material, material_of(drawn))
    )
    most: Counter[tuple[Origin, str]] = Counter()
    for (origin, material, _, _), count in in_each_garment.items():
        most |= Counter({(origin, material): count})
    for (origin, material), count in most.items():
        yield _Restate(origin, partial(_moved, old=origin.material, new=material, count=count))
    prefixes = {pattern.id: pattern.prefix for pattern in project.patterns}
    for origin, drawn in laid:
        stated = drawn.placing.stated if drawn.placing else {}
        if stated.get("name", "").strip() and drawn not in canvas.own:
            yield _Restate(origin, partial(_named, name=drawn.name.removeprefix(prefixes.get(origin.source, ""))))
        if nesting and "block" in stated:
            yield _Restate(origin, partial(_in_a_block, stated=stated))
        if nesting and stated.keys() & set(CUT_LIST) - {"block"}:
            yield _Restate(origin, partial(_restated, material=material_of(drawn), stated=stated))


def _cuts(piece: PatternPiece) -> list[Cut]:
    if piece.as_drawn:
        return [replace(cut, quantity=1, mirrored=False, on_fold=piece.half) for cut in cut_list(piece)]
    return list(piece.cuts)


def _line_of(cuts: list[Cut], material: str) -> int:
    return next((index for index, cut in enumerate(cuts) if same_name(cut.material, material)), 0)


def _named(piece: PatternPiece, name: str) -> dict[str, Any]:
    return {"name": name}


def _in_a_block(piece: PatternPiece, stated: Mapping[str, str]) -> dict[str, Any]:
    return block_correction(piece, stated_width(stated, "block", f'"{piece.name}"'))


def _moved(piece: PatternPiece, old: str, new: str, count: int) -> dict[str, Any]:
    if piece.as_drawn:
        return {"material": new}
    cuts = _cuts(piece)
    cut = cuts[index := _line_of(cuts, old)]
    count = min(count, cut.quantity)
    cuts[index : index + 1] = [replace(cut, quantity=cut.quantity - count), replace(cut, material=new, quantity=count)]
    return {"cuts": tuple(cut for cut in cuts if cut.quantity) or tuple(cuts)}


def _restated(piece: PatternPiece, material: str, stated: Mapping[str, str]) -> dict[str, Any]:
    if stated.get("cuts", "").strip():
        return {"cuts": parse_cuts(stated["cuts"], piece.name)}
    cuts = _cuts(piece)
    cut = cuts[index := _line_of(cuts, material)]
    if (text := stated.get("quantity", "").strip()) != "":
        if not text.isdecimal() or len(text) > len(str(limits.PIECES)) or int(text) > limits.PIECES:
            raise MarkerError(
                f'"{piece.name}" has a quantity of "{text[:20]}". Give a whole number up to {limits.PIECES:,}.'
            )
        cut = replace(cut, quantity=int(text), mirrored=cut.mirrored or (cut.quantity, int(text)) == (1, 2))
    elif is_on(stated.get("pair")):
        cut = replace(cut, quantity=max(cut.quantity, 2))
    ways: dict[str, Any] = {field: is_on(stated[word]) for word, field in WAYS.items() if word in stated}
    cuts[index] = replace(cut, **ways)
    return {"cuts": tuple(cuts)}
