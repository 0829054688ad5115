"""What the selection on the canvas makes a job about."""

from collections.abc import Sequence

from marker_compact.canvas.canvas import Canvas
from marker_compact.canvas.comparing import pieces_on_canvas
from marker_compact.model.order import MaterialOrder, OrderedPiece
from marker_compact.model.project import Project
from marker_core import MarkerError


def selected_materials(canvas: Canvas, project: Project) -> frozenset[str]:
    on_canvas = pieces_on_canvas(canvas, project)
    return frozenset(material for material, pieces in on_canvas.items() if not canvas.selected.isdisjoint(pieces))


def held_placements(canvas: Canvas, project: Project, idle: frozenset[str]) -> frozenset[int]:
    """Those that lie on their bolt and are not selected."""
    held = set()
    for cloth in (cloth for cloth in project.cloths if cloth.material not in idle):
        for placed in (placed for placed in cloth.placements if placed.id in canvas.lying):
            drawn = canvas.lying[placed.id].drawn
            if drawn not in canvas.selected and canvas.lies_on(drawn, cloth.material):
                held.add(placed.id)
    return frozenset(held)


def piece_to_slide(canvas: Canvas, materials: Sequence[MaterialOrder], selection: Sequence[str]) -> OrderedPiece:
    """The one piece that holds a selected id, or lies in a selected group, or has that name."""
    if not selection:
        raise MarkerError("Choose the one piece to slide: select it, and apply again.")
    pieces = [ordered for material in materials if not material.idle for ordered in material.pieces]
    drawn = {
        each: canvas.lying[each.placed.id].drawn for each in pieces if each.placed and each.placed.id in canvas.lying
    }
    holding = [ordered for ordered in drawn if not set(selection).isdisjoint(drawn[ordered].ids)]
    named = [ordered for ordered in pieces if ordered.piece.name in selection]
    within = [ordered for ordered in drawn if not set(selection).isdisjoint(drawn[ordered].outer_ids)]
    found = holding or named or within
    if not found:
        raise MarkerError(f'No piece on the marker has the id or name "{selection[0]}". Choose one that is on it.')
    if len(found) > 1:
        raise MarkerError(f"{len(found)} pieces are chosen, and only one can slide. Select one, or give its id.")
    if found[0].piece.pinned is not None:
        raise MarkerError(f'"{found[0].piece.name}" is pinned or locked, so it cannot slide. Unpin it first.')
    return found[0]
