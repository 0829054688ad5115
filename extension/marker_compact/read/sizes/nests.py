"""Sizes that lie inside each other with no key. They are numbered from the inside, and the user is asked."""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import pairwise

import shapely

from marker_compact.model.message import Message, Setting
from marker_compact.model.pattern import Point
from marker_compact.model.question import Choice, Question, Questions
from marker_compact.read.grouping import Sets, grouped
from marker_compact.read.ink import Figure, Ink, as_point
from marker_compact.read.outlines.rings import Ring
from marker_compact.read.sizes.companions import companions, give_size, is_stroke
from marker_compact.read.sizes.names import size_name
from marker_compact.read.texts import whole_lines
from marker_compact.read.tolerances import LARGE_MM2

ONE_SIZE = "one"
FEWEST_SIZES = 3
"""Two lines inside each other are a cut line and its seam line."""
EDGE_MM = 80.0
LARGEST_GRADE_MM = 80.0
"""No point of a piece moves farther from one size to the next."""
TWIN_MM = 0.5
"""Lines nearer each other than this are one line, drawn twice."""
LEAST_AREA_RATIO = 0.6


class Nests:
    def __init__(self, ink: Ink, questions: Questions, sizes_are_given: bool) -> None:
        self.ink, self.questions, self.sizes_are_given = ink, questions, sizes_are_given
        self.asked = False

    def size_by_pen(self, figures: list[Figure]) -> bool:
        """Give a size to each of several pens whose lines run along each other. `number` then names them."""
        edges = [figure for figure in figures if figure.extent >= EDGE_MM and is_stroke(figure)]
        edges = [figure for figure in edges if figure.place.hint in (None, "outline")]
        if len({figure.pen.line for figure in edges}) < FEWEST_SIZES:
            return False
        bundles = [[edges[at] for at in members] for members in _bundles([figure.line for figure in edges])]
        bundles = [bundle for bundle in bundles if FEWEST_SIZES <= len({f.pen.line for f in bundle}) == len(bundle)]
        # A few straight lines side by side may be anything. An outline in several pens turns corners.
        if not any(figure.line.convex_hull.area > LARGE_MM2 for bundle in bundles for figure in bundle):
            return False
        fullest = max(bundles, key=len)
        pens = {figure.pen.line: str(number) for number, figure in enumerate(fullest, 1)}
        places = [as_point(bundle[0].points[0]) for bundle in bundles]
        if not self._are_sizes([str(number) for number in range(1, len(pens) + 1)], fullest, places):
            return False
        nested = {figure for bundle in bundles for figure in bundle}
        usual = Counter(figure.pen.line for figure in edges if figure not in nested).most_common(1)
        for figure in filter(is_stroke, figures):
            shared = figure.closed or any(figure.pen.line == pen for pen, _ in usual)
            if figure.pen.line in pens and (figure in nested or not shared):
                give_size(figure, pens[figure.pen.line])
        return True

    @staticmethod
    def number(figures: list[Figure], rings: list[Ring]) -> None:
        """Name the sizes from 1 up, by what their lines enclose."""
        areas = {figure.place.size: 0.0 for figure in figures if figure.place.size}
        for ring in rings:
            if ring.size_name:
                areas[ring.size_name] = max(areas[ring.size_name], ring.size)
        numbers = {size: str(number) for number, size in enumerate(sorted(areas, key=lambda size: areas[size]), 1)}
        for figure in figures:
            if figure.place.size:
                give_size(figure, numbers[figure.place.size])

    def size_by_place(self, rings: list[Ring], figures: list[Figure]) -> bool:
        """Give sizes to rings that lie in each other, whatever their pens."""
        large = [ring for ring in rings if ring.size > LARGE_MM2 and ring.first.place.role is None]
        large = [ring for ring in large if ring.first.pen.stroke and ring.first.place.hint in (None, "outline")]
        bundles = ([large[at] for at in members] for members in _bundles([ring.area.exterior for ring in large]))
        texts = whole_lines([figure for figure in figures if figure.kind == "text"])
        nests = [nest for bundle in bundles if (nest := _nest(bundle, texts))]
        if not nests:
            return False
        fullest = max(nests, key=len)
        names = _written_names(fullest, texts) or [str(number) for number in range(1, len(fullest) + 1)]
        if not self._are_sizes(names, [ring.first for ring in fullest], [nest[0].spot for nest in nests]):
            return False
        for nest in nests:
            if len(nest) < len(names):
                nest[-1].remark(
                    f"has {len(nest)} lines inside each other where another piece has {len(names)}, so the outermost "
                    "is cut in every size. For another, select its outline alone.",
                    "size-ungraded",
                )
                continue
            for ring, name in zip(nest, names, strict=True):
                for figure in ring.figures:
                    give_size(figure, name)
        return True

    def _are_sizes(self, names: list[str], lines: list[Figure], places: list[Point]) -> bool:
        """`names` run from the inside out, and `lines` are those of one nest."""
        selected = sum(line.place.selected for line in lines)
        if self.asked or self.sizes_are_given or 0 < selected < len(lines):
            return not self.asked
        # A cut line, a dashed seam line and a line of topstitching are three lines too.
        sewn = len(lines) == FEWEST_SIZES and len({line.pen.dashed for line in lines}) > 1
        likeliest = ONE_SIZE if sewn and len({line.pen.stroke for line in lines}) < len(lines) else names[-1]
        text = Message(
            f"Pieces have {len(names)} lines inside each other, as a graded pattern has, and no key. From the inside "
            f"they are the sizes {', '.join(names)}. Which is cut? For several, use ",
            Setting("size"),
            ".",
        )
        choices = [Choice(name, f"Size {name}") for name in names]
        choices.append(Choice(ONE_SIZE, "They are one size: cut the outermost line"))
        self.asked = True
        taken = self.questions.ask(Question("size", "size", text, tuple(choices), likeliest, (), tuple(places)))
        if taken != ONE_SIZE:
            self.ink.sample_size = taken
        return taken != ONE_SIZE


def _bundles(lines: Sequence[shapely.Geometry]) -> list[list[int]]:
    """The sets of lines that run along each other. A line that is drawn twice is in its set once."""
    sets = Sets()
    twins = set()
    pairs = companions(lines)
    partners = Counter(at for pair in pairs for at in pair)
    rough = {at: lines[at].simplify(TWIN_MM / 2) for at in partners}
    for one, other in pairs:
        if sets.find(one) == sets.find(other) and abs(lines[one].length - lines[other].length) > 4 * TWIN_MM:
            continue
        apart = rough[one].hausdorff_distance(rough[other])
        if apart < TWIN_MM:
            twins.add(other)
        if apart < min(LARGEST_GRADE_MM, lines[one].length / 10):
            sets.join(one, other)
    members: dict[Hashable, list[int]] = grouped(sorted(partners.keys() - twins), sets.find)
    return [bundle for bundle in members.values() if len(bundle) > 1]


def _nest(bundle: list[Ring], texts: list[Figure]) -> list[Ring]:
    """The cut lines of the sizes among rings that run along each other, from the inside. Empty if there are none."""
    solid = [ring for ring in bundle if not ring.dashed]
    each_has_a_seam = len(solid) > 1 and 2 * len(solid) == len(bundle)
    nest = sorted(solid if each_has_a_seam else bundle, key=lambda ring: ring.size)
    for inner, outer in pairwise(nest):
        # Copies of one piece that were dropped on each other are equal.
        if not LEAST_AREA_RATIO < inner.size / outer.size < 0.998:
            return []
        if inner.area.intersection(outer.area).area < 0.8 * inner.size:
            return []
    if len(nest) >= FEWEST_SIZES or each_has_a_seam:
        return nest
    return nest if nest[0].dashed == nest[1].dashed and _written_names(nest, texts) else []


def _written_names(nest: list[Ring], texts: list[Figure]) -> list[str]:
    """The size that is written on each line of a nest, if each has its own."""
    names: dict[Ring, set[str]] = {ring: set() for ring in nest}
    for text in texts:
        if size := size_name(text.text):
            distances = {ring: ring.area.exterior.distance(text.line.centroid) for ring in nest}
            nearest = min(nest, key=lambda ring: distances[ring])
            if distances[nearest] < 1.5 * text.font_size:
                names[nearest].add(size.name)
    found = [next(iter(written)) for written in names.values() if len(written) == 1]
    return found if len(set(found)) == len(nest) else []
