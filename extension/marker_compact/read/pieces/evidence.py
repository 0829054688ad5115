"""What the clues look at: the facts of one ring, and of the drawing round it. And the signs of pieces and frames."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import Any, TypeVar

from marker_compact.read.ink import Figure
from marker_compact.read.labels import words
from marker_compact.read.labels.cut_lists import states_a_quantity
from marker_compact.read.labels.names import Worth, name_in, worth_of
from marker_compact.read.outlines.rings import Ring, is_thinner
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.read.pieces.containment import Containment, is_large
from marker_compact.read.pieces.paper import Underlay
from marker_compact.svg.pens import Pen

NAME_WORDS = 5
LABEL_LINES = 7
"""More lines than this, with no cut list among them, are a note."""
LARGER_TYPE = 1.15
"""A title is set this much larger than the lines under it."""
ROUNDED_BOX = 0.95
SMALL_PIECE_MM2 = 400.0
CROWDED = 0.3
"""Pockets and other placements seldom cover more than this share of their piece."""
VAST_MM = 850.0
"""A rectangle that is wider than this both ways is a sheet of paper more often than a piece."""
COMPACT = 0.75
"""A cut-out, being round or square, fills this share of its bounds."""
TRADE_WORDS = (words.PIECE_NAME, words.ALLOWANCE, words.FOLD, words.MATERIAL)
NO_NAMES = (words.IMPRINT, words.SCALE_BOX, words.SQUARE, words.LEGEND_HEADING)
PART_ALONE = words.Vocabulary("part left right piece generic STUFF")

Found = TypeVar("Found")


@dataclass(eq=False)
class Scene:
    """The whole drawing, as one round of verdicts sees it."""

    layout: Containment
    underlay: Underlay
    holes: bool
    """The user says that inner rings are cut-outs."""
    outlines: "list[Facts]" = field(default_factory=list)
    """The rings that are no frames and lie in nothing else, the largest first. Known once frames are."""
    pieces: list[Candidate] = field(default_factory=list)
    """Those that are pieces by their own looks, and the declared ones. Known once each ring has been looked at."""
    found: dict[object, Any] = field(default_factory=dict)
    _facts: "dict[Ring, Facts]" = field(default_factory=dict)

    def facts(self, ring: Ring) -> "Facts":
        if ring not in self._facts:
            self._facts[ring] = Facts(ring, self)
        return self._facts[ring]

    @cached_property
    def usual(self) -> Ring:
        """A ring that is drawn as the pieces are."""
        listed = [it for it in self.outlines if it.has_quantity and self.cut_lists_are_usual]
        ring = next((it.ring for it in listed or self.outlines), self.layout.rings[0])
        return next((shell for shell in self.layout.shells(ring) if shell.first.pen.stroke), ring)

    @cached_property
    def cut_lists_are_usual(self) -> bool:
        """The main piece has one, and so have most of those that are named or have a grain line."""
        main = next((it for it in self.outlines if it.is_listed or not it.is_boxy), None)
        if main is None or not main.is_listed:
            return False
        listed = sum(it.is_listed for it in self.outlines)
        others = [it for it in self.outlines if not it.is_listed and not it.is_boxy]
        return listed > sum(it.is_named or it.is_marked for it in others)

    @cached_property
    def on_listed_pieces(self) -> Counter[str]:
        """On how many pieces with cut lists each name, title or brand is written."""
        return Counter(name for it in self.outlines if it.is_listed for name in it.names)


def once(finder: Callable[[Scene], Found]) -> Callable[[Scene], Found]:
    """For what is worked out of the whole drawing, and asked of each ring."""

    @wraps(finder)
    def remembered(scene: Scene) -> Found:
        if finder not in scene.found:
            scene.found[finder] = finder(scene)
        found: Found = scene.found[finder]
        return found

    return remembered


class Facts:
    """Of one ring. Each is worked out when a clue first needs it."""

    def __init__(self, ring: Ring, scene: Scene) -> None:
        self.ring, self.scene, self.layout = ring, scene, scene.layout
        self.is_box, self.longest = ring.is_box, max(ring.sides)

    @cached_property
    def is_boxy(self) -> bool:
        """A box, perhaps with round corners."""
        return self.ring.fill_share > ROUNDED_BOX

    @cached_property
    def pen(self) -> Pen:
        """A piece may be a fill with a stroke drawn on it, and its dashed seam line may lie on its cut line."""
        pens = (shell.first.pen for shell in self.layout.shells(self.ring))
        return min(pens, key=lambda pen: (not pen.stroke, pen.dashed))

    @cached_property
    def content(self) -> "list[Facts]":
        return [self.scene.facts(inner) for inner in self.layout.content(self.ring)]

    @cached_property
    def texts(self) -> list[Figure]:
        """From the top down."""
        return sorted(self.layout.texts_in(self.ring), key=lambda text: (round(text.points[0, 1]), text.points[0, 0]))

    @cached_property
    def lines(self) -> list[str]:
        return [words.plain(text.text) for text in self.texts]

    @cached_property
    def beside(self) -> list[str]:
        return [words.plain(line) for line in self.layout.lines_beside(self.ring)]

    @cached_property
    def title(self) -> str:
        """The first of its largest lines."""
        largest = max((text.font_size for text in self.texts), default=0)
        return next((words.plain(text.text) for text in self.texts if LARGER_TYPE * text.font_size > largest), "")

    @cached_property
    def names(self) -> set[str]:
        """Its short lines, less their counts and numbers."""
        return {name for line in self.lines if (name := name_in(line)) and is_short(name)}

    @cached_property
    def is_named(self) -> bool:
        """One of its lines is nothing but the name of a part."""
        return any(map(is_a_part, self.names))

    @cached_property
    def mentions_a_part(self) -> bool:
        return any(worth_of(name) >= Worth.PLACE for name in self.names)

    @cached_property
    def is_written_over(self) -> bool:
        return self.layout.is_written_over(self.ring)

    @cached_property
    def has_cut_list(self) -> bool:
        return self.layout.has_cut_list(self.ring)

    @cached_property
    def has_quantity(self) -> bool:
        return self.has_cut_list and any(states_a_quantity(text.text) for text in self.texts)

    @cached_property
    def is_listed(self) -> bool:
        """It has a cut list: on it, in a box on it or beside it."""
        if self.has_cut_list or any(inner.is_box and inner.has_cut_list for inner in self.content):
            return True
        return any(map(states_a_quantity, self.beside))

    @cached_property
    def has_grain(self) -> bool:
        return self.layout.has_grain(self.ring)

    @cached_property
    def has_seam(self) -> bool:
        return self.layout.has_seam(self.ring)

    @cached_property
    def is_sewn(self) -> bool:
        """Frames and test squares have double lines too, but not dashed ones. A filled band is one thick line."""
        ring, seams = self.ring, self.layout.shells(self.ring)[1:]
        is_one_path = bool(ring.first.pen.stroke) and any(seam.first.item is ring.first.item for seam in seams)
        return self.has_seam and (is_one_path or any(seam.dashed != ring.dashed for seam in seams))

    @cached_property
    def is_marked(self) -> bool:
        """It is stated to be a piece, or has what only a piece has."""
        return self.layout.is_marked(self.ring)

    @cached_property
    def is_blank(self) -> bool:
        """It has nothing that only a piece has, on it or beside it."""
        return not (self.is_marked or self.is_sewn or self.is_listed or self.layout.has_arrow(self.ring))

    @cached_property
    def lacks_the_usual_list(self) -> bool:
        return not self.has_cut_list and self.scene.cut_lists_are_usual and self.is_blank

    @cached_property
    def is_label_box(self) -> bool:
        return self.layout.is_label_box(self.ring)

    @cached_property
    def held(self) -> "list[Facts]":
        """Its content that is large enough to be pieces."""
        large = [inner for inner in self.content if is_large(inner.ring)]
        return [inner for inner in large if not (self.scene.holes and inner.ring.first.item is self.ring.first.item)]

    @cached_property
    def held_pieces(self) -> "list[Facts]":
        """A box round a label holds a cut list too, but nothing else that a piece has."""
        return [inner for inner in self.held if (inner.is_marked or inner.has_seam) and not inner.is_label_box]

    @cached_property
    def is_rectangular(self) -> bool:
        return self.is_box or (bool(self.content) and (self.is_boxy or self.ring.is_rectangle))

    @cached_property
    def framed(self) -> "list[Facts]":
        """What it would be the frame of."""
        if not self.content or not self.is_rectangular:
            return []
        are_cut_outs = self.scene.holes and not self.held_pieces
        return [] if are_cut_outs and all(inner.ring.fill_share > COMPACT for inner in self.held) else self.held

    @cached_property
    def fills_a_page(self) -> bool:
        return self.is_rectangular and self.layout.paper.fills_a_page(self.ring)


def is_short(line: str) -> bool:
    return line.count(" ") < NAME_WORDS


def is_a_part(name: str) -> bool:
    return words.PIECE_NAME.search(name) and PART_ALONE.fullmatch(name)


def may_be_a_name(line: str) -> bool:
    has_a_word = sum(map(str.isalpha, words.MEASURE.sub("", line).replace("x", ""))) > 1
    return has_a_word and is_short(line) and not any(kind.search(line) for kind in NO_NAMES)


def is_minor(it: Facts) -> bool:
    return it.ring is not it.scene.usual


# Signs of a piece


def is_stated(it: Facts) -> bool:
    return all(figure.place.role == "outline" for figure in it.ring.figures)


def has_own_cut_list(it: Facts) -> bool:
    """A dashed box may gather small parts, such as eyes to trace. A cut list in it is theirs."""
    return it.has_cut_list and not (gathers_parts(it) and not it.has_grain and not it.has_seam)


def has_a_name(it: Facts) -> bool:
    if it.has_cut_list:
        return False
    return any(map(may_be_a_name, it.lines if len(it.lines) <= LABEL_LINES else [it.title]))


def has_trade_words(it: Facts) -> bool:
    lines = [] if it.has_cut_list else filter(is_short, it.lines[:LABEL_LINES])
    return any(kind.search(line) for line in lines for kind in TRADE_WORDS)


# Signs of a frame


def holds_a_declared_piece(it: Facts) -> bool:
    return any(inner.ring in it.layout.declared for inner in it.held)


def is_a_line_round_pieces(it: Facts) -> bool:
    return len(it.held_pieces) > 1 and not (it.is_rectangular or it.is_marked or it.has_seam)


def is_the_page(it: Facts) -> bool:
    if not it.is_rectangular or not it.layout.paper.is_a_page(it.ring):
        return False
    has_company = len(it.layout.rings) > len(it.layout.shells(it.ring))
    return has_company and not (it.ring.first.pen.stroke and it.content)


def gathers_parts(it: Facts) -> bool:
    parts = (inner for inner in it.content if inner.ring.size > SMALL_PIECE_MM2 / 2)
    return it.ring.dashed and it.is_rectangular and any(not part.ring.dashed for part in parts)


def borders_small_shapes(it: Facts) -> bool:
    if it.held or it.scene.holes or sum(inner.ring.size > SMALL_PIECE_MM2 for inner in it.content) < 2:
        return False
    return it.fills_a_page and not it.lines


def borders_a_shape(it: Facts) -> bool:
    return bool(it.framed) and it.fills_a_page


def borders_several(it: Facts) -> bool:
    return len(it.framed) > 1 and holds_a_shaped_ring(it) and it.fills_a_page and not it.has_grain


def frames_several_pieces(it: Facts) -> bool:
    return bool(it.framed) and len(it.held_pieces) > 1


def frames_one_piece(it: Facts) -> bool:
    return bool(it.framed) and len(it.held_pieces) == 1 and not it.is_marked


def frames_a_shaped_piece(it: Facts) -> bool:
    """A rectangle with a cut list in it might be the label of a rectangular piece."""
    return frames_one_piece(it) and not it.held_pieces[0].is_boxy and it.held_pieces[0].is_marked


def is_lighter_than_its_content(it: Facts) -> bool:
    return any(is_thinner(it.ring.first.pen, inner.ring.first.pen) for inner in it.framed)


def holds_a_shaped_ring(it: Facts, count: int = 1) -> bool:
    return sum(not inner.is_box for inner in it.framed) >= count


def is_crowded(it: Facts) -> bool:
    is_varied = len(it.framed) > 1 or holds_a_shaped_ring(it)
    return is_varied and sum(inner.ring.size for inner in it.framed) > CROWDED * it.ring.size


def is_crowded_with_shaped_rings(it: Facts) -> bool:
    return holds_a_shaped_ring(it, 2) and is_crowded(it)


def is_bare_round_labels(it: Facts) -> bool:
    return len(it.framed) > 1 and not it.lines and any(inner.lines for inner in it.framed)


def is_vast(it: Facts) -> bool:
    return len(it.framed) > 1 and min(it.ring.sides) > VAST_MM
