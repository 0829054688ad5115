"""What a drawn piece states of the alterations that are drawn into it."""

import math
from collections.abc import Mapping

from marker_compact.model.alterations import Altered
from marker_compact.model.units import format_number
from marker_core import MarkerError

LENGTHENED, ABOVE, BELOW = "lengthened", "blended-above", "blended-below"


def spell_alterations(altered: Altered) -> dict[str, str | None]:
    above, below = altered.sizes or (None, None)
    return {LENGTHENED: format_number(altered.length, 9) if altered.length else None, ABOVE: above, BELOW: below}


def stated_alterations(settings: Mapping[str, str], name: str) -> Altered:
    try:
        length = float(settings.get(LENGTHENED) or 0)
    except ValueError:
        length = math.nan
    if not math.isfinite(length):
        raise MarkerError(f'"{name}" states that it was lengthened by "{settings[LENGTHENED][:20]}". Give millimetres.')
    is_blended = settings.get(ABOVE) and settings.get(BELOW)
    return Altered(length, (settings[ABOVE], settings[BELOW]) if is_blended else None)
