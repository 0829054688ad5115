"""What keeps a legal marker from being ready to cut, and the refusals that name it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from marker_compact.model.message import NEST_IT, Code, Message, Refusal, Setting, Text, joined
from marker_compact.model.order import MaterialOrder
from marker_compact.model.project import Project
from marker_compact.model.question import Question
from marker_compact.model.rules import same_name
from marker_compact.model.summary import counted, differences, out_of_date
from marker_compact.order.garments import garment_counts
from marker_compact.settings.options import Options
from marker_core.errors import name_list


@dataclass(frozen=True)
class Unsettled:
    incomplete: tuple[str, ...]
    """A sentence for each marker that is not its order, or is out of date."""
    questions: tuple[Question, ...]
    unmade: tuple[str, ...] = ()
    """The materials that have pieces and no marker."""

    @classmethod
    def of(
        cls,
        materials: Iterable[MaterialOrder],
        questions: Iterable[Question],
        unmade: Sequence[str] = (),
        to_be_made: bool = False,
    ) -> "Unsettled":
        incomplete = []
        for each in (each for each in materials if not each.idle):
            if each.cloth.is_out_of_date and not to_be_made:
                incomplete.append(out_of_date(each.material))
            if differences(each.counts):
                incomplete.append(f"The {each.material} marker is not complete. {differences(each.counts)}")
        return cls(tuple(incomplete), tuple(each for each in questions if not each.answered), tuple(unmade))

    def __bool__(self) -> bool:
        return bool(self.incomplete or self.questions or self.unmade)

    @property
    def reasons(self) -> list[Text]:
        unmade = (f"The {material} has no marker yet." for material in self.unmade)
        return [*self.incomplete, *unmade, *map(_with_its_choice, self.questions)]

    @property
    def ways_out(self) -> list[Text]:
        ways: list[Text] = []
        if self.incomplete:
            ways.append(Message(NEST_IT, " to get the pieces of its order."))
        if self.unmade:
            nest = Setting("material", self.unmade[0])
            ways.append(Message("Nest with ", nest, ", or export one marker alone with ", Setting("material"), "."))
        if self.questions:
            answer, accept = Setting("answer"), Setting("accept")
            ways.append(Message("Settle each question with ", answer, ", or keep what was taken with ", accept, "."))
        return ways


def _with_its_choice(question: Question) -> Message:
    taken = question.taken_choice.text
    return Message(Code(f"Question {question.id}: "), question.text, "\n  Taken for now: ", taken)


def refuse_unsettled(
    materials: Iterable[MaterialOrder], questions: Iterable[Question], unit: str, to_be_made: bool = False
) -> None:
    if unsettled := Unsettled.of(materials, questions, (), to_be_made):
        opening = Message("Stopped by ", Setting("strict"), ".")
        raise Refusal(joined("\n", [opening, *unsettled.reasons, *unsettled.ways_out]), unit=unit)


def refuse_another_order(project: Project, options: Options) -> None:
    """Only nesting makes pieces. A job that keeps them takes no order but the one that they were made for."""
    counts, copies = garment_counts(project, project.patterns[0]), project.patterns[0].copies
    has = {size: count for size, count in counts.items() if size}
    if options.sizes:
        asked = {next((own for own in has if same_name(own, size)), size): n for size, n in options.sizes.items()}
        if has == {size: count * (options.copies or 1) for size, count in asked.items()}:
            return
    elif options.copies in (None, copies) or (not options.fewer and (options.copies or 1) < copies):
        return
    garments = ",".join(f"{size}={count}" for size, count in has.items())
    setting = Setting("size" if options.sizes else "copies")
    raise Refusal(
        f"The marker holds {garments or counted(sum(counts.values()), 'garment')}, and ", setting,
        " asks for another order, which only nesting can make. ", NEST_IT, " with that order, or leave the order out.",
    )  # fmt: skip


def stray_answers(
    answers: Mapping[str, str], asked: Sequence[Question], earlier: Mapping[str, str]
) -> Iterator[Message]:
    """An answer that the marker has had before is no mistake, though its question may since have gone."""
    questions = {question.id: question for question in asked}
    for id, choice in answers.items():
        if id in questions and not questions[id].offers(choice):
            choices = name_list([each.id for each in questions[id].choices])
            yield Message(f'The question {id} has no choice "{choice}". Its choices are {choices}.')
        elif id not in questions and id not in earlier and not id.startswith("edit-"):
            still_open = name_list([each.id for each in asked if not each.answered])
            offer = f"Those that are open are {still_open}." if still_open else "None is open."
            yield Message(f'The drawing has no question "{id}". {offer}')


def refuse_stray_answers(answers: Mapping[str, str], asked: Sequence[Question], earlier: Mapping[str, str]) -> None:
    if stray := list(stray_answers(answers, asked, earlier)):
        raise Refusal(Setting("answer"), ": ", joined("\n", stray))
