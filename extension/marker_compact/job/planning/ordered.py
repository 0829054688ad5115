"""The garments that a plan is to cut, of every pattern and colour."""

from collections.abc import Mapping, Sequence

from marker_compact.job.planning.nester import article_of, patterns_to_order
from marker_compact.job.planning.quantities import Quantities, Size, parse_quantities
from marker_compact.job.planning.tables.orders import read_order
from marker_compact.model.cloth_tables import Article
from marker_compact.model.message import Refusal, Setting, Text, message_of
from marker_compact.model.pattern import Pattern
from marker_compact.model.planned import NO_COLOUR, ByColour
from marker_compact.model.project import Project
from marker_compact.model.rules import name_key
from marker_compact.settings.kinds import NONE
from marker_core import MarkerError
from marker_core.errors import name_list

TypedOrder = str | bytes | Quantities
"""Text like `S=40,M=90`, a spreadsheet's bytes, or what was typed in a grid. An empty text cuts none."""


def sizes_of(pattern: Pattern) -> Sequence[Size]:
    return pattern.offered_sizes or [None]


def garments_ordered(
    project: Project, orders: Mapping[str, TypedOrder], warnings: list[Text]
) -> tuple[ByColour, list[str]]:
    """And for each table, the rows and columns that were read."""
    found: dict[str, Quantities] = {}
    accounts = []
    for pattern in patterns_to_order(project):
        name = article_of(project, pattern, None).pattern_name
        if (order := _read(pattern, name, orders.get(pattern.id))) is None:
            warnings.append(f'No garment of "{name}" is ordered, so none is cut.')
            continue
        found[pattern.id], whose = order, f' of "{name}"' * bool(name)
        accounts += [f"The order{whose}: {order.account}"] * bool(order.account)
        if order.blanks:
            blanks = "; ".join(order.blanks[:8]) + " and more" * (len(order.blanks) > 8)
            warnings.append(f"The order{whose} leaves {blanks} blank, so none of that is cut.")
    if not found:
        raise MarkerError("The order asks for no garment. Give the number of garments to cut.")
    return _by_colour(project, found), accounts


def _read(pattern: Pattern, name: str, order: TypedOrder | None) -> Quantities | None:
    sizes = sizes_of(pattern)
    if order is None and name and pattern.copies:
        some = Setting("order", f"{name}:{sizes[0]}=10" if sizes[0] else f"{name}:10")
        raise Refusal(
            f'The order does not say how many of "{name}" are cut. Give its garments, as in ', some,
            ", or leave it out with ", Setting("order", f"{name}:{NONE}"), ".",
        )  # fmt: skip
    try:
        if isinstance(order, str):
            return None if order.strip().lower() in ("", "0", NONE) else parse_quantities(order, sizes)
        return read_order(order, sizes) if isinstance(order, bytes) else order
    except MarkerError as error:
        raise Refusal(f"{name}: " if name else "", message_of(error)) from None


def _by_colour(project: Project, orders: Mapping[str, Quantities]) -> ByColour:
    """A pattern that names no colour is in that of the others, if they have only one."""
    colours: dict[str, str] = {}
    for colour in (colour for order in orders.values() for colour in order.garments if colour):
        colours.setdefault(name_key(colour), colour)
    garments: dict[str, dict[Article, int]] = {colour: {} for colour in colours.values() or [NO_COLOUR]}
    for id, order in orders.items():
        pattern = project.pattern(id)
        if NO_COLOUR in order.garments and len(garments) > 1:
            raise MarkerError(
                f'The order is in {name_list(list(garments))}, and that of "{pattern.name}" names no colour. '
                "Give it its colours too, or plan it by itself."
            )
        for colour, counts in order.garments.items():
            own = garments[colours[name_key(colour)] if colour else next(iter(garments))]
            own |= {article_of(project, pattern, size): count for size, count in counts.items()}
    return garments
