"""Labels that were left on one size's layer, though they are meant for all."""

from dataclasses import replace

from marker_compact.read.ink import Figure
from marker_compact.read.labels.cut_lists import states_a_cut


def share_labels_of_one_size(figures: list[Figure]) -> None:
    """If one size alone has cut lists, its words serve every size, but for those that name it."""
    sizes = {figure.place.size for figure in figures}
    if len(sizes - {None}) < 2:
        return
    texts = [figure for figure in figures if figure.kind == "text"]
    labelled = {text.place.size for text in texts if states_a_cut(text.text)}
    if len(labelled) != 1 or (size := labelled.pop()) is None:
        return
    for text in texts:
        if text.place.size == size and (states_a_cut(text.text) or size.casefold() not in text.text.casefold().split()):
            text.place = replace(text.place, size=None)
