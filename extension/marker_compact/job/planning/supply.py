"""Which of the listed rolls each material and colour of an order is cut from."""

from collections.abc import Mapping, Sequence

from marker_compact.model.message import Text
from marker_compact.model.planned import NO_COLOUR, Roll
from marker_compact.model.rules import name_key, same_name
from marker_core import MarkerError
from marker_core.errors import name_list

RollsByColour = Mapping[str, Sequence[Roll]]


def rolls_by_material(
    rolls: Sequence[Roll], names: Mapping[str, str], planned: Sequence[str], warnings: list[Text]
) -> dict[str, list[Roll]]:
    """`names` has each material's own word. Rolls that name no material are of the first that is `planned`."""
    known = {name_key(name): material for material, name in names.items()} | {name_key(each): each for each in names}
    found: dict[str, list[Roll]] = {}
    strangers = []
    for roll in rolls:
        if material := known.get(name_key(roll.material)) if roll.material else planned[0]:
            found.setdefault(material, []).append(roll)
        else:
            strangers.append(roll.material)
    lacking = [names[material] for material in planned if material not in found]
    if strangers and lacking:
        raise MarkerError(
            f"The list has rolls of {name_list(strangers)}, which the pattern does not name, and none of "
            f"{name_list(lacking)}. Call each material as the pattern does."
        )
    if len(lacking) == len(planned):
        raise MarkerError(f"The list has no roll of {name_list(lacking)}. Add them, or plan with no list.")
    if strangers:
        warnings.append(f"No piece is cut from {name_list(strangers)}, so those rolls are not used.")
    return found


def rolls_by_colour(
    rolls: Sequence[Roll], colours: Sequence[str], name: str, is_main: bool, warnings: list[Text]
) -> RollsByColour:
    """A lining or an interfacing that comes in one colour alone serves them all, and is then under `NO_COLOUR`."""
    listed = list({name_key(roll.colour): roll.colour for roll in rolls}.values())
    if NO_COLOUR in listed and len(listed) > 1:
        bare = name_list([roll.name for roll in rolls if not roll.colour])
        raise MarkerError(f"Of the rolls of {name}, some have a colour, and {bare} none. Give each its colour.")
    own = {colour: [roll for roll in rolls if same_name(roll.colour, colour)] for colour in colours}
    if colours == [NO_COLOUR] or listed == [NO_COLOUR]:
        if len(listed) > 1:
            raise MarkerError(
                f"The rolls of {name} are in {name_list(listed)}, and the order names no colour. "
                "Give the order its colours, or list the rolls of one alone."
            )
        if len(colours) == 1:
            return {colours[0]: rolls}
        if is_main:
            raise MarkerError(
                f"The order is in {name_list(colours)}, and the rolls of {name} have no colour. "
                'Give the list a column "Colour".'
            )
        return {NO_COLOUR: rolls}
    if not is_main and len(listed) == 1 and not any(own.values()):
        warnings.append(f'All the {name} is "{listed[0]}", so garments of every colour get that.')
        return {NO_COLOUR: rolls}
    if lacking := [colour for colour in colours if not own[colour]]:
        raise MarkerError(
            f"The list has no roll of {name} in {name_list(lacking)}, so all of that is short. It has "
            f"{name_list(listed)}. Add the rolls, or spell each colour as the order does."
        )
    return own
