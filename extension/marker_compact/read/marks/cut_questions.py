"""Each piece's cut list, with a question wherever its label leaves it open. Like ambiguities are one question."""

from collections import Counter
from collections.abc import Mapping

from marker_compact.model.pattern import Cut
from marker_compact.model.question import Choice, Question, Questions, question_id, slug
from marker_compact.read.grouping import grouped
from marker_compact.read.labels import ambiguities
from marker_compact.read.labels.cut_lists import Cuts, Interpretation, Surroundings, label_views, states_a_quantity
from marker_compact.read.marks.line_marks import LineMarks
from marker_compact.read.marks.numbered_points import numbered_points
from marker_compact.read.marks.rules import is_settled, label_of, reading_of
from marker_compact.read.marks.subjects import Subject, quoted, who

OTHER_VIEW = "other"
MOST_QUOTES = 3
WAYS = {
    "on_fold": ("fold", "on the fold"),
    "on_bias": ("bias", "on the bias"),
    "cross_grain": ("cross-grain", "on the cross grain"),
    "wrong_side_up": ("wrong-side-up", "wrong side up"),
}
"""For each field of `Cut`, its word in a choice's id and in its text."""


def cut_lists(drawn: Mapping[Subject, LineMarks], imprint: frozenset[str], questions: Questions) -> dict[Subject, Cuts]:
    points = numbered_points(line for subject in drawn for line in subject.drawing.label)
    labels = {subject: label_of(subject, lines, points) for subject, lines in drawn.items()}
    asked = [subject for subject in drawn if subject.is_asked_about and not is_settled(subject)]
    views = {subject: found for subject in asked if (found := label_views(labels[subject]))}
    view = _chosen_view(views, labels, questions) if views else None
    readings = {}
    for subject, lines in drawn.items():
        own_imprint = imprint.intersection(labels[subject])
        context = Surroundings(
            bool(lines.folds), bool(lines.grain), lines.lies_across, view if subject in views else None, own_imprint
        )
        readings[subject] = reading_of(subject, labels[subject], context)
    cuts = {subject: reading.cuts for subject, reading in readings.items()}
    doubtful = [subject for subject in asked if readings[subject].others]
    numbered = [subject for subject in doubtful if _doubts_only_a_number(readings[subject])]
    # Where other labels say "Cut 2", a bare number beside a word is part of a name.
    has_counts = numbered and any(any(map(states_a_quantity, labels[subject])) for subject in drawn.keys() - numbered)
    if len(numbered) > 1 or has_counts:
        doubtful = [subject for subject in doubtful if subject not in set(numbered)]
        unlikely = [subject for subject in numbered if readings[subject].cuts or not has_counts]
        cuts |= _ask_of_numbers({subject: readings[subject] for subject in unlikely}, questions)
    for reading, alike in grouped(doubtful, readings.__getitem__).items():
        cuts |= dict.fromkeys(alike, _ask(reading, alike, questions))
    return cuts


def _question(subject: str, text: str, choices: list[Choice], about: list[Subject]) -> Question:
    """The first choice is the likeliest."""
    names = tuple(dict.fromkeys(each.name for each in about))
    places = tuple(each.place for each in about)
    return Question(question_id("cut_list", subject), "cut_list", text, tuple(choices), choices[0].id, names, places)


def _chosen_view(views: Mapping[Subject, list[str]], labels: Mapping[Subject, list[str]], questions: Questions) -> str:
    """A garment is made in one view. The likeliest is the one that most pieces are for."""
    votes = Counter(view for own in views.values() for view in own)
    choices = [Choice(view, f"View {view.upper()}") for view in sorted(votes, key=lambda view: (-votes[view], view))]
    choices.append(Choice(OTHER_VIEW, "Another view: leave out what is only for these"))
    about = list(views)
    said = " / ".join(
        [line for line in labels[about[0]] if label_views([line]) or states_a_quantity(line)][:MOST_QUOTES]
    )
    text = f"{who(about, 'is', 'are')} cut by view, as in {quoted(said)}. Which view is being made?"
    return questions.ask(_question("view", text, choices, about))


def _doubts_only_a_number(reading: Interpretation) -> bool:
    return len(reading.others) == 1 and reading.others[0][0].question == ambiguities.NUMBER


def _ask_of_numbers(readings: Mapping[Subject, Interpretation], questions: Questions) -> dict[Subject, Cuts]:
    if not readings:
        return {}
    about = list(readings)
    first = readings[about[0]]
    said = quoted(first.others[0][0].line)
    text = f"{who(about, 'has', 'have')} a number that was not understood, as in {said}. Is it how many to cut?"
    choices = [Choice("no", "No: cut each once"), Choice("yes", "Yes: cut that many")]
    if _total(first.cuts) > 1:
        choices.reverse()
    pick = max if questions.ask(_question("numbers", text, choices, about)) == "yes" else min
    return {subject: pick(reading.cuts, reading.others[0][1], key=_total) for subject, reading in readings.items()}


def _total(cuts: Cuts) -> int:
    return sum(cut.quantity for cut in cuts)


def _ask(reading: Interpretation, about: list[Subject], questions: Questions) -> Cuts:
    ways: dict[str, Cuts] = {}
    for cuts in dict.fromkeys([reading.cuts, *(cuts for _, cuts in reading.others)]):
        name = _choice_id(cuts or (Cut(),))
        ways[f"{name}-{len(ways) + 1}" if name in ways else name] = cuts
    met = [ambiguity for ambiguity, _ in reading.others]
    said = " / ".join(list(dict.fromkeys(ambiguity.line for ambiguity in met))[:MOST_QUOTES])
    text = f"{who(about, 'says', 'say')} {quoted(said)}. {met[0].question}"
    subject = about[0].name if all(each.name == about[0].name for each in about) else said
    choices = [Choice(name, describe_cuts(cuts or (Cut(),))) for name, cuts in ways.items()]
    return ways[questions.ask(_question(subject, text, choices, about))]


def _choice_id(cuts: Cuts) -> str:
    """As `2`, `1-fold` or `2-and-1-interfacing`."""
    lines = []
    for cut in cuts:
        words = [str(cut.quantity or "none"), *(word for field, (word, _) in WAYS.items() if getattr(cut, field))]
        if cut.quantity > 1 and not cut.mirrored:
            words.insert(1, "alike")
        if cut.material != Cut.material:
            words.append(slug(cut.material))
        lines.append("-".join(filter(None, words)))
    return "-and-".join(lines)


def describe_cuts(cuts: Cuts) -> str:
    """As "Cut 2 as a pair from fabric, and 1 on the fold from lining"."""
    lines = [_describe(cut) for cut in cuts if cut.quantity]
    return f"Cut {', and '.join(lines)}" if lines else "Do not cut it"


def _describe(cut: Cut) -> str:
    words = [str(cut.quantity)]
    if cut.mirrored:
        words.append("as a pair" if cut.quantity == 2 else "in pairs")
    elif cut.quantity > 1:
        words.append("alike")
    words += [text for field, (_, text) in WAYS.items() if getattr(cut, field)]
    return " ".join([*words, "from", cut.material])
