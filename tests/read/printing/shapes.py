"""What is printed: lines and texts in millimetres, with y pointing down."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely
from reportlab.pdfbase.pdfmetrics import stringWidth

BLACK, GREY, PALE, WHITE = "#000000", "#808080", "#dddddd", "#ffffff"
CURVE_STEPS = np.linspace(0, 1, 25)


@dataclass(frozen=True)
class Pen:
    colour: str = BLACK
    width: float = 0.3
    dashes: tuple = ()


THIN = Pen(width=0.2)
DASHED = Pen(width=0.2, dashes=(3, 2))


def move(x=0.0, y=0.0, turn=0.0, scale=1.0):
    """Scales, turns clockwise by degrees, and then shifts."""
    cos, sin = scale * math.cos(math.radians(turn)), scale * math.sin(math.radians(turn))
    return np.array([[cos, -sin, x], [sin, cos, y], [0, 0, 1]])


def carried(points, matrix):
    return np.asarray(points, float) @ matrix[:2, :2].T + matrix[:2, 2]


def along(edge, share):
    """An edge is the two ends of a straight line, or the four points of a Bézier curve."""
    degree = len(edge) - 1
    weights = [math.comb(degree, n) * share**n * (1 - share) ** (degree - n) for n in range(degree + 1)]
    return np.array(weights).T @ edge


@dataclass(frozen=True, eq=False)
class Line:
    """One path. Where an edge does not start at the end of the last, the pen is lifted."""

    edges: tuple
    pen: Pen | None = THIN
    closed: bool = False
    fill: str | None = None
    layer: str = ""
    group: str = ""

    def moved(self, matrix):
        return replace(self, edges=tuple(carried(edge, matrix) for edge in self.edges))

    def runs(self):
        """The edges of each stroke of the pen."""
        runs = [[self.edges[0]]]
        for edge in self.edges[1:]:
            if math.dist(edge[0], runs[-1][-1][-1]) > 1e-6:
                runs.append([])
            runs[-1].append(edge)
        return runs

    def flat(self):
        """The points of each stroke of the pen."""
        return [flattened(run) for run in self.runs()]

    def shape(self):
        return shapely.MultiLineString(self.flat())


@dataclass(frozen=True, eq=False)
class Text:
    words: str
    at: tuple
    """On the baseline."""
    size: float = 4.0
    turn: float = 0.0
    centred: bool = False
    font: str = "Helvetica"
    colour: str = BLACK
    layer: str = ""
    group: str = ""

    @property
    def width(self):
        return stringWidth(self.words, self.font, self.size)

    @property
    def start(self):
        return carried((-self.width / 2 * self.centred, 0), move(*self.at, self.turn))

    def moved(self, matrix):
        turn = (self.turn + math.degrees(math.atan2(matrix[1, 0], matrix[0, 0]))) % 360
        size = self.size * math.hypot(*matrix[:2, 0])
        return replace(self, at=tuple(carried(self.at, matrix)), turn=round(turn, 6), size=size)

    def shape(self):
        top, bottom = -0.8 * self.size, 0.2 * self.size
        corners = [(0, top), (self.width, top), (self.width, bottom), (0, bottom)]
        return shapely.Polygon(carried(corners, move(*self.start, self.turn)))


@dataclass(frozen=True, eq=False)
class Window:
    """Shows items, moved by `matrix`, through a rectangle of its page."""

    items: list
    matrix: np.ndarray
    clip: tuple | None = None
    is_form: bool = False
    layer: str = ""


@dataclass(frozen=True, eq=False)
class Page:
    size: tuple
    items: list
    rotate: int = 0
    """Degrees by which it is stored turned, and turned back by the viewer."""


def flattened(edges):
    points = [edges[0][:1]]
    for edge in edges:
        points.append(edge[1:] if len(edge) == 2 else along(edge, CURVE_STEPS[1:]))
    return np.vstack(points)


def path(start, *steps, **more):
    """A step is the end of a straight line, or the six numbers of a curve."""
    edges, at = [], start
    for step in steps:
        edges.append(np.array([*at, *step], float).reshape(-1, 2))
        at = edges[-1][-1]
    return Line(tuple(edges), **more)


def ring(start, *steps, **more):
    if math.dist(start, steps[-1][-2:]) > 1e-6:
        steps = (*steps, start)
    return path(start, *steps, closed=True, **more)


def box(x, y, width, height, **more):
    return ring((x, y), (x + width, y), (x + width, y + height), (x, y + height), **more)


def circle(x, y, radius, **more):
    bulge = 0.5523 * radius
    quarter = [(radius, 0), (radius, bulge), (bulge, radius), (0, radius)]
    return Line(tuple(carried(quarter, move(x, y, turn)) for turn in (0, 90, 180, 270)), closed=True, **more)


def heading(tail, head):
    return math.degrees(math.atan2(head[1] - tail[1], head[0] - tail[0]))


def arrowhead(tail, head, length=6.0, filled=False):
    corners = carried([(-length, -length / 3), (0, 0), (-length, length / 3)], move(*head, heading(tail, head)))
    return ring(*corners, fill=BLACK, pen=None) if filled else path(*corners)


def paragraph(x, y, lines, size=4.0, **more):
    return [Text(words, (x, y + 1.35 * size * row), size, **more) for row, words in enumerate(lines)]


def moved(items, matrix):
    return [item.moved(matrix) for item in items]


def changed(items, **changes):
    return [replace(item, **changes) for item in items]


def bounds(items):
    return shapely.total_bounds([item.shape() for item in items])


def rounded_box(x, y, width, height, radius, **more):
    inner = shapely.box(x + radius, y + radius, x + width - radius, y + height - radius)
    return ring(*inner.buffer(radius, 6).exterior.coords, **more)
