"""A cut plan as data: rolls, the plies that they give, lays, and the bundles that leave the table."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby

from marker_compact.model.cloth_tables import Article, Articles, in_whole_repeats, plies_together
from marker_compact.model.lay import Lay
from marker_compact.model.splices import Splice
from marker_compact.model.units import MM_PER_UNIT
from marker_core import Marker

NO_COLOUR = ""

ByColour = Mapping[str, Articles]
"""The garments of each colour. An order that names none has `NO_COLOUR` alone."""


def of_all_colours(garments: ByColour) -> Counter[Article]:
    return sum(map(Counter, garments.values()), Counter())


@dataclass(frozen=True)
class Roll:
    name: str
    width: float
    """As the cloth is sold."""
    length: float
    material: str = ""
    colour: str = NO_COLOUR
    shade: str = ""


@dataclass(frozen=True)
class Run:
    """Plies of one colour that are spread one after the other, from one roll if the rolls are known."""

    colour: str
    plies: int
    roll: Roll | None = None

    @property
    def shade(self) -> str:
        return self.roll.shade if self.roll else ""


@dataclass(frozen=True)
class PlannedMarker:
    material: str
    material_name: str
    """As its pattern's file words it."""
    file: str
    garments: Articles
    """That it gives from one ply or, face to face, from two."""
    areas: Mapping[Article, float]
    pieces: Mapping[Article, Mapping[str, int]]
    """Both are of one garment. Its pieces are counted by their names."""
    layout: Lay
    width: float
    """As the cloth is sold."""
    end_loss: float
    knife_path: float
    splices: tuple[Splice, ...]

    @property
    def marker(self) -> Marker:
        return self.layout.marker

    @property
    def ply_length(self) -> float:
        return in_whole_repeats(self.marker.length + 2 * self.end_loss, self.marker.bolt.repeat_length)

    @property
    def ratio(self) -> dict[Article, float]:
        """The garments that a ply gives. Face to face, two plies may share one."""
        together = plies_together(self.layout.spread)
        return {each: n / together if n % together else n // together for each, n in self.garments.items()}


@dataclass(frozen=True)
class PlannedLay:
    of: PlannedMarker
    runs: tuple[Run, ...]
    """From the table up."""

    @property
    def plies(self) -> int:
        return sum(run.plies for run in self.runs)

    @property
    def cloth(self) -> float:
        return self.plies * self.of.ply_length

    @property
    def plies_by_colour(self) -> Counter[str]:
        plies: Counter[str] = Counter()
        for run in self.runs:
            plies[run.colour] += run.plies
        return plies

    def shades(self) -> Iterator[tuple[range, list[Run]]]:
        """The runs of each colour and shade, which lie together, with the numbers of their plies."""
        first = 1
        for _, alike in groupby(self.runs, lambda run: (run.colour, run.shade)):
            runs = list(alike)
            plies = range(first, first + sum(run.plies for run in runs))
            yield plies, runs
            first = plies.stop


@dataclass(frozen=True)
class Bundle:
    """All the pieces of one garment on a marker, through the plies of one colour and shade."""

    lay_number: int
    of: PlannedMarker
    article: Article
    garment: int
    """Its number within its size, as the marker's labels have it."""
    plies: range
    runs: Sequence[Run]

    @property
    def count(self) -> int:
        """Of the garments that it makes."""
        return len(self.plies) // plies_together(self.of.layout.spread)


def bundles_of(lays: Sequence[PlannedLay]) -> Iterator[Bundle]:
    for number, lay in enumerate(lays, 1):
        for article, count in lay.of.garments.items():
            for garment in range(1, count + 1):
                yield from (Bundle(number, lay.of, article, garment, plies, runs) for plies, runs in lay.shades())


@dataclass(frozen=True)
class Docket:
    """What heads the papers of one order."""

    style: str
    order_number: str
    day: date


@dataclass(frozen=True)
class Rates:
    prices: Mapping[str, float] = field(default_factory=dict)
    """Of a metre, by material."""
    knife_speed: float = 6000.0
    """Millimetres a minute, on average over curves, corners and notches."""


@dataclass(frozen=True)
class Plan:
    lays: tuple[PlannedLay, ...]
    ordered_by_colour: ByColour
    cut_by_colour: ByColour
    rolls: tuple[Roll, ...]
    """All that were listed."""
    rates: Rates

    @property
    def ordered(self) -> Articles:
        return of_all_colours(self.ordered_by_colour)

    @property
    def cut(self) -> Articles:
        return of_all_colours(self.cut_by_colour)

    @property
    def colours(self) -> list[str]:
        return [colour for colour in self.ordered_by_colour if colour != NO_COLOUR]

    @property
    def cloth(self) -> float:
        return sum(lay.cloth for lay in self.lays)

    @property
    def by_material(self) -> dict[str, list[PlannedLay]]:
        return {material: list(lays) for material, lays in groupby(self.lays, lambda lay: lay.of.material)}

    @property
    def ends(self) -> dict[Roll, float]:
        """What is left of each roll that is opened. On a stripe or plaid, a repeat goes in lining its start up."""
        ends: dict[Roll, float] = {}
        for lay in self.lays:
            for run in lay.runs:
                if run.roll is not None:
                    before = ends.get(run.roll, run.roll.length - (lay.of.marker.bolt.repeat_length or 0.0))
                    ends[run.roll] = max(before - run.plies * lay.of.ply_length, 0.0)
        return {roll: ends[roll] for roll in self.rolls if roll in ends}

    def minutes(self, lay: PlannedLay) -> float:
        """To cut it."""
        return lay.of.knife_path / self.rates.knife_speed

    def costs(self) -> dict[str, dict[Article, float]]:
        """Of one garment, in each material that has a price. A ply's garments share its cloth by their areas."""
        costs: dict[str, dict[Article, float]] = {}
        cut = self.cut
        for lay in (lay for lay in self.lays if lay.of.material in self.rates.prices):
            own = costs.setdefault(lay.of.material, dict.fromkeys(cut, 0.0))
            areas = {article: count * lay.of.areas[article] for article, count in lay.of.garments.items()}
            price = self.rates.prices[lay.of.material] * lay.cloth / MM_PER_UNIT["m"]
            for article, area in areas.items():
                own[article] += price * area / sum(areas.values()) / cut[article]
        return costs

    def mean_cost(self, costs: Mapping[Article, float]) -> float:
        cut = self.cut
        return sum(cost * cut[article] for article, cost in costs.items()) / sum(cut.values())
