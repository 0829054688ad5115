"""The materials of a job: which have a marker, which wait, and the rules and the bolt of each."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from marker_compact.model.message import Refusal, Setting
from marker_compact.model.order import MaterialOrder
from marker_compact.model.pattern import DrawnPiece, Flaw, Notice, Remnant
from marker_compact.model.record import Drawing, Entry
from marker_compact.model.rules import DEFAULT_MATERIAL, Rules, material_stated, same_name
from marker_compact.order.adjust.table import lay_out
from marker_compact.order.bolt_frame import BoltFrame, bolt_under
from marker_compact.order.grain import own_grain
from marker_compact.order.implied_bolt import frame_under
from marker_compact.order.laid import Laid
from marker_compact.order.lines import cut_list
from marker_compact.order.material import Cloth
from marker_compact.order.placed import awaited, is_placed, material_of
from marker_compact.order.rules import SHARED_WITH_A_NEW_MATERIAL, named_rules, rules_for
from marker_compact.order.sources import SourceReading, own_pieces
from marker_compact.settings.options import Options
from marker_compact.store.rules import spell_rules, stated_rules
from marker_core import MarkerError
from marker_core.errors import name_list

ON_REMNANTS = "on-remnants"
"""Among a material's stored rules."""


class Cloths:
    def __init__(
        self,
        drawing: Drawing,
        readings: Sequence[SourceReading],
        laid: Sequence[Laid],
        frames: Mapping[str, BoltFrame],
        options: Options,
    ) -> None:
        self._drawing, self._options, self.frames = drawing, options, frames
        self.warnings: list[Notice] = []
        self._names = list(dict.fromkeys([*frames, *drawing.record.rules]))
        self._listed: dict[str, list[tuple[SourceReading, DrawnPiece]]] = {}
        for reading in readings:
            for drawn in reading.pieces:
                for cut in (cut for cut in cut_list(drawn, reading) if cut.quantity):
                    self._listed.setdefault(self._spelt(cut.material), []).append((reading, drawn))
        self._laid: dict[str, list[Laid]] = {}
        for each in laid:
            self._laid.setdefault(self._spelt(material_of(each.drawn)), []).append(each)
        self._strays = {} if readings[-1].is_drawing else self._find_strays()
        self._refuse_unknown()
        self.waiting = tuple(filter(self._is_waiting, self._listed))
        new = sorted({**self._listed, **self._laid, **self._strays}, key=lambda name: name != DEFAULT_MATERIAL)
        names = list(dict.fromkeys([*frames, *(name for name in new if name not in self.waiting)]))
        self._remnants = self._find_remnants()
        flaws = self._flaws(names)
        self.in_use = [self._cloth(name, tuple(flaws.get(name, ()))) for name in names]

    def waits(self, material: str) -> bool:
        return material in self.waiting

    def laid_on(self, material: str) -> list[Laid]:
        return self._laid.get(material, [])

    def strays_on(self, material: str) -> list[DrawnPiece]:
        return self._strays.get(material, [])

    def remembered(self, material: str) -> Rules | None:
        """By its bolt or, if that is gone, by the record."""
        if material in self.frames:
            return self.frames[material].memory
        kept = self._drawing.record.rules.get(material)
        return Rules(**stated_rules(kept, material)) if kept and {"width", "unit"} <= kept.keys() else None

    def with_marker_grain(self, reading: SourceReading) -> SourceReading:
        """A loose piece with no grain line that lies in a marker has its grain along that marker."""
        grains: dict[DrawnPiece, Entry] = {}
        for cloth in self.in_use if reading.is_drawing else ():
            implied = cloth.frame if cloth.frame.holds_marker and not cloth.frame.drawn else None
            for drawn in (drawn for owner, drawn in self._listed.get(cloth.material, ()) if owner.is_drawing):
                home = bolt_under(drawn.outline, self.frames)
                if own_grain(drawn) is None and (marker := self.frames[home] if home else implied):
                    grains.setdefault(drawn, replace(reading.entry(drawn), grain=marker.direction))
        return reading.with_entries(grains)

    def spelt_rules(self, materials: Sequence[MaterialOrder], unit: str) -> dict[str, dict[str, str]]:
        """For the record. A material that waits keeps the rules that were given for it by name."""
        rules = {each.material: spell_rules(vars(each.rules)) | {"unit": unit} for each in materials}
        for each in (each for each in materials if each.remnants):
            rules[each.material][ON_REMNANTS] = "true"
        for material in (material for material in self.waiting if material not in rules):
            named = named_rules(material, self._options)
            rules[material] = {**self._drawing.record.rules.get(material, {}), **spell_rules(named | {"own": named})}
        return rules

    def _spelt(self, material: str) -> str:
        """As the marker, or the first piece that names it, spells it."""
        known = next((name for name in self._names if same_name(name, material)), None)
        self._names += [material] if known is None else []
        return known or material

    def _find_strays(self) -> dict[str, list[DrawnPiece]]:
        """Pieces on a marker that are no part of its order. Only nesting adds them to it."""
        strays: dict[str, list[DrawnPiece]] = {}
        for drawn in own_pieces(self._drawing.pattern, self._drawing.record.sources):
            if home := self._spelt(material_of(drawn)) if is_placed(drawn) else bolt_under(drawn.outline, self.frames):
                strays.setdefault(home, []).append(drawn)
        return strays

    def _refuse_unknown(self) -> None:
        known = list(dict.fromkeys([*self._listed, *self.frames, *self._laid]))
        for name in filter(None, [*self._options.by_material, self._options.material]):
            if not any(same_name(name, material) for material in known):
                offer = f" The materials are {name_list(known)}." if known else ""
                raise MarkerError(f'No piece is cut from "{name}".{offer}')

    def _is_asked_for(self, material: str) -> bool:
        return self._options.material is not None and same_name(material, self._options.material)

    def _is_passed_over(self, material: str) -> bool:
        return self._options.material is not None and not self._is_asked_for(material)

    def _is_waiting(self, material: str) -> bool:
        """A material that was set aside waits until it is nested by name, or a piece is put on it."""
        own = [(reading, drawn) for reading, drawn in self._listed[material] if reading.is_drawing]
        lies = material in self._laid or any(reading.entry(drawn).as_drawn for reading, drawn in own)
        if lies or (self._is_asked_for(material) and not self._options.keeps_arrangement):
            return False
        record = self._drawing.record
        was_waiting = any(same_name(material, name) for name in record.waiting)
        if record.sources and not was_waiting and "unit" in record.rules.get(material, {}):
            return False
        if self._is_passed_over(material):
            return True
        is_brought = [not awaited(drawn) or self._is_picked(drawn) for _, drawn in own]
        return (was_waiting or bool(own)) and not any(is_brought)

    def _is_picked(self, drawn: DrawnPiece) -> bool:
        selected = bool(self._options.selection) and drawn in self._drawing.pattern.pieces
        return (selected and not self._options.keeps_arrangement) or bolt_under(drawn.outline, self.frames) is not None

    def _on_canvas(self, material: str) -> list[DrawnPiece]:
        loose = (drawn for reading, drawn in self._listed.get(material, ()) if reading.is_drawing)
        return list(
            dict.fromkeys([*(each.drawn for each in self.laid_on(material)), *loose, *self.strays_on(material)])
        )

    def _is_idle(self, material: str) -> bool:
        if self.waits(material) or self._is_passed_over(material):
            return True
        if self._options.selection:
            return set(self._drawing.pattern.pieces).isdisjoint(self._on_canvas(material))
        return material not in self._listed and not self._on_canvas(material)

    def _find_remnants(self) -> dict[str, list[Remnant]]:
        """By material. Where the pattern has only one, it is cut from the remnants whatever they are called."""
        stated: dict[str, list[Remnant]] = {}
        known = list({**self._listed, **self._laid})
        for remnant in self._drawing.pattern.remnants:
            stated.setdefault(self._spelt(material_stated(remnant.material, known)), []).append(remnant)
        if len(stated) == len(known) == 1 and (name := next(iter(stated))) not in known:
            if name != DEFAULT_MATERIAL:
                self.warnings.append(Notice(f'No piece names "{name}", so the {known[0]} is cut from its remnants.'))
            return {known[0]: stated[name]}
        for name in (name for name in stated if name not in known):
            text = f'No piece is cut from "{name}", so its remnants are not used. The materials are {name_list(known)}.'
            self.warnings.append(Notice(text))
        return stated

    def _on_remnants(self, material: str, flaws: tuple[Flaw, ...], idle: bool) -> Cloth:
        """They are the cloth, whatever width, length or fold is given for all materials."""
        may_move = not (self._options.keeps_arrangement or idle) or not self.laid_on(material)
        to_page, remnants = lay_out(self._remnants[material], flaws, may_move)
        memory = self.remembered(material)
        width = max(each.outline.bounds[3] for each in remnants)
        known = (vars(memory) if memory else self._rules_of_new(material)) | {"width": width}
        rules = Rules(**known) if idle else rules_for(material, self._options, known)
        if rules.folded:
            self.warnings.append(Notice(f"The remnants of {material} lie open, as they have no fold."))
        rules = replace(rules, width=width, max_length=None, spread="open" if rules.folded else rules.spread)
        self._refuse_new_pieces(material, rules, memory)
        if len(remnants) > 1 and (rules.repeat_length or rules.repeat_width):
            text = "The repeat is one grid over all the remnants. Lay each on the table with its print on that grid."
            self.warnings.append(Notice(text))
        drawn = self.frames.get(material, BoltFrame(to_page, holds_marker=self._options.keeps_arrangement))
        return Cloth(material, rules, replace(drawn, matrix=to_page), (), idle, tuple(remnants))

    def _flaws(self, names: Sequence[str]) -> dict[str | None, list[Flaw]]:
        flaws: dict[str | None, list[Flaw]] = {}
        for flaw in self._drawing.pattern.flaws:
            on_remnants = (
                name for name, own in self._remnants.items() for each in own if each.outline.intersects(flaw.outline)
            )
            home = bolt_under(flaw.outline, self.frames) if self.frames else next(iter(names), None)
            home = next(on_remnants, None if home in self._remnants else home)
            flaws.setdefault(home, []).append(flaw)
        for flaw in flaws.get(None, ()):
            self.warnings.append(Notice("A flaw lies on no bolt, and is not used.", flaw.outline.centroid.coords[0]))
        return flaws

    def _cloth(self, material: str, flaws: tuple[Flaw, ...]) -> Cloth:
        idle = self._is_idle(material)
        if material in self._remnants:
            return self._on_remnants(material, flaws, idle)
        rules = self._rules(material, idle)
        frame = self.frames.get(material) or self._new_frame(material, rules, bool(flaws))
        return Cloth(material, rules, frame, flaws, idle)

    def _rules(self, material: str, idle: bool) -> Rules:
        self._refuse_lost_remnants(material)
        memory = self.remembered(material)
        if memory is None:
            return rules_for(material, self._options, self._rules_of_new(material))
        rules = memory if idle else rules_for(material, self._options, vars(memory))
        self._refuse_new_pieces(material, rules, memory)
        return rules

    def _refuse_lost_remnants(self, material: str) -> None:
        """The rectangle that was round them is no cloth, so its width must not serve."""
        for_all = self._options.width is not None and not self._is_passed_over(material)
        has_width = for_all or "width" in named_rules(material, self._options)
        if ON_REMNANTS in self._drawing.record.rules.get(material, {}) and not has_width:
            raise Refusal(
                f"The {material} marker lay on remnants, and now has none. Put them back, or nest it on a bolt with ",
                Setting("width", "150cm"),
                ".",
            )

    def _refuse_new_pieces(self, material: str, rules: Rules, memory: Rules | None) -> None:
        if memory is None or not self.laid_on(material):
            return
        if rules.spread != memory.spread:
            self._refuse_new_spread(material, memory)
        if rules.adjustments == memory.adjustments:
            return
        if any("adjusted" in drawn.settings for _, drawn in self._listed.get(material, ())):
            raise MarkerError(
                f"Pieces of {material} have an allowance or shrinkage already, and the marker has lost their pattern. "
                "Nest the original pattern to change these."
            )
        if self._options.keeps_arrangement:
            raise MarkerError(f"Another allowance or shrinkage makes other pieces. Nest the {material} marker with it.")

    def _rules_of_new(self, material: str) -> dict[str, Any]:
        other = next(filter(None, (self.remembered(name) for name in self._names if name not in self._remnants)), None)
        shared = {key: getattr(other, key) for key in SHARED_WITH_A_NEW_MATERIAL} if other else {}
        return shared | stated_rules(self._drawing.record.rules.get(material, {}), material)

    def _refuse_new_spread(self, material: str, memory: Rules) -> None:
        """Only a pattern says how many pieces another spread takes."""
        made = f"The {material} marker was made for {memory.spread} cloth, and its pieces were counted for that."
        if any(is_placed(drawn) or reading.entry(drawn).as_drawn for reading, drawn in self._listed.get(material, ())):
            raise MarkerError(f"{made}\nNest the original pattern: open its file, or undo until the bolt is gone.")
        if self._options.keeps_arrangement:
            raise MarkerError(f"{made}\nNest it to change that.")

    def _new_frame(self, material: str, rules: Rules, has_flaws: bool) -> BoltFrame:
        pattern, options, own = self._drawing.pattern, self._options, self._on_canvas(material)
        if not own:
            return BoltFrame(np.eye(3), holds_marker=False)
        if self.frames or options.keeps_arrangement or any(map(is_placed, own)):
            frame = frame_under(own, rules, options, pattern.page_size, has_flaws)
            return replace(frame, holds_marker=options.keeps_arrangement) if self.frames else frame
        loose = [drawn for drawn in pattern.pieces if not is_placed(drawn)] or own
        return frame_under(loose, rules, options, pattern.page_size, has_flaws)
