"""The tools of the Pieces step. The page sends the same values to see a draft as to have it made."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Protocol

from marker_compact import edits
from marker_compact.model.mends import Mends
from marker_compact.model.pattern import Pattern
from marker_compact.model.project import Project
from marker_compact.model.transforms import as_matrix, carry_point, inverse
from marker_compact.model.units import parse_length, tape_unit
from marker_compact.workbench.actions.patterns import READING_AGAIN, convert_again, source_of
from marker_compact.workbench.bench import Bench
from marker_compact.workbench.values import BadRequest, Values
from marker_compact.workbench.views.drafts import draft_json
from marker_compact.workbench.views.pattern import tiles_of

if TYPE_CHECKING:
    from marker_compact.edits.mending import Draft

MOST_CLICKS = 1000
LOOKING = "Looking at the lines"


class Tool(Protocol):
    def draft(self, project: Project) -> "Draft": ...

    def apply(self, project: Project) -> Project: ...


def _tool(bench: Bench, values: Values) -> tuple[str, Tool]:
    """With its name for Undo."""
    from marker_compact.edits import mending  # It loads the reader.

    pattern, given = values.text("pattern"), values.each("clicks")
    if not 0 < len(given) <= MOST_CLICKS:
        raise BadRequest(f"There must be from 1 to {MOST_CLICKS} clicks.")
    clicks = tuple(mending.Click(each.point("at"), abs(each.number("reach")), each.whole("outward")) for each in given)
    text, ticked = values.text("text").strip() if values.has("text") else "", values.switch("ticked")

    def length() -> float | None:
        return parse_length(text, tape_unit(bench.unit)) if text else None

    tools: dict[str, tuple[str, Callable[[], Tool]]] = {
        "inside": ("New piece", lambda: mending.ClickInside(pattern, clicks, ticked)),
        "follow": ("Follow a line", lambda: mending.FollowLine(pattern, clicks, text)),
        "line": ("Leave out a line", lambda: mending.LeaveOutLine(pattern, clicks, ticked)),
        "draw": ("Draw a piece", lambda: mending.DrawOutline(pattern, clicks, ticked)),
        "join": ("Join", lambda: mending.Join(pattern, clicks)),
        "split": ("Split", lambda: mending.Split(pattern, clicks)),
        "scale": ("Set the scale", lambda: mending.SetScale(pattern, clicks, length())),
        "marks": ("Marks", lambda: mending.Mark(pattern, clicks, "drill" if ticked else "notch")),
    }
    if values.text("tool") not in tools:
        raise BadRequest("There is no such tool.")
    name, made = tools[values.text("tool")]
    return name, made()


def prepare(bench: Bench, values: Values) -> dict[str, Any]:
    """A tool was taken up, and its first click is not to wait."""
    from marker_compact.mend import regions
    from marker_compact.mend.drawing import drawing_of

    bench.activity.begin(LOOKING)
    regions.prepare(drawing_of(bench.project.pattern(values.text("pattern")).reading))
    return {}


def draft(bench: Bench, values: Values) -> dict[str, Any]:
    return draft_json(_tool(bench, values)[1].draft(bench.project), bench.wording)


def mend(bench: Bench, values: Values) -> None:
    name, tool = _tool(bench, values)
    bench.activity.begin("Mending the pattern")
    bench.edit(name, tool)


def make_piece(bench: Bench, values: Values) -> None:
    from marker_compact.edits.mending import MakePiece

    bench.activity.begin(LOOKING)
    corner, far_corner = values.line("box")
    bench.edit("New piece", MakePiece(values.text("pattern"), (*corner, *far_corner)))


def leave_out_many(bench: Bench, values: Values) -> None:
    bench.edit("Leave pieces out", *(edits.LeaveOut(each.piece()) for each in values.each("pieces")))


def set_material(bench: Bench, values: Values) -> None:
    material = values.text("text")
    bench.edit("Material", *(edits.SetMaterial(each.piece(), material) for each in values.each("pieces")))


def remove_grain(bench: Bench, values: Values) -> None:
    bench.edit("Grain", edits.RemoveGrain(values.piece()))


def move_page(bench: Bench, values: Values) -> None:
    from marker_compact.mend.tiles import with_one_moved

    pattern = bench.project.pattern(values.text("pattern"))
    to_drawing = inverse(as_matrix(pattern.reading.ink.to_page))
    start, end = (complex(*carry_point(to_drawing, at)) for at in values.line("way"))
    tiles = with_one_moved(tiles_of(pattern.reading), values.whole("tile"), end - start, values.whole("quarters"))
    _with_mends(bench, "Move a page", pattern, replace(pattern.reading.mends, tiles=tiles))


def set_recognition(bench: Bench, values: Values) -> None:
    pattern, is_on = bench.project.pattern(values.text("pattern")), values.text("text") == "true"
    mends = pattern.reading.mends
    if values.text("name") == "joins_pages":
        _with_mends(bench, "Join the pages", pattern, replace(mends, joins_pages=is_on, tiles=()))
    else:
        _with_mends(bench, "Find the pieces", pattern, replace(mends, finds_pieces=is_on))


def take_back(bench: Bench, values: Values) -> None:
    """One of the mends of a reading, whatever was done since."""
    pattern, what = bench.project.pattern(values.text("pattern")), values.text("what")
    mends = pattern.reading.mends
    if what in ("scale", "tiles"):
        mends = replace(mends, scale=None) if what == "scale" else replace(mends, tiles=())
    else:
        mends = replace(mends, lines=tuple(line for line in mends.lines if repr(line) != what))
    _with_mends(bench, "Take a mend back", pattern, mends)


def _with_mends(bench: Bench, change: str, pattern: Pattern, mends: Mends) -> None:
    was = pattern.reading.mends
    moves_pages = mends.tiles != was.tiles or (mends.joins_pages != was.joins_pages and tiles_of(pattern.reading))
    bench.activity.begin(READING_AGAIN)
    if moves_pages:
        convert_again(bench, change, pattern, source_of(bench, pattern), {}, mends)
    else:
        bench.edit(change, edits.SetMends(pattern.id, mends))
