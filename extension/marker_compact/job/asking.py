"""What the flags of a command, or the fields of a dialog, ask of a project: as edits."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from marker_compact import edits
from marker_compact.edits import Edit, apply_as_it_lies
from marker_compact.edits.applying import rules_for_new
from marker_compact.edits.following import with_markers_following
from marker_compact.edits.naming import pieces_named
from marker_compact.job.additions import stated_remnants
from marker_compact.job.files import read_drawing
from marker_compact.model.cloth import Cloth
from marker_compact.model.file_words import material_called
from marker_compact.model.message import NEST_IT, Message, Refusal, Setting, about_setting, message_of
from marker_compact.model.project import Project
from marker_compact.model.rules import Rules, material_stated, same_name
from marker_compact.order.alter.offers import is_an_offer
from marker_compact.order.by_hand import RESTORE
from marker_compact.order.garments import ordered_pieces
from marker_compact.order.lines import cut_list
from marker_compact.settings.kinds import NONE
from marker_compact.settings.options import Options
from marker_compact.settings.table import STORED
from marker_core import MarkerError
from marker_core.errors import name_list


def with_material_codes(options: Options, project: Project) -> Options:
    """A factory's material may be given by its file's word for it, as RIB for 2."""
    by_material = {material_called(project, name): rules for name, rules in options.by_material.items()}
    cloth = tuple((name and material_called(project, name), file) for name, file in options.cloth)
    material = options.material and material_called(project, options.material)
    return replace(options, material=material, by_material=by_material, cloth=cloth)


@dataclass(frozen=True)
class Ask:
    """All the edits that some options make. What they do not state stays as the project has it."""

    options: Options
    selected: frozenset[str] | None = None
    """The materials of which a piece is selected. None if there is no selection."""
    usual_width: float | None = None
    """For a cloth that has none. Without this, its width must be given."""

    def apply(self, project: Project) -> Project:
        for step in (self._answers, self._pieces, self._orders, self._waiting, self._remnants, self._rules):
            project = apply_as_it_lies(project, *step(project))
        return project

    def is_idle(self, material: str) -> bool:
        """Whether the job leaves its marker as it is."""
        return self._is_passed_over(material) or (self.selected is not None and material not in self.selected)

    def idle_in(self, project: Project) -> frozenset[str]:
        return frozenset(cloth.material for cloth in project.cloths if self.is_idle(cloth.material))

    def rules_of(self, project: Project, cloth: Cloth) -> Rules:
        """Those that it will have."""
        return apply_as_it_lies(project, *self._rules_for(project, cloth)).cloth(cloth.material).lying_rules

    def _is_passed_over(self, material: str) -> bool:
        return self.options.material is not None and not same_name(material, self.options.material)

    def _answers(self, project: Project) -> Iterator[Edit]:
        answers = without_pieces_asked(self.options).answers
        if self.options.mode == "check":  # It changes no piece, so the question of one that is to be restored stands.
            answers = {id: choice for id, choice in answers.items() if (id.split("-")[0], choice) != ("edit", RESTORE)}
        if answers:
            yield edits.Answer(answers)
        if self.options.mode != "check":
            yield edits.TryShapes()
        if self.options.unit:
            yield edits.SetUnit(self.options.unit)

    def _pieces(self, project: Project) -> Iterator[Edit]:
        yield AskForPieces(self.options)

    def _orders(self, project: Project) -> Iterator[Edit]:
        """Only nesting changes an order. A pattern that has its own keeps it."""
        options = self.options
        if options.keeps_arrangement:
            return
        following = [pattern for pattern in project.patterns if not pattern.own_order]
        offered = list(dict.fromkeys(size for pattern in following for size in pattern.offered_sizes))
        if unknown := [size for size in options.sizes if not any(same_name(size, own) for own in offered)]:
            offer = f"It has {name_list(offered)}." if offered else 'Give each size a layer named like "Size 38".'
            raise MarkerError(f"The drawing shows no size {name_list(unknown)}. {offer}")
        for pattern in following:
            if options.sizes:
                yield edits.SetOrder(pattern.id, options.sizes, options.copies or 1)
            elif options.copies is not None:
                copies = options.copies if options.fewer else max(options.copies, pattern.copies)
                yield edits.SetOrder(pattern.id, pattern.sizes, copies)
        reading: dict[str, Any] = {"as_drawn": True} if options.as_drawn else {}
        reading |= {} if options.grain == "auto" else {"grain": options.grain}
        for pattern in project.patterns if reading else ():
            yield edits.SetReading(pattern.id, reading)

    def _waiting(self, project: Project) -> Iterator[Edit]:
        """A material that is passed over before it has a marker waits, until it is nested by name."""
        if self.options.material is None:
            return
        if not self.options.keeps_arrangement:
            yield edits.SetWaiting(project.cloth(self.options.material).material, False)
        pieces = [(pattern, piece) for pattern in project.patterns for piece in ordered_pieces(pattern)]
        lying = [cut_list(piece)[0].material for pattern, piece in pieces if pattern.correction(piece.id).as_drawn]
        for cloth in (cloth for cloth in project.cloths if self._is_passed_over(cloth.material)):
            if not cloth.has_marker and not any(same_name(cloth.material, material) for material in lying):
                yield edits.SetWaiting(cloth.material, True)

    def _remnants(self, project: Project) -> Iterator[Edit]:
        """Those from files replace those that their cloth has."""
        brought: dict[str, list[Any]] = {}
        for material, name in self.options.cloth:
            material = material or self.options.material or ""
            if name == NONE:
                cloths = [project.cloth(material)] if material else project.cloths
                brought |= {cloth.material: [] for cloth in cloths}
                continue
            try:
                path = Path(name)
                found = stated_remnants(read_drawing(path), path.stem, path, self.options.cloth_rectangle)
            except MarkerError as error:
                raise Refusal(Setting("cloth", name), ": ", message_of(error)) from None
            for stated, own_name, outline in found:
                brought.setdefault(_cloth_for(project, material or stated), []).append((own_name, outline))
        for material, remnants in brought.items():
            yield edits.RemoveRemnants(material, frozenset(each.id for each in project.cloth(material).remnants))
            yield edits.AddRemnants(material, tuple(remnants))

    def _rules(self, project: Project) -> Iterator[Edit]:
        for material in filter(None, [*self.options.by_material, self.options.material]):
            project.cloth(material)  # It refuses one that there is not.
        for cloth in project.cloths:
            yield from self._rules_for(project, cloth)

    def _rules_for(self, project: Project, cloth: Cloth) -> Iterator[Edit]:
        """A rule for all materials leaves alone one that was given by name, unless the job is for that alone."""
        options, has_rules = self.options, bool(cloth.lying_rules.width)
        if has_rules and self.is_idle(cloth.material) and not cloth.waiting:
            return
        if not cloth.rules.width and (self.usual_width or not (cloth.waiting or cloth.has_marker)):
            like_the_others = rules_for_new(project, cloth) if not cloth.has_marker else cloth.rules
            width = like_the_others.width or self.usual_width or 0.0
            yield edits.AsDrawn(cloth.material, {"rules": replace(like_the_others, width=width)})
        if not cloth.waiting:
            asked = {row.key: value for row in STORED if (value := getattr(options, row.key)) is not None}
            if options.folded is not None and options.spread is None:
                asked["spread"] = "folded" if options.folded else "open"
            if not options.material and cloth.material != project.cloths[0].material:
                asked.pop("length", None)  # Nobody has as much lining as cloth, just by saying how much cloth.
            for_all = {key: value for key, value in asked.items() if key not in cloth.named or options.material}
            yield edits.SetRules(cloth.material, for_all)
        for name, rules in options.by_material.items():
            if same_name(name, cloth.material):
                yield edits.SetRules(cloth.material, rules, named=True)


@dataclass(frozen=True)
class AskForPieces:
    """The pieces that some options leave out, bring back, add or alter. A job that makes none takes only what is so.

    Adding follows leaving out, so that one command can put a rectangle in the place of a piece that is drawn.
    """

    options: Options

    def apply(self, project: Project) -> Project:
        changed, changing = project, []
        for setting, edit in self._edits():
            with about_setting(setting):
                before, changed = changed, apply_as_it_lies(changed, edit)
            changing += [setting] if changed.patterns != before.patterns else []
        self._refuse_contradictions(changed)
        if changed.patterns == project.patterns:
            return replace(project, answers=changed.answers)
        if self.options.mode == "update":
            return with_markers_following(project, changed)
        if self.options.keeps_arrangement:
            way_out = Message(NEST_IT, " with that option, or leave the option out.")
            raise Refusal(Setting(changing[0]), " changes which pieces are cut, which only nesting can do. ", way_out)
        return changed

    def _edits(self) -> Iterator[tuple[str, Edit]]:
        for name in self.options.leave_out:
            yield "leave-out", edits.LeaveOutByName(name)
        for name in self.options.bring_back:
            yield "bring-back", edits.LeaveOutByName(name, left_out=False)
        for text in self.options.add:
            yield "add", edits.AddRectangle(text)
        lengthenings = [("lengthen", edits.LengthenByName(name, length)) for name, length in self.options.lengthen]
        yield from lengthenings
        if offers := {id: choice for id, choice in self.options.answers.items() if is_an_offer(id)}:
            yield "answer", edits.Answer(offers)
            yield from lengthenings  # A length that is given by name has the last word.

    def _refuse_contradictions(self, project: Project) -> None:
        for name in self.options.leave_out:
            if not any(project.piece(id).not_cut for id in pieces_named(project, name)):
                raise Refusal(Setting("leave-out"), f': "{name}" is also asked to be cut. Choose one of the two.')
        if self.options.leave_out and not any(map(ordered_pieces, project.patterns)):
            raise Refusal(Setting("leave-out"), " leaves no piece to cut. Keep at least one.")


def without_pieces_asked(options: Options) -> Options:
    """An offer of an alteration can be answered only once that has been made, so its answer is among them."""
    answers = {id: choice for id, choice in options.answers.items() if not is_an_offer(id)}
    return replace(options, leave_out=(), bring_back=(), add=(), lengthen=(), answers=answers)


def _cloth_for(project: Project, stated: str) -> str:
    """Where there is only one material, it is cut from the remnants whatever they are called."""
    materials = [cloth.material for cloth in project.cloths]
    return materials[0] if len(materials) == 1 else project.cloth(material_stated(stated, materials)).material
