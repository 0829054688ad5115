"""The project that a file keeps, whatever its format.

Format 2 kept each pattern's drawing and not its pieces. That is read once more, by a reader that may name, find or
cut them otherwise. What lies on the marker is the truth, so the reading is made to agree with it, or else asked about.
"""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from marker_compact.canvas.leftovers import shown_as_no_pieces
from marker_compact.edits.applying import with_every_cloth
from marker_compact.intake.placed import material_of
from marker_compact.intake.reading import Intake, laid_origin, read_ink
from marker_compact.model.form import SAME_EDGE, SAME_PERIMETER
from marker_compact.model.pattern import NO_SIZE, Correction, NotCut, Pattern, PatternPiece, PieceId, Queries, Reading
from marker_compact.model.project import Project
from marker_compact.model.question import question_id, slug, to_confirm
from marker_compact.model.rules import same_name
from marker_compact.order.make import wanted_on
from marker_compact.read import DrawingFile
from marker_compact.settings.options import Options
from marker_compact.store.format_2 import Source
from marker_compact.svg.drawn import DrawnPiece
from marker_core import MarkerError
from marker_core.errors import name_list

MOST_TRIED_ANSWERS = 8
"""Each takes a reading."""


def stored_project(file: DrawingFile, name: str = "") -> Project:
    """Format 2 has no name for its first pattern. That gets this one, unless another pattern has it."""
    project = _in_format_3(file)
    if (
        project.patterns
        and not project.patterns[0].name
        and not any(same_name(each.name, name) for each in project.patterns)
    ):
        return project.with_pattern(replace(project.patterns[0], name=name))
    return project


def _in_format_3(file: DrawingFile) -> Project:
    """Format 1 kept no pattern: what lies on it becomes one."""
    record = file.record
    if record.format_2 is None:
        return record.project
    project = replace(record.project, answers={**record.project.answers, **record.answers})
    earlier, inferred = list(project.removed_patterns), dict[str, str]()
    for source in record.format_2.sources:
        rereader = Rereader(file, project, source, tuple(earlier) if source.fields["pasted"] else ())
        found = rereader.best()
        inferred |= {id + source.fields["suffix"]: choice for id, choice in found.answers.items()}
        project = project.with_pattern(rereader.as_on_the_marker(found))
        earlier.append(source.id)
    # Its own answers have been followed, and the rest are given as edits.
    project = replace(project, answers={**inferred, **record.project.answers})
    return with_every_cloth(project) if record.is_marker else project


@dataclass(frozen=True)
class Rereading:
    intake: Intake
    answers: Mapping[str, str]
    """Beside the stored ones: those that the marker shows."""
    ids: Mapping[PieceId, PieceId]
    """The marker's id for each piece that it has in the same shape."""
    gained: tuple[PieceId, ...]
    """The pieces that the marker shows as none."""
    disagreements: int


class Rereader:
    def __init__(self, file: DrawingFile, project: Project, source: Source, others: tuple[str, ...]) -> None:
        self.file, self.project, self.source, self.others = file, project, source, others
        self.answers = project.answers_for(source.fields["suffix"])
        self.shown: dict[PieceId, list[DrawnPiece]] = {}
        """The pattern's pieces on the canvas, laid or set aside."""
        for drawn in () if source.is_changed else file.pattern.every_piece:
            origin = laid_origin(drawn, [source.id]) or drawn.stored_as
            if origin and origin.source == source.id:
                self.shown.setdefault(PieceId(source.id, origin.key, drawn.size or NO_SIZE), []).append(drawn)

    def best(self) -> Rereading:
        """With the answers under which most of the marker's pieces are found, and no others."""
        best = self._read({})
        if renamed := self._answers_under_new_names(best):
            best = self._read(renamed)
        for answer in list(self._other_answers(best))[:MOST_TRIED_ANSWERS]:
            if not best.disagreements:
                break
            with suppress(MarkerError):
                best = min(best, self._read({**best.answers, **answer}), key=lambda each: each.disagreements)
        return best

    def _read(self, answers: Mapping[str, str]) -> Rereading:
        source = self.source
        options = Options(holes=source.holes, dpi=source.dpi, sizes=source.sizes, answers={**self.answers, **answers})
        intake = read_ink(source.id, source.svg, options, self.others)
        fits = dict(self._fitting(intake.reading))
        ids = _marker_ids(fits)
        known = {*ids, *fits, *source.corrections}
        unknown = [drawn for drawn, id in intake.ids.items() if self.shown and id not in known]
        gained = tuple(intake.ids[drawn] for drawn in shown_as_no_pieces(unknown, self.file.pattern))
        return Rereading(intake, answers, ids, gained, len(fits) - len(ids) + len(gained))

    def _fitting(self, reading: Reading) -> Iterator[tuple[PieceId, list[PieceId]]]:
        """For each piece on the canvas, those of the reading that have its shape."""
        pattern = self.source.as_pattern(reading)
        pattern = replace(pattern, sizes=dict.fromkeys(pattern.offered_sizes, 1), copies=1)
        project, made = with_every_cloth(replace(self.project, patterns=(pattern,))), []
        for cloth in project.cloths if self.shown else ():
            with suppress(MarkerError):  # Nesting says why.
                made += [(each.drawn.id, each.form) for each in wanted_on(project, cloth.material) if each.form]
        for old, (drawn, *_) in self.shown.items():
            form = drawn.placing.form if drawn.placing else None
            found = [id for id, each in made if form and each.matches(form)]
            found += [piece.id for piece in reading.pieces if _has_its_measures(piece, drawn)]
            if not self.source.offers:  # What was several pieces may now be one in several sizes.
                yield old._replace(size=NO_SIZE), found
            elif of_its_size := [id for id in found if id.size == old.size]:
                yield old, of_its_size
            else:  # One that all sizes share is laid with its garment's size.
                shared = [id for id in found if not id.size]
                yield old._replace(size=NO_SIZE) if shared else old, shared

    def _answers_under_new_names(self, found: Rereading) -> dict[str, str]:
        renamed = ((question_id("cut_list", _stem(new)), _stem(old)) for new, old in found.ids.items())
        moved = {id: self.answers.get(question_id("cut_list", name)) for id, name in renamed if id not in self.answers}
        asked = found.intake.reading.queries.questions
        return {each.id: choice for each in asked if (choice := moved.get(each.id)) and each.offers(choice)}

    def _other_answers(self, found: Rereading) -> Iterator[dict[str, str]]:
        for question in found.intake.reading.queries.questions:
            if question.kind in ("piece", "scale") and not question.answered:
                yield from ({question.id: choice.id} for choice in question.choices if choice.id != question.taken)

    def as_on_the_marker(self, found: Rereading) -> Pattern:
        ids = self._every_id(found)
        reading = found.intake.reading
        pieces = [_under_its_id(piece, ids) for piece in reading.pieces]
        reading = replace(reading, pieces=tuple(pieces))
        if not any(piece.size for piece in pieces):
            queries = reading.queries_of_all_sizes or reading.queries
            queries = replace(queries, questions=tuple(each for each in queries.questions if each.id != "size"))
            reading = replace(reading, sizes=(), queries=queries, queries_of_all_sizes=None)
        pattern = self.source.as_pattern(reading)
        corrections, doubts = dict[PieceId, Correction](), self._lost(pattern)
        keys = {id.key for id in found.ids.values()}
        names = {piece.id: piece.name for piece in pieces}
        for piece in pieces:
            if piece.id.key in keys:
                corrections[piece.id] = said = self._as_laid(piece, pattern)
                if said.cuts != pattern.correction(piece.id).cuts:
                    doubts.append(f'cuts "{said.name or piece.name}" from {piece.cuts[0].material}, unlike the marker')
        if gained := [ids[id] for id in found.gained]:
            corrections |= dict.fromkeys(gained, Correction(not_cut=NotCut.LEFT_OUT))
            doubts.append(f"has {name_list([names[id] for id in gained])} too, which the marker leaves out")
        pattern = pattern.with_corrections(corrections)
        return _with_doubts_asked(pattern, doubts) if doubts and not self.source.is_changed else pattern

    def _every_id(self, found: Rereading) -> dict[PieceId, PieceId]:
        """A piece's other sizes follow it, and one whose id another has taken gets a new one."""
        ids, keys = dict(found.ids), {new.key: old.key for new, old in found.ids.items()}
        for piece in (piece for piece in found.intake.reading.pieces if piece.id not in found.ids):
            id = piece.id._replace(key=keys.get(piece.id.key, piece.id.key))
            while id in ids.values():
                id = id._replace(key=f"{id.key}~2")
            ids[piece.id] = id
        return ids

    def _as_laid(self, piece: PatternPiece, pattern: Pattern) -> Correction:
        """It keeps the name and the material that it has on the marker."""
        said = pattern.correction(piece.id)
        laid = [drawn for id, own in self.shown.items() if id.key == piece.id.key for drawn in own if drawn.group]
        if not laid:
            return said
        name, material = laid[0].name.removeprefix(pattern.prefix), material_of(laid[0])
        if slug(name) == _stem(piece.id) != slug(piece.name):
            said = replace(said, name=name)
        is_as_read = not (said.cuts or said.material or said.as_drawn or pattern.as_drawn or piece.from_marker)
        were_moved = not any(same_name(material_of(drawn), piece.cuts[0].material) for drawn in laid)
        is_laid_for_it = laid[0].placing and laid[0].placing.origin and laid[0].placing.origin.material == material
        if is_as_read and len(piece.cuts) == 1 and were_moved and is_laid_for_it:
            said = replace(said, cuts=(replace(piece.cuts[0], material=material),))
        return said

    def _lost(self, pattern: Pattern) -> list[str]:
        source, keys = self.source, {piece.id.key for piece in pattern.pieces}
        lost = [drawn.name for id, own in self.shown.items() if id.key not in keys for drawn in own if drawn.placing]
        lost += [id.key for id in source.corrections if id.key not in keys and not source.fields["pasted"]]
        offered = pattern.offered_sizes
        lost += [f"size {size}" for size in source.offers if not any(same_name(size, own) for own in offered)]
        return [f"has no {name_list(lost)}, which the marker lists"] if lost else []


def _marker_ids(fits: Mapping[PieceId, list[PieceId]]) -> dict[PieceId, PieceId]:
    """Of several pieces in one shape, the one that still has the marker's id keeps it."""
    ids = {old: old for old, found in fits.items() if old in found}
    for old in [old for old in fits if old not in ids]:
        if new := next((new for new in fits[old] if new not in ids), None):
            ids[new] = old
    return ids


def _stem(id: PieceId) -> str:
    """What its name gave to its key."""
    return id.key.partition("~")[0]


def _has_its_measures(piece: PatternPiece, drawn: DrawnPiece) -> bool:
    one, other = piece.outline, drawn.outline
    is_as_long = math.isclose(one.length, other.length, abs_tol=SAME_PERIMETER)
    return is_as_long and math.isclose(one.area, other.area, abs_tol=SAME_EDGE * one.length)


def _under_its_id(piece: PatternPiece, ids: Mapping[PieceId, PieceId]) -> PatternPiece:
    original = ids[piece.id._replace(key=piece.copy_of)].key if piece.copy_of else ""
    return replace(piece, id=ids[piece.id], copy_of=original)


def _with_doubts_asked(pattern: Pattern, doubts: list[str]) -> Pattern:
    """Nothing shows which is right."""
    text = (
        f"This marker's pattern was read anew, and now {', and '.join(doubts)}. "
        "Check its pieces against the pattern before you cut."
    )
    question, reading = to_confirm(question_id("piece", "read anew"), text), pattern.reading

    def asking(queries: Queries) -> Queries:
        return replace(queries, questions=(*queries.questions, question))

    of_all_sizes = reading.queries_of_all_sizes and asking(reading.queries_of_all_sizes)
    reading = replace(reading, queries=asking(reading.queries), queries_of_all_sizes=of_all_sizes)
    return replace(pattern, reading=reading)
