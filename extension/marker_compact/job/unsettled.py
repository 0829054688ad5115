"""What keeps a legal marker from being ready to cut, and the refusals that name it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from marker_compact.model.message import Message, Refusal, Setting, Text, joined
from marker_compact.model.order import MaterialOrder, Order
from marker_compact.model.question import Question
from marker_compact.model.rules import same_name
from marker_compact.model.summary import counted, differences
from marker_compact.settings.options import Options


@dataclass(frozen=True)
class Unsettled:
    incomplete: tuple[str, ...]
    """A sentence for each marker that is not its order."""
    questions: tuple[Question, ...]
    unmade: tuple[str, ...] = ()
    """The materials that have pieces and no marker."""

    @classmethod
    def of(
        cls, materials: Iterable[MaterialOrder], questions: Iterable[Question], unmade: Sequence[str] = ()
    ) -> "Unsettled":
        incomplete = (
            f"The {each.material} marker is not complete. {differences(each.counts)}"
            for each in materials
            if not each.idle and differences(each.counts)
        )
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
            ways.append("Nest it to get the pieces of its order.")
        if self.unmade:
            nest = Setting("material", self.unmade[0])
            ways.append(Message("Nest with ", nest, ", or export one marker alone with ", Setting("material"), "."))
        if self.questions:
            answer, accept = Setting("answer"), Setting("accept")
            ways.append(Message("Settle each question with ", answer, ", or keep what was taken with ", accept, "."))
        return ways


def _with_its_choice(question: Question) -> Message:
    taken = next(choice.text for choice in question.choices if choice.id == question.taken)
    return Message(f"Question {question.id}: ", question.text, "\n  Taken for now: ", taken)


def refuse_unsettled(materials: Iterable[MaterialOrder], questions: Iterable[Question], unit: str) -> None:
    if unsettled := Unsettled.of(materials, questions):
        opening = Message("Stopped by ", Setting("strict"), ".")
        raise Refusal(joined("\n", [opening, *unsettled.reasons, *unsettled.ways_out]), unit=unit)


def refuse_another_order(order: Order, options: Options) -> None:
    """Only nesting makes pieces. A job that keeps them takes no order but the one that they were made for."""
    has = {size: count for size, count in order.garments.items() if size}
    copies = order.record.sources[0].copies
    if options.sizes:
        asked = {next((own for own in has if same_name(own, size)), size): n for size, n in options.sizes.items()}
        if has == {size: count * (options.copies or 1) for size, count in asked.items()}:
            return
    elif options.copies in (None, copies) or (not options.fewer and (options.copies or 1) < copies):
        return
    garments = ",".join(f"{size}={count}" for size, count in has.items())
    setting = Setting("size" if options.sizes else "copies")
    raise Refusal(
        f"The marker holds {garments or counted(sum(order.garments.values()), 'garment')}, and ", setting,
        " asks for another order, which only nesting can make. Nest it with that order, or leave the order out.",
    )  # fmt: skip
