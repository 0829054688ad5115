"""What is asked and said about printed pages."""

from collections.abc import Iterable
from itertools import groupby

from marker_compact.model.message import Length, Message, Setting
from marker_compact.model.question import Choice, Question, Questions
from marker_compact.read.pages.page import PrintedPage

OVERLAPS_MM = (5.0, 10.0, 12.7, 15.0, 20.0, 25.4)
MOST_ACROSS = 12


def page_list(pages: Iterable[PrintedPage]) -> str:
    """As "page 3" or "pages 1-4, 7"."""
    numbers = sorted({page.number for page in pages})
    runs = ([number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    spans = ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"page{'s' * (len(numbers) > 1)} {spans}"


def reads_doubtful_pages(questions: Questions, pages: list[PrintedPage], likely: bool) -> bool:
    text = Message(
        f"The drawings on {page_list(pages)} may be pieces, or pictures in the instructions. Are they pieces? ",
        Setting("pages"),
        " names the pattern's pages one by one.",
    )
    choices = Choice("yes", "Read them as pieces"), Choice("no", "Leave them out")
    name = "pages-read" if likely else "pages-left-out"
    return questions.ask(Question(name, "pages", text, choices, "yes" if likely else "no")) == "yes"


def tiles_across(questions: Questions, loose: list[PrintedPage], tiles: int) -> int | None:
    text = (
        f"Lines end at the edge of {page_list(loose)} and go on on no other page, so pieces may be missing or "
        "incomplete. How many tiles are in a row?"
    )
    counts = [Choice(str(count), f"{count} in a row") for count in range(1, min(tiles, MOST_ACROSS) + 1)]
    choices = (Choice("found", "Join only the pages whose lines meet"), *counts)
    answer = questions.ask(Question("pages-tiles", "pages", text, choices, "found"))
    return None if answer == "found" else int(answer)


def overlap(questions: Questions, pages: list[PrintedPage]) -> float:
    text = (
        f"Only square lines cross between {page_list(pages)}, and no frame shows where the pages meet. "
        "How far do they overlap? That changes the length of the pieces on them."
    )
    choices = (
        Choice("0", "They meet edge to edge"),
        *(Choice(f"{mm:g}", Message(Length(mm, True))) for mm in OVERLAPS_MM),
    )
    return float(questions.ask(Question("pages-overlap", "pages", text, choices, "0")))


def keeps_overhangs(questions: Questions, pages: list[PrintedPage], likely: bool) -> bool:
    text = (
        f"{'Part' if likely else 'Most'} of an outline on {page_list(pages)} lies past the edge of the paper, where no "
        "page shows it. Is it a piece, whole as the file holds it?"
    )
    choices = Choice("whole", "Read the whole outline"), Choice("shown", "Read only what the pages show")
    name = "pages-overhang" if likely else "pages-leftover"
    return questions.ask(Question(name, "pages", text, choices, "whole" if likely else "shown")) == "whole"


def obeys_masks(questions: Questions, pages: list[PrintedPage]) -> bool:
    text = f"A white shape hides much of an outline on {page_list(pages)}. Is what it hides left out, as in print?"
    choices = Choice("shown", "Read only what shows"), Choice("whole", "Read the hidden lines too")
    return questions.ask(Question("pages-hidden-lines", "pages", text, choices, "shown")) == "shown"


def cuts_picture_frames(questions: Questions, pages: Iterable[PrintedPage]) -> bool:
    text = f"A box on {page_list(pages)} holds pictures and no cut list. Is it their frame, or a printed panel to cut?"
    choices = Choice("frame", "A frame: leave it out"), Choice("piece", "A piece: cut it")
    return questions.ask(Question("pages-picture-frames", "pages", text, choices, "frame")) == "piece"


def reads_both_prints(questions: Questions, first: list[PrintedPage], second: list[PrintedPage]) -> bool:
    text = (
        f"The outlines of {page_list(first)} are printed again on {page_list(second)}, as for another size of paper. "
        "Are they cut once?"
    )
    choices = Choice("once", f"Leave out {page_list(second)}"), Choice("twice", "Read both")
    return questions.ask(Question("pages-printed-twice", "pages", text, choices, "once")) == "twice"


def joins_halves(questions: Questions, pairs: int, letters: list[str], likely: bool) -> bool:
    marked = f"with the same letter ({', '.join(letters)})" if letters else "alike"
    count = f"{pairs} pairs of outlines have" if pairs > 1 else "Two outlines have"
    text = (
        f"{count} straight edges of one length that are marked {marked}. Are they the halves of one piece, "
        "to be taped together there?"
    )
    choices = Choice("join", "Join the halves, and cut them as one"), Choice("apart", "Cut each by itself")
    name = "pages-halves" if likely else "pages-lettered-halves"
    return questions.ask(Question(name, "pages", text, choices, "join" if likely else "apart")) == "join"
