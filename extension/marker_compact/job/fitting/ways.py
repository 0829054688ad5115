"""Tries the remedies on a marker that is too long, alone and then together. Each way that it keeps is a real marker."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from marker_compact import edits
from marker_compact.job.fitting.remedies import Remedies, Remedy
from marker_compact.job.planning.nester import Listener
from marker_compact.job.solve import Solved, judged, solve
from marker_compact.model.cloth_tables import plies_together
from marker_compact.model.message import Length, Message, Text, joined
from marker_compact.model.project import Project
from marker_compact.model.report import MarkerReport
from marker_compact.order.make import wanted_on
from marker_compact.settings.options import Options
from marker_core import MarkerError, Piece, Pose
from marker_core.budget import Budget

SECONDS = 8.0
"""For all the ways of one cloth."""
TRIALS = 7
"""A trial gets this part of the time. One that cannot fit takes none."""
FULLEST = 0.97
"""No marker of a garment fills more of its cloth."""
NEAR_MISS = 1.025
"""A trial that is no more than so many times too long is searched once more."""


@dataclass(frozen=True)
class Way:
    id: str
    text: Text
    project: Project
    """With the change, and with its markers made."""
    report: MarkerReport


@dataclass(frozen=True)
class WaysToFit:
    material: str
    ways: tuple[Way, ...]
    """The least harmful first."""
    none_fits: Text = ""
    """What is left to do, if there is no way."""


def ways_to_fit(project: Project, material: str, options: Options, listener: Listener) -> WaysToFit:
    """Of the options only those of the search count, but for their time."""
    budget = Budget.of(SECONDS, listener.stop) if options.iterations is None else Budget(stop=listener.stop)
    search = _Search(project, project.cloth(material).material, replace(options, mode="nest"), listener, budget)
    ways = search.run()
    return WaysToFit(search.material, tuple(ways), "" if ways else search.none_fits())


@dataclass(frozen=True)
class _Trial:
    remedies: tuple[Remedy, ...]
    project: Project
    report: MarkerReport | None = None
    """None if it was plain that it would not fit."""

    @property
    def fits(self) -> bool:
        return self.report is not None and self.report.fits

    @property
    def spare(self) -> float:
        return -math.inf if self.report is None or self.report.spare is None else self.report.spare


Kind = Callable[[Remedies, _Trial], Iterable[Remedy]]
SPREADS: tuple[Kind, ...] = (lambda each, _: each.refolded(), lambda each, _: each.cut_singly())
CHANGES: tuple[Kind, ...] = (
    lambda each, _: each.across_the_grain(),
    lambda each, trial: each.from_other_cloth(-trial.spare if trial.report else None),
    lambda each, _: each.seamed(),
    lambda each, _: each.tilted(),
)
"""From the least harmful to the most."""


@dataclass
class _Search:
    project: Project
    material: str
    options: Options
    listener: Listener
    budget: Budget

    def __post_init__(self) -> None:
        cloth = self.project.cloth(self.material)
        self._length = cloth.rules.length or math.inf
        reports = judged(self.project).markers if cloth.made_for is None else ()
        self._given = _Trial((), self.project, next((x for x in reports if x.material == self.material), None))
        self._closest = self._given
        self._known: dict[tuple[Text, ...], _Trial] = {}
        self._fitted = {each.material for each in reports if each.fits}

    def run(self) -> list[Way]:
        """Where it is not enough to lay the cloth another way, the other remedies build on the best such way."""
        laid_anew = [trial for kind in SPREADS for trial in self._trials(self._given, kind)]
        found = [trial for trial in laid_anew if trial.fits]
        base = self._given if found else self._best([self._given, *laid_anew])
        alone = [self._best(trials) for kind in CHANGES if (trials := list(self._trials(base, kind)))]
        found += [trial for trial in alone if trial.fits]
        if not found:
            found = list(self._together(base))
        return list(filter(None, map(self._way, found)))

    def _together(self, trial: _Trial) -> Iterator[_Trial]:
        """Each in its strongest form on top of those before it, until that fits."""
        if self.options.iterations is None:
            self.budget = Budget.of(max(self.budget.left, SECONDS / 3), self.listener.stop)
        for kind in CHANGES:
            strongest = list(kind(Remedies(trial.project, self.material), trial))[-1:]
            for tried in filter(None, (self._tried(trial, remedy) for remedy in strongest)):
                trial = tried if tried.spare >= trial.spare else trial
            if trial.fits:
                yield trial
                return

    def _best(self, trials: Sequence[_Trial]) -> _Trial:
        """The last of equals, as it has given up the most."""
        return max(reversed(trials), key=lambda trial: trial.spare)

    def _trials(self, base: _Trial, kind: Kind) -> Iterator[_Trial]:
        """Of one kind, until one fits."""
        for remedy in kind(Remedies(base.project, self.material), base):
            if trial := self._tried(base, remedy):
                yield trial
                if trial.fits:
                    return

    def _tried(self, base: _Trial, remedy: Remedy) -> _Trial | None:
        remedies = (*base.remedies, remedy)
        if self.budget.spent:
            return None
        if (known := self._known.get(key := tuple(each.text for each in remedies))) is not None:
            return known
        self.listener.on_step(Message("Trying: ", remedy.text))
        try:
            trial = _Trial(remedies, edits.apply(base.project, *remedy.edits))
            if least_length(trial.project, self.material) <= self._length:
                trial = self._searched(trial, seed=0)
            if not trial.fits and self._length - trial.spare <= NEAR_MISS * self._length and not self.budget.spent:
                trial = self._searched(trial, seed=1)
        except MarkerError:  # The remedy cannot be applied, or leaves a piece too wide for the cloth.
            return None
        self._closest, self._known[key] = self._best([self._closest, trial]), trial
        return trial

    def _searched(self, trial: _Trial, seed: int) -> _Trial:
        solved = self._solved(trial.project, self.material, SECONDS / TRIALS, seed)
        return _Trial(trial.remedies, solved.project, next(x for x in solved.markers if x.material == self.material))

    def _solved(self, project: Project, material: str, seconds: float, seed: int = 0) -> Solved:
        options = replace(self.options, material=material, time=seconds, seed=self.options.seed + seed)
        return solve(project, options, stop=self.listener.stop)

    def _way(self, trial: _Trial) -> Way | None:
        """With the other cloths' markers that it changes. It is no way if one of those then no longer fits."""
        project, texts = trial.project, [each.text for each in trial.remedies]
        for cloth in (x for x in project.cloths if x.made_for is not None and not x.waiting):
            if not wanted_on(project, cloth.material):
                continue
            try:
                solved = self._solved(project, cloth.material, SECONDS / TRIALS / 3)
            except MarkerError:
                return None
            project, report = solved.project, next(x for x in solved.markers if x.material == cloth.material)
            if cloth.material in self._fitted and not report.fits:
                return None
            if not self.project.has_cloth(cloth.material):
                texts.append(Message(f"The {cloth.material} takes ", Length(math.ceil(report.length)), "."))
        assert trial.report is not None
        return Way("-".join(each.id for each in trial.remedies), joined(" ", texts), project, trial.report)

    def none_fits(self) -> Message:
        if self.listener.stop.is_set():
            return Message("The search was stopped before it had found a way.")
        words = Message("No way was found to fit it in ", Length(self._length), ". ")
        way_out = "Get more cloth, shorten the long pieces, or leave a piece out."
        closest = self._closest
        if closest.remedies and closest.spare > self._given.spare:
            nearest = joined(" ", (each.text for each in closest.remedies))
            needs = Length(math.ceil(self._length - closest.spare))
            return Message(words, "The nearest takes ", needs, ": ", nearest, " ", way_out)
        longest = max(wanted_on(self.project, self.material), key=lambda each: _least_along(each.piece))
        if (along := _least_along(longest.piece)) > self._length:
            return Message(words, f'"{longest.piece.name}" alone is ', Length(math.ceil(along)), " long. ", way_out)
        return Message(words, way_out)


def least_length(project: Project, material: str) -> float:
    """That any marker takes: for its pieces' area, and for its longest."""
    rules, pieces = project.cloth(material).rules, wanted_on(project, material)
    area = sum(each.piece.outline.area * (1 + each.piece.doubled) for each in pieces)
    longest = max(_least_along(each.piece) * math.cos(math.radians(each.piece.tilt)) for each in pieces)
    return plies_together(rules.spread) * max(area / (FULLEST * rules.lying_width), longest)


def _least_along(piece: Piece) -> float:
    boxes = (Pose(orientation=way).apply(piece.outline).bounds for way in piece.orientations)
    return float(min(right - left for left, _, right, _ in boxes))
