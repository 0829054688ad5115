"""Questions of what is a piece. They are settled as they arise, and asked once the pieces have their names."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from marker_compact.model.message import Length, Message, Setting, Text, joined
from marker_compact.model.pattern import Point
from marker_compact.model.question import Choice, Kind, Question, Questions, question_id
from marker_compact.read.outlines.rings import Ring
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.read.pieces.suspicions import DIAGRAM, OPEN, SHORTENED, Suspicion

CUT, LEAVE = "cut", "leave"
MOST_NAMED = 3
ONE_BY_ONE = ' To settle one alone, give it the role "outline" or "ignore".'


@dataclass(frozen=True)
class Topic:
    """One kind of question. All the shapes that raise it are asked about together."""

    subject: str
    text: Text
    """It follows the list of those shapes, and so fits one shape or many."""
    choices: tuple[Choice, ...]
    likeliest: str
    kind: Kind = "piece"

    @property
    def id(self) -> str:
        return question_id(self.kind, self.subject)


def piece_or_not(suspicion: Suspicion, is_piece: bool) -> Topic:
    """Its first choice is to cut."""
    if suspicion is SHORTENED:
        return DRAWN_SHORT
    if suspicion is DIAGRAM:
        return replace(SMALL_COPY, subject="diagrams-cut", likeliest="piece") if is_piece else SMALL_COPY
    if suspicion is OPEN:
        text = "the outline is open. Is it closed by straight lines, and cut? Or close the gap in the drawing."
        choices = Choice(CUT, "Close it, and cut it"), Choice(LEAVE, "Do not cut it")
    else:
        lead = "taken for a piece, but it may be" if is_piece else "taken for"
        text = f"{lead} {suspicion.reason}. Is it a piece?"
        choices = Choice(CUT, "It is a piece: cut it"), Choice(LEAVE, "It is none: do not cut it")
    return Topic(f"{suspicion.id}-cut" if is_piece else suspicion.id, text, choices, CUT if is_piece else LEAVE)


DRAWN_SHORT = Topic(
    "shortened",
    "a dimension beside it says that it is longer than it is drawn. Is it cut as drawn? Or draw it at full length.",
    (Choice(CUT, "Cut it as it is drawn"), Choice(LEAVE, "Do not cut it")),
    CUT,
)
SMALL_COPY = Topic(
    "diagrams",
    "a small drawing repeats the name or the shape of a larger piece. Is it a diagram?",
    (Choice("piece", "A piece: cut it"), Choice("diagram", "A diagram: leave it out")),
    "diagram",
    "pages",
)
INNER_RING = Topic(
    "inner",
    Message(
        "a ring that lies on a piece, and was kept as a marking. Is it a cut-out, as ",
        Setting("holes"),
        " takes all such rings to be, or a piece of its own?",
    ),
    (Choice("marking", "A marking"), Choice("hole", "A cut-out"), Choice("piece", "A piece of its own")),
    "marking",
)


@dataclass(frozen=True)
class Case:
    ring: Ring
    candidate: Candidate
    """The piece that it is or lies on, or the thing that is none."""
    at: Point
    words: str = ""
    """What it is called, if not by its ring."""


@dataclass
class PendingQuestions:
    answers: Mapping[str, str]
    cases: dict[Topic, list[Case]] = field(default_factory=dict)

    def choice(self, topic: Topic) -> str:
        answer = self.answers.get(topic.id)
        return answer if answer and any(choice.id == answer for choice in topic.choices) else topic.likeliest

    def note(self, topic: Topic, ring: Ring, candidate: Candidate, at: Point | None = None, words: str = "") -> None:
        self.cases.setdefault(topic, []).append(Case(ring, candidate, at or ring.spot, words))

    def settle(self, topic: Topic, ring: Ring, candidate: Candidate, at: Point | None = None, words: str = "") -> str:
        self.note(topic, ring, candidate, at, words)
        return self.choice(topic)

    def ask(self, questions: Questions, names: Mapping[Candidate, str], selecting: bool) -> None:
        """`names` are those of the pieces that are cut. Doubts about other sizes, or outside a selection, are moot."""
        for topic, cases in self.cases.items():
            cases = [case for case in cases if case.candidate in names or _is_left_out(case, selecting)]
            if not cases:
                continue
            listed = list(dict.fromkeys(_called(case, names, case is cases[0]) for case in cases[:MOST_NAMED]))
            more = f" and {len(cases) - len(listed)} more" if len(cases) > len(listed) else ""
            several = len(cases) > 1 and topic.choices[0].id == CUT
            text = Message(joined(", ", listed), more, ": ", topic.text, ONE_BY_ONE if several else "")
            pieces = tuple(dict.fromkeys(names[case.candidate] for case in cases if case.candidate in names))
            places = tuple(case.at for case in cases)
            questions.ask(Question(topic.id, topic.kind, text, topic.choices, topic.likeliest, pieces, places))


def _is_left_out(case: Case, selecting: bool) -> bool:
    selected = any(figure.place.selected for figure in case.ring.figures)
    return case.candidate.reason is not None and (selected or not selecting)


def _called(case: Case, names: Mapping[Candidate, str], opens_the_sentence: bool) -> Message:
    if case.words:
        return Message(case.words)
    is_the_piece = case.candidate in names and case.candidate.ring is case.ring
    name = f'"{names[case.candidate]}"' if is_the_piece else case.ring.first.movable.mention
    if not opens_the_sentence:
        name = name[0].lower() + name[1:]
    across, down = case.ring.sides
    return Message(f"{name} (", Length(across), " × ", Length(down), ")")
