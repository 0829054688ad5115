"""The marker in tiles for a desk printer or a copy shop, after a page with their map and a test square."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import shapely
from reportlab.pdfgen.canvas import Canvas

from marker_compact.export.fonts import BOLD, draw_text, shortened
from marker_compact.export.layout.picture import wrapped
from marker_compact.export.pdf.drawing import (
    GREY,
    LARGEST_PAGE,
    MARGIN,
    PAPERS,
    draw_bolt,
    draw_picture,
    draw_repeat,
    path_of,
    start_page,
    stating,
    summary,
)
from marker_compact.export.pdf.pieces import draw_piece
from marker_compact.export.plan import ToolPaths
from marker_core import MarkerError

BLEED = 3.0
"""Millimetres that the drawing runs on past a tile's frame, so that a trim a little off loses nothing."""
DIAMOND = 3.0
MAX_TILES = 5000
ROLL_WIDTH = 914.4
SHORTEST_STRIP = 297.0
"""A plotter cuts no shorter sheet than A4. The cover takes this much of a roll."""


@dataclass(frozen=True)
class Grid:
    page: tuple[float, float]
    columns: int
    rows: int
    first_column: int = 0
    """Columns are numbered on from one section to the next, so that no two sheets have one name."""

    @property
    def sheets(self) -> int:
        return self.columns * self.rows

    def name(self, column: int, row: int) -> str:
        """Rows are lettered across the bolt, and columns numbered along it."""
        return f"{chr(ord('A') + row % 26) * (row // 26 + 1)}{self.first_column + column + 1}"

    @property
    def tile(self) -> tuple[float, float]:
        return self.page[0] - 2 * MARGIN, self.page[1] - 2 * MARGIN

    @property
    def paper_used(self) -> float:
        return self.page[0] * self.page[1] * self.sheets


def _grids(plan: ToolPaths, paper: str) -> list[Grid]:
    """Upright and sideways."""
    if paper == "roll36":
        strips = [_strip_length(size) for size in plan.size]
        pages = [(strips[0], ROLL_WIDTH), (ROLL_WIDTH, strips[1])]
    else:
        pages = [PAPERS[paper], PAPERS[paper][::-1]]
    return [Grid(page, _tiles_along(plan.size[0], page[0]), _tiles_along(plan.size[1], page[1])) for page in pages]


def _tiles_along(size: float, side: float) -> int:
    return math.ceil(size / (side - 2 * MARGIN) - 1e-9)


def _strip_length(size: float) -> float:
    """Off a roll, in equal strips that each fit on a page."""
    return max(math.ceil(size / _tiles_along(size, LARGEST_PAGE)) + 2 * MARGIN, SHORTEST_STRIP)


def draw_tiles(canvas: Canvas, plans: Sequence[ToolPaths], paper: str) -> None:
    """Each section has a cover and sheets of its own. All are upright or all sideways."""
    ways = zip(*(_grids(plan, paper) for plan in plans), strict=True)
    grids = min(ways, key=lambda way: (round(sum(grid.paper_used for grid in way)), sum(grid.sheets for grid in way)))
    if (sheets := sum(grid.sheets for grid in grids)) > MAX_TILES:
        raise MarkerError(f"The marker would take {sheets:,} sheets. Use larger paper, or full size.")
    first_column = 0
    for plan, grid in zip(plans, grids, strict=True):
        _draw_section(canvas, plan, replace(grid, first_column=first_column), paper)
        first_column += grid.columns


def _draw_section(canvas: Canvas, plan: ToolPaths, grid: Grid, paper: str) -> None:
    _draw_cover(canvas, plan, grid, (ROLL_WIDTH, SHORTEST_STRIP) if paper == "roll36" else grid.page)
    with _form(canvas, f"frame{grid.first_column}", grid.tile):
        _draw_frame(canvas, plan, grid)
    with _form(canvas, f"bolt{grid.first_column}", plan.size):
        draw_bolt(canvas, plan)
        draw_repeat(canvas, plan)
    for piece in plan.pieces:
        with _form(canvas, f"piece{piece.number}", plan.size):
            draw_piece(canvas, plan, piece)
    reach = [[piece.marks.outline, *(label.box for label in piece.marks.labels)] for piece in plan.pieces]
    tree = shapely.STRtree([shapely.GeometryCollection(shapes) for shapes in reach])
    for column, row in product(range(grid.columns), range(grid.rows)):
        _draw_tile(canvas, plan, grid, column, row, tree)


@contextmanager
def _form(canvas: Canvas, name: str, size: tuple[float, float]) -> Iterator[None]:
    """A drawing that is stored once, and shown on any page."""
    canvas.beginForm(name, -MARGIN, -MARGIN, size[0] + MARGIN, size[1] + MARGIN)
    yield
    canvas.endForm()


def _draw_frame(canvas: Canvas, plan: ToolPaths, grid: Grid) -> None:
    """What all tiles have alike."""
    width, height = grid.tile
    canvas.setStrokeColor(GREY)
    canvas.setFillColor(GREY)
    canvas.setLineWidth(0.15)
    canvas.rect(0, 0, width, height)
    diamond = DIAMOND * np.array([(1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)])
    spots = [(x * width, y * height) for x, y in product((0, 0.5, 1), repeat=2) if (x, y) != (0.5, 0.5)]
    canvas.addLiteral(path_of([diamond + spot for spot in spots]) + " S")
    draw_text(canvas, 5, -6, shortened(f"{plan.material}, frame {width:g} × {height:g} mm", 2.5, width - 10), 2.5)


def _draw_tile(canvas: Canvas, plan: ToolPaths, grid: Grid, column: int, row: int, pieces: shapely.STRtree) -> None:
    width, height = grid.tile
    left, top = plan.corner[0] + column * width, plan.corner[1] + row * height
    start_page(canvas, *grid.page)
    canvas.translate(MARGIN, MARGIN)
    with stating(canvas, role="ignore"):
        canvas.doForm(f"frame{grid.first_column}")
        canvas.setFillColor(GREY)
        draw_text(canvas, 5, height - 8, grid.name(column, row), 6, BOLD)

    x, y = -plan.upright((left, top + height))
    canvas.addLiteral(f"{-BLEED} {-BLEED} {width + 2 * BLEED:.2f} {height + 2 * BLEED:.2f} re W n")
    canvas.addLiteral(f"1 0 0 1 {x:.3f} {y:.3f} cm")
    canvas.doForm(f"bolt{grid.first_column}")
    window = shapely.box(left - BLEED, top - BLEED, left + width + BLEED, top + height + BLEED)
    for index in sorted(pieces.query(window)):
        canvas.doForm(f"piece{plan.pieces[index].number}")
    canvas.showPage()


def _draw_cover(canvas: Canvas, plan: ToolPaths, grid: Grid, page: Sequence[float]) -> None:
    width, height = (side - 2 * MARGIN for side in page)
    start_page(canvas, page[0], page[1])
    canvas.translate(MARGIN, MARGIN)
    lines = [
        f"{grid.sheets} sheets follow, in {grid.columns} columns of {grid.rows}.",
        "Print at 100%, never fitted to the page, and measure a test square first.",
        "Trim each sheet to its frame, and join the sheets so that the half diamonds meet.",
        *wrapped(plan.how_to_fold, 3.5, width),
    ]
    with stating(canvas, role="ignore"):
        draw_text(canvas, 0, height - 6, shortened(summary(plan), 5, width, BOLD), 5, BOLD)
        for row, line in enumerate(lines):
            draw_text(canvas, 0, height - 13 - 5 * row, line, 3.5)
    if not grid.first_column:
        _draw_test_squares(canvas)

    top = height - 13 - 5 * len(lines)
    scale = min(width / (grid.columns * grid.tile[0]), (top - 107) / (grid.rows * grid.tile[1]))
    outlines = [piece.marks.outline for piece in plan.pieces]
    with stating(canvas, role="ignore"):
        draw_picture(canvas, outlines, np.array([-plan.corner[0] * scale, top + plan.corner[1] * scale]), scale)
        _draw_map(canvas, grid, top, scale)
    canvas.showPage()


def _draw_test_squares(canvas: Canvas) -> None:
    canvas.setLineWidth(0.2)
    for x, side, name in ((0.0, 100.0, "100 × 100 mm"), (110.0, 50.8, "2 × 2 in")):
        canvas.rect(x, 0, side, side)
        draw_text(canvas, x + side / 2, side / 2, name, 4, align=0.5)


def _draw_map(canvas: Canvas, grid: Grid, top: float, scale: float) -> None:
    canvas.setStrokeColor(GREY)
    canvas.setFillColor("#000000")
    across, down = (side * scale for side in grid.tile)
    for column, row in product(range(grid.columns), range(grid.rows)):
        x, y = column * across, top - (row + 1) * down
        canvas.rect(x, y, across, down)
        if across > 4:
            draw_text(canvas, x + across / 2, y + down / 2, grid.name(column, row), min(across / 4, 6), align=0.5)
