"""Lines that run along each other, as sizes do. With no key they are numbered from the inside, with a question."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import dropwhile, pairwise

import numpy as np
import shapely

from marker_compact.model.message import Message, Setting
from marker_compact.model.pattern import Point
from marker_compact.model.question import Choice, Question, Questions
from marker_compact.read.grouping import Sets, grouped, near_pairs
from marker_compact.read.ink import Figure, Ink, as_point
from marker_compact.read.labels.cut_lists import states_a_cut
from marker_compact.read.labels.names import Worth, worth_of
from marker_compact.read.outlines.rings import Ring
from marker_compact.read.sizes.names import are_in_order, name_and_size, size_name
from marker_compact.read.texts import whole_lines
from marker_compact.read.tolerances import LARGE_MM2

ONE_SIZE = "one"
FEWEST_SIZES = 3
"""Two lines inside each other are a cut line and its seam line."""
EDGE_MM = 80.0
GRADE_MM = 30.0
"""An edge seldom moves farther from one size to the next."""
LARGEST_GRADE_MM = 80.0
"""No point of a piece moves farther from one size to the next."""
TWIN_MM = 0.5
"""Lines nearer each other than this are one line, drawn twice."""
LEAST_AREA_RATIO = 0.6
LEAST_LENGTH_RATIO = 0.6
SAME_SHAPE = 0.2
"""From one size to the next, a piece's area over the square of its outline changes by less than this share."""


UNNAMED_SIZE = (
    "has a line among those of its sizes that is named as no size, so pieces may be missing or of another size. "
    "Check them, or give each size a layer."
)


def is_stroke(figure: Figure) -> bool:
    """A line that might be part of an outline."""
    drawn = figure.kind == "line" and figure.pen.stroke is not None and not figure.lettered
    return drawn and figure.place.role in (None, "outline") and figure.place.clone is None


def give_size(figure: Figure, size: str | None) -> None:
    """The lines of one path share a place, and may be of different sizes."""
    figure.place = figure.place.copy()
    figure.place.size = size


def companions(lines: Sequence[shapely.Geometry]) -> list[tuple[int, int, float]]:
    """Each pair of lines that run along each other, as one edge does in two sizes, and how far they stray apart."""
    pairs = np.array(near_pairs(lines, lines, GRADE_MM), dtype=int).reshape(-1, 2)
    one, other = pairs[pairs[:, 0] < pairs[:, 1]].T
    if not len(one):
        return []
    bounds, lengths = shapely.bounds(lines), shapely.length(lines)
    shorter, longer = np.minimum(lengths[one], lengths[other]), np.maximum(lengths[one], lengths[other])
    farthest = np.clip(longer / 10, GRADE_MM, LARGEST_GRADE_MM)
    may_be = (shorter > LEAST_LENGTH_RATIO * longer) & (np.abs(bounds[one] - bounds[other]).max(axis=1) < farthest)
    one, other, farthest = one[may_be], other[may_be], farthest[may_be]
    rough = np.array(lines, object)
    paired = np.union1d(one, other)
    rough[paired] = shapely.simplify(rough[paired], TWIN_MM / 2, preserve_topology=False)
    apart = shapely.hausdorff_distance(rough[one], rough[other])
    near = apart < farthest
    return list(zip(one[near].tolist(), other[near].tolist(), apart[near].tolist(), strict=True))


def complete_nests(rings: list[Ring]) -> None:
    """A size's pen may also draw what all sizes share. In a nest that lacks that size, its ring is that size's."""
    large = [ring for ring in rings if ring.size > LARGE_MM2]
    sized = grouped((ring for ring in large if ring.size_name), lambda ring: ring.first.pen.line)
    of_pen = {pen: own[0].size_name for pen, own in sized.items() if len({ring.size_name for ring in own}) == 1}
    if len(of_pen) < 2 or all(ring.size_name for ring in large):
        return
    for members in _bundles([ring.area.exterior for ring in large]):
        sizes = {large[at].size_name for at in members}
        for ring in (large[at] for at in members if len(sizes) > 1 and not large[at].size_name):
            if (size := of_pen.get(ring.first.pen.line)) not in sizes:
                sizes.add(size)
                for figure in ring.figures:
                    give_size(figure, size)
        nest = sorted((large[at] for at in members), key=lambda ring: ring.size)
        if len(sizes) > 2 and not all(ring.size_name for ring in dropwhile(lambda ring: not ring.size_name, nest)):
            for ring in nest:
                ring.remark(UNNAMED_SIZE, "size-unnamed")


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

    def size_by_label(self, rings: list[Ring], figures: list[Figure]) -> None:
        """Give sizes to pieces that lie side by side, and are labelled alike but for a size: "Front S", "Front M"."""
        families = _families(rings, whole_lines([figure for figure in figures if figure.kind == "text"]))
        graded = [family for family in families if _is_graded(family)]
        if not graded:
            return
        fullest = max(graded, key=len)
        names = sorted(fullest, key=lambda name: fullest[name][0].size)
        # A marker has copies of its pieces, and all that it shows is cut.
        has_copies = any(len(copies) > 1 for copies in fullest.values())
        likeliest = ONE_SIZE if has_copies else names[(len(names) - 1) // 2]
        text = f"Pieces are labelled with the sizes {', '.join(names)}."
        lines, places = [copies[0].first for copies in fullest.values()], [fullest[name][0].spot for name in names]
        if not self._ask(text, names, "Cut every piece that is drawn", likeliest, lines, places):
            return
        for family in families:
            for name, ring in ((name, ring) for name, copies in family.items() for ring in copies):
                if family.keys() == fullest.keys():
                    for figure in ring.figures:
                        give_size(figure, name)
                elif len(family) > 1 or name in names:
                    text = "is not drawn in the same sizes as the others, so it is cut whatever the size."
                    ring.remark(f"{text} If it should not be, select the pieces to cut.", "size-ungraded")

    def _are_sizes(self, names: list[str], lines: list[Figure], places: list[Point]) -> bool:
        """`names` run from the inside out, and `lines` are those of one nest."""
        # A cut line, a dashed seam line and a line of topstitching are three lines too.
        sewn = len(lines) == FEWEST_SIZES and len({line.pen.dashed for line in lines}) > 1
        likeliest = ONE_SIZE if sewn and len({line.pen.stroke for line in lines}) < len(lines) else names[-1]
        text = (
            f"Pieces have {len(names)} lines inside each other, as a graded pattern has, and no key. From the inside "
            f"they are the sizes {', '.join(names)}."
        )
        return self._ask(text, names, "They are one size: cut the outermost line", likeliest, lines, places)

    def _ask(
        self, seen: str, names: list[str], if_not: str, likeliest: str, lines: list[Figure], places: list[Point]
    ) -> bool:
        """Whether they are sizes. An order of sizes says so, and so does a selection of only some of the `lines`."""
        selected = sum(line.place.selected for line in lines)
        if self.asked or self.sizes_are_given or 0 < selected < len(lines):
            return not self.asked
        text = Message(f"{seen} Which is cut? For several, use ", Setting("size"), ".")
        choices = [*(Choice(name, f"Size {name}") for name in names), Choice(ONE_SIZE, if_not)]
        self.asked = True
        taken = self.questions.ask(Question("size", "size", text, tuple(choices), likeliest, (), tuple(places)))
        if taken != ONE_SIZE:
            self.ink.sample_size = taken
        return taken != ONE_SIZE


def _bundles(lines: Sequence[shapely.Geometry]) -> list[list[int]]:
    """The sets of lines that run along each other. A line that is drawn twice is in its set once."""
    sets, paired, twins = Sets(), set(), set()
    for one, other, apart in companions(lines):
        sets.join(one, other)
        paired |= {one, other}
        if apart < TWIN_MM:
            twins.add(other)
    return [bundle for bundle in grouped(sorted(paired - twins), sets.find).values() if len(bundle) > 1]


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


def _families(rings: list[Ring], texts: list[Figure]) -> list[dict[str, list[Ring]]]:
    """For each name on pieces whose labels have one size, those pieces by their sizes."""
    sized = {text: found for text in texts if (found := name_and_size(text.text))}
    if len({size.name for _, size in sized.values()}) < 2:
        return []
    large = [ring for ring in rings if ring.size > LARGE_MM2 and ring.first.place.role in (None, "outline")]
    large.sort(key=lambda ring: -ring.size)
    written: dict[int, list[Figure]] = defaultdict(list)
    for at, number in near_pairs([ring.area for ring in large], [text.line for text in texts]):
        if shapely.contains_xy(large[at].area, *texts[number].centre):
            written[at].append(texts[number])
    families: dict[str, dict[str, list[Ring]]] = defaultdict(lambda: defaultdict(list))
    claimed: set[Figure] = set()
    for at, own in sorted(written.items()):
        labels = [text for text in own if text in sized]
        # A bare number that stands alone is the piece's own, or a page's.
        labels = [text for text in labels if sized[text][1].sure] or [text for text in labels if sized[text][0]]
        if len({sized[text][1].name for text in labels}) != 1 or not claimed.isdisjoint(labels):
            continue
        claimed.update(labels)
        name, size = max((sized[text] for text in labels), key=lambda found: found[0])
        words = sorted({sized[text][0] if text in labels else text.text.casefold() for text in own})
        # The pattern's title may stand by the size, and a note or a watermark may fall on some sizes only.
        parts = [word for word in words if worth_of(word) >= Worth.PLACE and not states_a_cut(word)]
        key = " ".join(parts) or name or " ".join(word for word in words if word and not any(map(str.isdigit, word)))
        families[key][size.name].append(large[at])
    return list(families.values())


def _is_graded(family: dict[str, list[Ring]]) -> bool:
    """Whether it is one shape that grows from size to size. "Panel 1" and "Panel 2" count pieces."""
    names = sorted(family, key=lambda name: family[name][0].size)
    if len(names) < 2 or not are_in_order(names):
        return False
    for smaller, larger in pairwise(family[name][0] for name in names):
        growth = larger.size / smaller.size
        fullness = growth * (smaller.area.length / larger.area.length) ** 2
        if not 1.002 < growth < 1 / LEAST_AREA_RATIO or abs(fullness - 1) > SAME_SHAPE:
            return False
    return True
