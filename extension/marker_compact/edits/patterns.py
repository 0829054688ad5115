"""Edits of whole patterns: which there are, how many garments are wanted, how each is read, and the answers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

from marker_compact.edits.altering import with_offers_answered
from marker_compact.edits.choosing import with_pieces_chosen
from marker_compact.edits.cloths import SetRules
from marker_compact.edits.following import unpinned
from marker_compact.edits.reshaping import with_changes_settled
from marker_compact.intake.again import read_again, reading_options
from marker_compact.mend import with_answers_followed, with_made_following
from marker_compact.model.cloth import Cloth, Placed
from marker_compact.model.mends import Mends
from marker_compact.model.message import Message, Setting
from marker_compact.model.pattern import NO_SIZE, Pattern, PieceId
from marker_compact.model.project import Project
from marker_compact.model.question import slug
from marker_compact.model.rules import same_name
from marker_compact.model.sketch import Unanswered
from marker_compact.model.summary import printable
from marker_compact.order.by_hand import KEEP
from marker_compact.order.doubts import RECOVERED, UNPIN, lost_pin_question_id, turn_question_id
from marker_compact.order.findings import WHICH_SIZE, reader_queries
from marker_compact.order.garments import garment_counts, hold_order
from marker_compact.order.matches.questions import UNEVEN, even_question_id
from marker_compact.settings.options import Options
from marker_compact.settings.parsers import parse_sizes
from marker_core import MarkerError
from marker_core.errors import name_list

MOST_PATTERNS = 100
LONGEST_NAME = 100


@dataclass(frozen=True)
class SetOrder:
    """All the garments of one pattern. With 0 copies, none of it is cut."""

    pattern: str
    sizes: Mapping[str, int] = field(default_factory=dict)
    copies: int = 1
    own: bool | None = None
    """Whether it is that pattern's own from now on. None leaves that as it is."""

    def apply(self, project: Project) -> Project:
        pattern = project.pattern(self.pattern)
        is_change = (pattern.sizes, pattern.copies) != (self.sizes, self.copies)
        if is_change and pattern.recovered and not RECOVERED.offers(project.answers.get(RECOVERED.id)):
            way_on = Message("give ", Setting("answer", f"{RECOVERED.id}=yes"), ", and the order can be changed.")
            raise Unanswered(Message(RECOVERED.text, " If it is, ", way_on), (RECOVERED,), pattern.reading.ink)
        hold_order(sum(self.sizes.values() or [1]) * self.copies)
        own = pattern.own_order if self.own is None else self.own
        return project.with_pattern(replace(pattern, sizes=dict(self.sizes), copies=self.copies, own_order=own))


@dataclass(frozen=True)
class SetGarments:
    """The garments of one size. While it is a question which size is cut, this is the answer."""

    pattern: str
    size: str | None
    count: int

    def apply(self, project: Project) -> Project:
        pattern = project.pattern(self.pattern)
        own = pattern.own_order or pattern is not project.patterns[0]
        if self.count < 0 or (self.size and self.size not in pattern.offered_sizes):
            raise MarkerError("Give a number of garments, of a size that the pattern has.")
        if not pattern.offered_sizes:
            project = SetOrder(pattern.id, {}, self.count, own).apply(project)
        else:
            asked = reader_queries(pattern, project.answers_for(pattern.suffix)).questions
            is_a_guess = any(each.id == WHICH_SIZE and not each.answered for each in asked)
            counts = {} if is_a_guess and self.count else dict(garment_counts(project, pattern))
            sizes = {size or NO_SIZE: count for size, count in (counts | {self.size: self.count}).items() if count}
            project = SetOrder(pattern.id, sizes or pattern.sizes, 1 if sizes else 0, own).apply(project)
        if not any(garment_counts(project, each) for each in project.patterns):
            raise MarkerError("At least one garment must be made.")
        return project


@dataclass(frozen=True)
class SetReading:
    """How a pattern is taken: any of `grain`, `as_drawn`, `holes` and `dpi`. The last two have it read again."""

    pattern: str
    values: Mapping[str, Any]

    def apply(self, project: Project) -> Project:
        taken = {name: value for name, value in self.values.items() if name in ("grain", "as_drawn")}
        pattern = replace(project.pattern(self.pattern), **taken)
        read = {name: value for name, value in self.values.items() if name not in taken}
        if any(getattr(pattern.reading, name) != value for name, value in read.items()):
            if "dpi" in read:  # It says the scale anew.
                read["mends"] = replace(pattern.reading.mends, scale=None)
            pattern = _read_anew(project, pattern, options=replace(reading_options(project, pattern), **read))
        return project.with_pattern(pattern)


@dataclass(frozen=True)
class ReadAgain:
    """From a new conversion of its file, as for other pages. `answers` are those that it was converted with."""

    pattern: str
    svg: bytes = field(repr=False)
    answers: Mapping[str, str] = field(default_factory=dict)
    mends: Mends | None = None
    """Those that it was converted with, if they are new."""

    def apply(self, project: Project) -> Project:
        project, pattern = replace(project, answers={**project.answers, **self.answers}), project.pattern(self.pattern)
        options = replace(reading_options(project, pattern), mends=self.mends or pattern.reading.mends)
        return project.with_pattern(_read_anew(project, pattern, self.svg, options))


@dataclass(frozen=True)
class SetMends:
    """Its ink is read again. Those that move pages need a new conversion, and so `ReadAgain`."""

    pattern: str
    mends: Mends

    def apply(self, project: Project) -> Project:
        reading = project.pattern(self.pattern).reading
        if self.mends == reading.mends:
            return project
        if any(piece.from_marker for piece in reading.pieces) or project.pattern(self.pattern).pasted:
            raise MarkerError("These pieces came from a marker, which fixed how they are read. Open their pattern.")
        return ReadAgain(self.pattern, reading.ink.svg, mends=self.mends).apply(project)


def _read_anew(project: Project, pattern: Pattern, svg: bytes | None = None, options: Options | None = None) -> Pattern:
    return with_made_following(pattern, read_again(project, pattern, svg, options), project.answers_for(pattern.suffix))


@dataclass(frozen=True)
class AddPattern:
    """In place of any that was added under its name. With no order of its own, it takes that of the first pattern."""

    pattern: Pattern
    """As `job.pattern_in` gives it."""
    answers: Mapping[str, str] = field(default_factory=dict)

    def apply(self, project: Project) -> Project:
        id = id_for(self.pattern.name, project)
        old = next((each for each in project.patterns if each.id == id), None)
        if old is None and len(project.patterns) >= MOST_PATTERNS:
            raise MarkerError(f"A marker holds {MOST_PATTERNS} patterns at most. Split them among several markers.")
        name = unused_name(self.pattern.name, [each for each in project.patterns if each is not old])
        new = replace(_with_id(self.pattern, id), name=name, prefix=f"{name}: ", suffix=f"@{id}")
        if old is not None and old.own_order:
            new = replace(new, sizes=old.sizes, copies=old.copies, own_order=old.own_order)
        elif not new.own_order:
            new = _with_order_of(project.patterns[0], new)
        own = {id + new.suffix: choice for id, choice in {**project.answers_for(new.suffix), **self.answers}.items()}
        return with_pieces_chosen(replace(project.with_pattern(new), answers={**project.answers, **own}), own)


@dataclass(frozen=True)
class RemovePattern:
    pattern: str

    def apply(self, project: Project) -> Project:
        gone = project.pattern(self.pattern)
        others = tuple(each for each in project.patterns if each is not gone)
        if not others:
            raise MarkerError(f'"{gone.name}" is the only pattern, so it cannot be taken out. Open another instead.')
        answers = {
            id: choice for id, choice in project.answers.items() if not (gone.suffix and id.endswith(gone.suffix))
        }
        return replace(project, patterns=others, answers=answers, removed_patterns=(*project.removed_patterns, gone.id))


@dataclass(frozen=True)
class Answer:
    """Another choice than the one that the reader took has it read that pattern again."""

    answers: Mapping[str, str]

    def apply(self, project: Project) -> Project:
        project, done = with_changes_settled(project, self.answers)
        lasting = {id: choice for id, choice in {**project.answers, **self.answers}.items() if id not in done}
        for cloth in project.cloths:
            project = project.with_cloth(self._with_pins_settled(cloth, lasting))
            if self.answers.get(even_question_id(cloth.material)) == UNEVEN:
                project = SetRules(cloth.material, {"rotations": (0.0,)}, named=True).apply(project)
        project = replace(project, answers=lasting)
        for pattern in project.patterns:
            reading = pattern.reading
            for question in (*reading.queries.questions, *(reading.queries_of_all_sizes or reading.queries).questions):
                choice = self.answers.get(question.id + pattern.suffix)
                if question.offers(choice) and choice != question.taken:
                    pattern = _read_anew(project, pattern)
                    break
            answered = with_answers_followed(pattern, project.answers_for(pattern.suffix))
            project = project if answered is project.pattern(pattern.id) else project.with_pattern(answered)
        return with_offers_answered(with_pieces_chosen(project, self.answers), self.answers)

    def _with_pins_settled(self, cloth: Cloth, lasting: dict[str, str]) -> Cloth:
        """An answer that mends the marker is done once, and the same slip again is asked about again."""
        placements: list[Placed] = []
        for placed in cloth.placements:
            if placed.turn_in_doubt and (choice := self.answers.get(turn_question_id(placed))) in (KEEP, UNPIN):
                lasting.pop(turn_question_id(placed), None)
                placed = unpinned(placed) if choice == UNPIN else replace(placed, turn_in_doubt=False)
            placements.append(placed)
        if self.answers.get(id := lost_pin_question_id(cloth.material)) == UNPIN:
            lasting.pop(id, None)
            cloth = replace(cloth, lost_pins=())
        return replace(cloth, placements=tuple(placements))


def pattern_name(name: str) -> str:
    return " ".join(printable(name).split())[:LONGEST_NAME] or "pattern"


def unused_name(name: str, patterns: Sequence[Pattern]) -> str:
    """With a number, if one of these has it."""
    names = (f"{name} {number}" if number > 1 else name for number in count(1))
    return next(each for each in names if not any(same_name(each, pattern.name) for pattern in patterns))


def garments_in(order: str, offers: Sequence[str], name: str) -> tuple[dict[str, int], int]:
    """The sizes and the copies that a typed order asks of a pattern which has these sizes."""
    if not offers:
        if not re.fullmatch(r"[1-9][0-9]{0,5}", order.strip()):
            raise MarkerError(f'The pattern "{name}" has no sizes. Give the number of its garments alone, such as 2.')
        return {}, int(order)
    sizes: dict[str, int] = {}
    for asked, number in parse_sizes([order]).items():
        if (size := next((size for size in offers if same_name(size, asked)), None)) is None:
            raise MarkerError(
                f'The pattern "{name}" has no size "{asked}". It has {name_list(offers)}. '
                f"Write its order like {offers[0]}=2."
            )
        sizes[size] = sizes.get(size, 0) + number
    return sizes, 1


def id_for(name: str, project: Project) -> str:
    """That of a pattern which is added under this name. It is typed as a part of its questions' ids."""
    for pattern in project.patterns:
        if pattern.prefix and same_name(pattern.name, name):
            return pattern.id
    stem, taken = slug(name) or "pattern", {*project.removed_patterns, *(each.id for each in project.patterns)}
    ids = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
    return next(id for id in ids if id not in taken)


def _with_id(pattern: Pattern, id: str) -> Pattern:
    def moved(piece: PieceId) -> PieceId:
        return piece._replace(pattern=id)

    pieces = tuple(replace(piece, id=moved(piece.id)) for piece in pattern.reading.pieces)
    corrections = {moved(piece): said for piece, said in pattern.corrections.items()}
    made = tuple(
        replace(each, piece=replace(each.piece, id=moved(each.piece.id)), of=tuple(map(moved, each.of)))
        for each in pattern.made
    )
    return replace(pattern, id=id, reading=replace(pattern.reading, pieces=pieces), corrections=corrections, made=made)


def _with_order_of(first: Pattern, pattern: Pattern) -> Pattern:
    sizes, offered = {size: number for size, number in first.sizes.items() if size}, pattern.offered_sizes
    if offered and not all(any(same_name(size, own) for own in offered) for size in sizes):
        return replace(pattern, sizes={}, copies=1, own_order=True)  # Its size is then asked.
    return replace(pattern, sizes=sizes, copies=first.copies or 1)
