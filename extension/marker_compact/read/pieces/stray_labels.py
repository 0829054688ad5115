"""Cut lists that lie on no piece."""

import shapely

from marker_compact.model.question import Choice
from marker_compact.read.ink import Figure
from marker_compact.read.labels.cut_lists import states_a_quantity
from marker_compact.read.labels.words import tidy
from marker_compact.read.pieces.candidates import Candidate
from marker_compact.read.pieces.owners import Owners
from marker_compact.read.pieces.questions import LEAVE, PendingQuestions, Topic
from marker_compact.read.texts import runs, whole_lines

LABEL_WORDS = 8
"""A longer line is a sentence of the instructions."""
NEAREST = "nearest"
STRAY_LABEL = Topic(
    "label",
    "a cut list that lies on no piece, and was not used. A piece may be missing, or be given in words only. "
    "Does it belong to the nearest piece?",
    (Choice(LEAVE, "No: leave it out"), Choice(NEAREST, "Yes: it is the nearest piece's")),
    LEAVE,
)


def give_stray_labels(
    figures: list[Figure], owners: Owners, pieces: list[Candidate], pending: PendingQuestions
) -> None:
    texts = [figure for figure in figures if figure.kind == "text" and figure not in owners and not figure.place.role]
    wanted = [candidate for candidate in pieces if candidate.wanted and not candidate.placed]
    if not texts or not wanted:
        return
    tree = shapely.STRtree([candidate.ring.area for candidate in wanted])
    for run in runs(texts):
        line = whole_lines(run)[0]
        if line.text.count(" ") >= LABEL_WORDS or not states_a_quantity(line.text):
            continue
        nearest = wanted[tree.nearest(line.line)]
        if pending.settle(STRAY_LABEL, nearest.ring, nearest, line.centre, f'"{tidy(line.text)}"') == NEAREST:
            movables = {text.movable for text in run}
            owners.update((text, nearest) for text in texts if text.movable in movables)
