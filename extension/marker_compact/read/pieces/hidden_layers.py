"""Hidden layers that seem to hold pieces."""

from marker_compact.model.question import Choice, Question, Questions
from marker_compact.read import places
from marker_compact.read.ink import Ink, Item
from marker_compact.read.labels import words
from marker_compact.read.labels.cut_lists import states_a_cut
from marker_compact.read.sizes.names import size_name
from marker_compact.svg.shapes import SHAPES
from marker_core.errors import name_list

CHOICES = (Choice("leave", "No: leave them hidden"), Choice("show", "Yes: show them, and cut their pieces"))


def layers_to_show(ink: Ink, questions: Questions) -> list[Item]:
    """Ask about such layers."""
    layers = [layer for layer in ink.hidden_layers if _holds_pieces(layer)]
    if not layers or ink.selection or any(places.is_placed(figure.place.unit) for figure in ink.figures):
        return []
    text = (
        f"Layers that are hidden seem to hold pieces, and were not read: {name_list([each.title for each in layers])}. "
        "Are they part of the pattern?"
    )
    if questions.ask(Question("piece-hidden", "piece", text, CHOICES, "leave")) == "leave":
        return []
    inner = (each for layer in layers for each in layer.descendants() if each.is_layer and _holds_pieces(each))
    return [*layers, *inner]


def _holds_pieces(layer: Item) -> bool:
    """Hiding the other sizes is how one is chosen."""
    items = list(layer.descendants())
    if size_name(layer.title) or not any(item.kind in SHAPES or item.kind == "use" for item in items):
        return False
    lines = (line for item in items for line in item.words.splitlines())
    if words.PAGE.search(layer.title) or any(states_a_cut(line[:200]) for line in lines):
        return True
    # A layer of seam lines or of grain lines alone belongs to pieces that are shown.
    roles = set(map(places.named_role, items))
    return "outline" in roles or {"seam", "grain"} <= roles
