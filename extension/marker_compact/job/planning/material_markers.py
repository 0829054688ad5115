"""The markers of one material that a plan may be made of: those that were nested, and what the others would take."""

import itertools
import math
from collections.abc import Iterable, Sequence

from marker_compact.job.planning.demand import MarkerKey, PlyCosts, single_garments
from marker_compact.job.planning.lengths import Lengths
from marker_compact.job.planning.nester import Nester, Wanted, patience
from marker_compact.job.planning.plan import MOST_GARMENTS, PlanLimits
from marker_compact.job.planning.stock import width_groups
from marker_compact.model.cloth import Cloth
from marker_compact.model.cloth_tables import Article, Articles, in_whole_repeats, listed, plies_together
from marker_compact.model.file_words import material_names
from marker_compact.model.limits import PIECES
from marker_compact.model.message import Length, Message, Refusal, Setting
from marker_compact.model.planned import Roll
from marker_compact.model.report import MarkerReport
from marker_compact.order.contradictions import TooWide, refuse_contradictions
from marker_core.budget import Budget
from marker_core.verify import TOLERANCE

USUAL_GARMENTS = 6
"""On one marker, where neither their number nor the table's length is given."""
LONGEST_TRIAL = 0.25
"""As a share of a marker's patience."""


class MaterialMarkers:
    """Face to face, a ply is a pair of them, and a marker's garments are those that the pair gives."""

    def __init__(
        self, nester: Nester, material: str, articles: Sequence[Article], limits: PlanLimits, rolls: Sequence[Roll]
    ) -> None:
        """With no `rolls`, they are for the cloth's own width."""
        self.nester, self.material, self.articles, self.limits = nester, material, articles, limits
        self.name, self.rules = material_names(nester.project)[material], nester.project.cloth(material).rules
        self.plies_together = plies_together(self.rules.spread)
        self.table = limits.max_length or self.rules.max_length
        self.widths = self._widths_of(rolls) if rolls else [self.rules.width]
        self.singles = {article: self._single(article, self.widths[-1]) for article in articles}
        boxes = [each.piece.outline.bounds for single in self.singles.values() for each in single.material.pieces]
        solid = {width: [self._solid(article, width) for article in articles] for width in self.widths}
        self.lengths = Lengths(solid, max(right - left for left, _, right, _ in boxes), self.table or math.inf)
        self.nested: dict[MarkerKey, MarkerReport] = {}
        self.searched: dict[MarkerKey, float] = {}
        """The seconds of each one's last search."""
        self._wanted: dict[MarkerKey, Wanted] = {}

    def _single(self, article: Article, width: float) -> Wanted:
        single = self.nester.wanted({article: 1}, self.material, max_length=self.table, width=width)
        refuse_contradictions(single.material, self.nester.project.unit)
        return single

    def _solid(self, article: Article, width: float) -> float | None:
        try:
            single = self._single(article, width)
        except TooWide:
            return None
        return single.area / single.material.bolt.width

    def _widths_of(self, rolls: Sequence[Roll]) -> list[float]:
        """Among them is that of the narrowest roll that any garment fits on, and of the narrowest that all do."""
        widths = sorted({roll.width for roll in rolls})
        fitting = [next((width for width in widths if self._solid(each, width)), widths[-1]) for each in self.articles]
        return width_groups(rolls, [min(fitting), max(fitting)])

    @property
    def garments_allowed(self) -> int:
        return (self.limits.max_garments or (MOST_GARMENTS if self.table else USUAL_GARMENTS)) * self.plies_together

    @property
    def most_garments(self) -> int:
        """That are allowed, and that the table and a file may hold."""
        solid = min(filter(None, self.lengths.solid[self.widths[-1]]))
        pieces = max(len(each.material.pieces) for each in self.singles.values())
        room = min(self.lengths.limit / solid, MOST_GARMENTS, PIECES / pieces)
        return max(1, min(self.garments_allowed, math.floor(room + 1e-6)))

    def garments(self, key: MarkerKey) -> Articles:
        return {article: count for article, count in zip(self.articles, key.ratio, strict=True) if count}

    def pieces(self, key: MarkerKey) -> int:
        return sum(count * len(self.singles[each].material.pieces) for each, count in self.garments(key).items())

    def wanted(self, key: MarkerKey) -> Wanted:
        """With no limit on its length, so that one which is too long is measured all the same."""
        if key not in self._wanted:
            self._wanted[key] = self.nester.wanted(self.garments(key), self.material, max_length=None, width=key.width)
        return self._wanted[key]

    def ply_costs(self, keys: Iterable[MarkerKey]) -> PlyCosts:
        """Of those that fit the table, or are expected to."""
        ends, repeat = 2 * self.limits.end_loss, self.rules.repeat_length
        lengths = self.lengths.of(list(keys))
        return {key: self.plies_together * in_whole_repeats(length + ends, repeat) for key, length in lengths.items()}

    def untried(self, keys: Iterable[MarkerKey]) -> list[MarkerKey]:
        return [key for key in dict.fromkeys(keys) if key not in self.nested and self.lengths.may_fit(key)]

    def go_on_from(self, earlier: Iterable[tuple[Articles, Cloth]]) -> None:
        """Take those that are still legal markers of these garments."""
        most = self.most_garments
        for garments, cloth in earlier:
            key = MarkerKey(tuple(garments.get(each, 0) for each in self.articles), cloth.rules.width)
            is_allowed = self.garments(key) == garments and sum(key.ratio) <= most and key.width in self.widths
            found = self.nester.as_it_lay(self.wanted(key), cloth) if is_allowed and self.lengths.may_fit(key) else None
            if found and found.marker.length <= self.lengths.limit + TOLERANCE:
                self._take(key, found, 0.0)

    def try_out(self, keys: Sequence[MarkerKey], budget: Budget) -> None:
        numbers = itertools.count(1)

        def try_one(key: MarkerKey, share: Budget, threads: int) -> None:
            self.say(f"trying {listed(self.garments(key))} ({next(numbers)} of {len(keys)})")
            self.nest(key, min(share.left, LONGEST_TRIAL * patience(self.pieces(key))), threads)

        self.nester.side_by_side({key: self.pieces(key) for key in keys}, budget, try_one)

    def fit_single_garments(self, budget: Budget) -> None:
        """Search again for those that are longer than the table, and refuse one that still is."""
        singles = [MarkerKey(ratio, self.widths[-1]) for ratio in single_garments(len(self.articles))]
        singles = [key for key in singles if not self.lengths.may_fit(key)]

        def search(key: MarkerKey, share: Budget, threads: int) -> None:
            self.nest(key, min(share.left, patience(self.pieces(key))), threads, tries=1)

        self.nester.side_by_side(dict.fromkeys(singles, 1), budget, search)
        key = max(singles, key=self.lengths.measured.__getitem__)
        if self.lengths.may_fit(key):
            return
        (article,) = self.garments(key)
        which = f' of "{article.name}"' if article.pattern_name else f' of size "{article.size}"' * bool(article.size)
        raise Refusal(
            f"One garment{which} takes ", Length(self.lengths.measured[key]), f" of {self.name}, and ",
            Setting("max-length"), " is ", Length(self.lengths.limit), ". Raise it, or use wider cloth.",
        )  # fmt: skip

    def nest(self, key: MarkerKey, seconds: float, threads: int, tries: int = 0) -> None:
        self._take(key, self.nester.nest(self.wanted(key), seconds, threads, self.nested.get(key), tries), seconds)

    def _take(self, key: MarkerKey, found: MarkerReport, seconds: float) -> None:
        self.searched[key] = seconds
        if found.marker.length < self.lengths.measured.get(key, math.inf):
            self.nested[key], self.lengths.measured[key] = found, found.marker.length

    def say(self, words: str) -> None:
        self.nester.listener.on_step(Message(f"{self.name}: {words}"))
