"""Tries the remedies on a marker that is too long, alone and then together. Each way that it keeps is a real marker."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import shapely

from marker_compact import edits
from marker_compact.job.fitting.remedies import Remedies, Remedy
from marker_compact.job.planning.nester import Listener
from marker_compact.job.solve import judged, solve
from marker_compact.model.cloth_tables import plies_together
from marker_compact.model.message import Length, Message, Text, joined
from marker_compact.model.project import Project
from marker_compact.model.report import MarkerReport
from marker_compact.order.make import wanted_on
from marker_compact.settings.options import Options
from marker_core import MarkerError, Piece, Pose
from marker_core.budget import Budget
from marker_core.verify import TOLERANCE

SECONDS = 8.0
"""For all the ways of one cloth."""
TRIALS = 9
"""A trial gets this part of the time. One that cannot fit takes none."""
UNUSED = 0.15
"""No marker uses more than the rest of the room that a piece leaves in its own box."""
NEAR_MISS = 0.012
"""A trial that overhangs by no more than this share of the cloth is searched once more."""
ALONE = 0.65
"""While nothing fits, remedies are tried alone for this share of the time, and then together."""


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
    budget = Budget.of_a_search(SECONDS, options.iterations, listener.stop)
    search = _Search(project, project.cloth(material).material, replace(options, mode="nest"), listener)
    ways = search.run(budget)
    return WaysToFit(search.material, tuple(ways), "" if ways else search.none_fits())


@dataclass(frozen=True)
class _Trial:
    remedies: tuple[Remedy, ...]
    project: Project
    spare: float
    """Of its marker or, with none, at the very best."""
    report: MarkerReport | None = None
    """None if it was plain that it would not fit."""

    @property
    def fits(self) -> bool:
        return self.report is not None and self.report.fits


Kind = Callable[[Remedies], Iterable[Remedy]]
SPREADS: tuple[Kind, ...] = Remedies.refolded, Remedies.cut_singly
CHANGES: tuple[Kind, ...] = Remedies.across_the_grain, Remedies.from_other_cloth, Remedies.seamed, Remedies.tilted
"""From the least harmful to the most."""
TOGETHER = [[kind for kind in CHANGES if kind is not other] for other in CHANGES[1::-1]]
"""The first two are for the same pieces, so each of these has only one of them."""


@dataclass
class _Search:
    project: Project
    material: str
    options: Options
    listener: Listener

    def __post_init__(self) -> None:
        cloth = self.project.cloth(self.material)
        self._length = cloth.rules.length or math.inf
        reports = judged(self.project).markers if cloth.made_for is None else ()
        report = next((each for each in reports if each.material == self.material), None)
        self._given = self._closest = _Trial((), self.project, (report and report.spare) or -math.inf, report)
        self._known: dict[tuple[Text, ...], _Trial] = {}
        self._fitted = {each.material for each in reports if each.fits}

    def run(self, budget: Budget) -> list[Way]:
        """Where it is not enough to lay the cloth another way, the other remedies build on the best such way."""
        alone = budget.share(ALONE)
        laid_anew = [trial for kind in SPREADS for trial in self._trials(self._given, kind, alone)]
        found = [trial for trial in laid_anew if trial.fits]
        base = self._given if found else max([self._given, *laid_anew], key=_promise)
        for kind in CHANGES:
            found += (trial for trial in self._trials(base, kind, budget if found else alone) if trial.fits)
        if not found:
            found = [trial for kinds in TOGETHER if (trial := self._together(base, kinds, budget)).fits]
        found = [self._as_it_lies(trial, base, budget) for trial in found]
        return list(filter(None, map(self._way, {id(trial): trial for trial in found}.values())))

    def _together(self, base: _Trial, kinds: Sequence[Kind], budget: Budget) -> _Trial:
        """Each in its strongest form on top of those before it that have helped, until that fits."""
        trial = base
        for kind in kinds:
            for remedy in [] if trial.fits else list(kind(self._remedies(trial)))[-1:]:
                if (tried := self._tried(trial, remedy, budget)) and not (trial.report and tried.spare < trial.spare):
                    trial = tried
        return self._or_its_last_alone(trial, base, budget) if trial.fits else trial  # That may have had no turn.

    def _as_it_lies(self, trial: _Trial, base: _Trial, budget: Budget) -> _Trial:
        """Without laying the cloth anew, if the one other remedy of a way is enough."""
        if base.remedies and len(trial.remedies) == 2 and trial.spare >= base.spare - self._given.spare:
            return self._or_its_last_alone(trial, self._given, budget)
        return trial

    def _or_its_last_alone(self, trial: _Trial, base: _Trial, budget: Budget) -> _Trial:
        alone = self._tried(base, trial.remedies[-1], budget)
        return alone if alone and alone.fits else trial

    def _remedies(self, trial: _Trial) -> Remedies:
        return Remedies(trial.project, self.material, -trial.spare if trial.report else None)

    def _trials(self, base: _Trial, kind: Kind, budget: Budget) -> Iterator[_Trial]:
        """Of one kind, until one fits."""
        for remedy in kind(self._remedies(base)):
            if trial := self._tried(base, remedy, budget):
                yield trial
                if trial.fits:
                    return

    def _tried(self, base: _Trial, remedy: Remedy, budget: Budget) -> _Trial | None:
        remedies = (*base.remedies, remedy)
        if (key := tuple(each.text for each in remedies)) in self._known or budget.spent:
            return self._known.get(key)
        self.listener.on_step(Message("Trying: ", remedy.text))
        try:
            project = edits.apply(base.project, *remedy.edits)
            trial = _Trial(remedies, project, self._length - least_length(project, self.material))
            if trial.spare >= -TOLERANCE:
                trial = self._searched(trial, seed=0)
            if trial.report and not trial.fits and -trial.spare <= NEAR_MISS * self._length and not budget.spent:
                trial = self._searched(trial, seed=1)
        except MarkerError:  # The remedy cannot be applied, or leaves a piece too wide for the cloth.
            return None
        if trial.report and trial.spare > self._closest.spare:
            self._closest = trial
        return self._known.setdefault(key, trial)

    def _searched(self, trial: _Trial, seed: int) -> _Trial:
        project, report = self._solved(trial.project, self.material, SECONDS / TRIALS, seed)
        return _Trial(trial.remedies, project, report.spare or 0.0, report)

    def _solved(self, project: Project, material: str, seconds: float, seed: int = 0) -> tuple[Project, MarkerReport]:
        options = replace(self.options, material=material, time=seconds, seed=self.options.seed + seed)
        solved = solve(project, options, stop=self.listener.stop)
        return solved.project, next(each for each in solved.markers if each.material == material)

    def _way(self, trial: _Trial) -> Way | None:
        """With the other cloths' markers that it changes. It is no way if one of those then no longer fits."""
        project, texts = trial.project, [each.text for each in trial.remedies]
        for cloth in (x for x in project.cloths if x.made_for is not None and not x.waiting):
            if not wanted_on(project, cloth.material):
                continue
            try:
                project, report = self._solved(project, cloth.material, SECONDS / TRIALS / 3)
            except MarkerError:
                return None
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
        way_out = "\nGet more cloth, shorten the long pieces, or leave a piece out."
        closest = self._closest
        if closest.remedies:
            nearest = joined(" ", (each.text for each in closest.remedies))
            needs = Length(math.ceil(self._length - closest.spare))
            return Message(words, "The nearest takes ", needs, ": ", nearest, way_out)
        longest = max(wanted_on(self.project, self.material), key=lambda each: _least_along(each.piece))
        if (along := _least_along(longest.piece)) > self._length:
            return Message(words, f'"{longest.piece.name}" alone is ', Length(math.ceil(along)), " long.", way_out)
        return Message(words, way_out)


def _promise(trial: _Trial) -> tuple[bool, float]:
    """A spread that was not searched, as some piece is too long for it, still packs the others best."""
    return trial.report is None and bool(trial.remedies), trial.spare


def least_length(project: Project, material: str) -> float:
    """That any marker takes: for its pieces' area, and for its longest."""
    rules, pieces = project.cloth(material).rules, wanted_on(project, material)
    area = 0.0
    for piece in (each.piece for each in pieces):
        own, box = piece.outline.area, shapely.oriented_envelope(piece.outline).area
        area += (own + UNUSED * min(box - own, own)) * (1 + piece.doubled)
    longest = max(_least_along(each.piece) for each in pieces)
    return plies_together(rules.spread) * max(area / rules.lying_width, longest)


def _least_along(piece: Piece) -> float:
    boxes = (Pose(orientation=way).apply(piece.outline).bounds for way in piece.orientations)
    tilt = math.radians(piece.tilt)
    along = ((right - left) * math.cos(tilt) - (bottom - top) * math.sin(tilt) for left, top, right, bottom in boxes)
    return float(min(along))
