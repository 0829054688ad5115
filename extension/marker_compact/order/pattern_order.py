"""What one pattern asks for from each material."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import zip_longest

from marker_compact.model import limits
from marker_compact.model.form import Form
from marker_compact.model.order import OrderedCutting, OrderedPiece
from marker_compact.model.pattern import Notice, Pattern, PatternPiece
from marker_compact.model.project import Project
from marker_compact.model.question import Choice, Question, Questions, question_id
from marker_compact.model.rules import Rules, same_name
from marker_compact.model.transforms import mirrors
from marker_compact.order.adjust.pieces import adjusted, markings_as_cut
from marker_compact.order.adjust.plies import through_plies
from marker_compact.order.alter.pieces import altered
from marker_compact.order.cutlist import CutList
from marker_compact.order.folds import likely_fold
from marker_compact.order.garments import garment_counts, garments_of, hold_order, ordered_pieces
from marker_compact.order.grain import DIRECTIONS, HORIZONTAL, along_fold, cut_grain, long_way, own_grain, tallness
from marker_compact.order.lines import CutLine, cut_lines
from marker_compact.order.refolding import cuttings_of
from marker_core import MarkerError
from marker_core.errors import name_list

CLEAR_MAJORITY = 1 / 3
"""Two thirds of the area, less the other third."""
FOLD_CHOICES = {
    "edge": "Fold on the long straight edge along the grain",
    "pair": "Cut a mirrored pair, with no added seam",
    "whole": "Cut as drawn: the piece is whole",
}


@dataclass(frozen=True)
class _OfOneGarment:
    pieces: tuple[OrderedPiece, ...]
    questions: tuple[Question, ...]
    warnings: tuple[Notice, ...]
    cuttings: tuple[OrderedCutting, ...] = ()


@lru_cache(maxsize=limits.PIECES)
def _of_one_garment(
    line: CutLine,
    grains: tuple[float, ...],
    unmarked_fold: str | None,
    rules: Rules,
    answers: tuple[tuple[str, str], ...],
    prefix: str,
) -> _OfOneGarment:
    """This is the costly step of an order, and an edit seldom changes more than one line."""
    if rules.refolded:
        flat, halves = _of_one_garment(line, grains, unmarked_fold, replace(rules, spread="open"), answers, prefix), []
        with suppress(MarkerError):  # No allowed turn lays it along a fold, so it is opened out.
            tube = replace(rules, spread="tubular")  # That, too, has a fold at either edge.
            pieces = (
                _of_one_garment(line, grains, unmarked_fold, tube, answers, prefix).pieces if line.cut.on_fold else ()
            )
            halves = [each for each in pieces if each.piece.on_fold]
        return replace(flat, cuttings=tuple(cuttings_of(flat.pieces, halves, line.as_drawn, rules.same_way)))
    cut_list = CutList(rules, Questions(dict(answers)))
    grained = list(zip(line.copies, grains, strict=True))
    if line.as_drawn:
        made = [cut_list.as_drawn(*grained[0], line.cut)]
    else:
        made = cut_list.expand(grained, line.cut, unmarked_fold)
    as_cut = {}
    for ordered in dict.fromkeys(made):
        cut = adjusted(ordered, rules, cut_list.warnings)
        piece = replace(cut.piece, name=prefix + cut.piece.name)
        form = Form.of(piece.outline, mirrors(cut.frame))
        as_cut[ordered] = replace(cut, piece=piece, form=form, markings=markings_as_cut(cut))
    pieces = tuple(as_cut[ordered] for ordered in made)
    return _OfOneGarment(pieces, tuple(cut_list.questions.asked.values()), tuple(cut_list.warnings))


class PatternOrder:
    """It asks about what the pattern leaves open, whatever the cloth, and then gives the pieces for each cloth."""

    def __init__(self, project: Project, pattern: Pattern) -> None:
        self.pattern, self.questions = pattern, Questions(project.answers_for(pattern.suffix))
        self.warnings: list[Notice] = []
        self.drawn = ordered_pieces(pattern)
        self._by_id = {drawn.id: drawn for drawn in self.drawn}
        self.garments = garments_of(self.drawn, garment_counts(project, pattern), self.questions)
        self.lines = [line for line in cut_lines(self.drawn) if self.garments[line.copies[0]]]
        self.guessed: dict[PatternPiece, float] = {}
        """The grain of each piece that shows none."""
        self.grains = self._grains()
        self.unmarked_folds = self._unmarked_folds()
        for drawn in (drawn for drawn in self.drawn if self.garments[drawn] and drawn not in self.grains):
            self.warnings.append(Notice(f'"{drawn.name}" has a quantity of 0, and is not cut.', drawn.middle))

    def pieces(self, material: str, rules: Rules) -> list[OrderedPiece]:
        """Of refolded cloth, each from one ply."""
        made: list[OrderedPiece] = []
        for line, one in self._lines_of(material, rules):
            pieces = [each for ordered in one.pieces for each in self._for_each_garment(ordered)]
            made += through_plies(pieces, rules, line.as_drawn, self.warnings) if rules.two_plies else pieces
        return made

    def cuttings(self, material: str, rules: Rules) -> list[OrderedCutting]:
        """Of refolded cloth."""
        made = []
        for cutting in (cutting for _, one in self._lines_of(material, rules) for cutting in one.cuttings):
            doubled = list(self._for_each_garment(cutting.doubled)) if cutting.doubled else []
            singly = zip(*map(self._for_each_garment, cutting.singly), strict=True)
            made += [OrderedCutting(own or (), other) for own, other in zip_longest(singly, doubled)]
        return made

    def _lines_of(self, material: str, rules: Rules) -> Iterator[tuple[CutLine, _OfOneGarment]]:
        shaping, count = replace(rules, width=0.0, gap=0.0, margin=0.0, max_length=None, bed=None, length=None), 0
        for line in (line for line in self.lines if same_name(line.cut.material, material)):
            # Only a pair that is drawn twice raises a question here.
            answers = tuple(self.questions.answers.items()) if len(line.copies) > 1 else ()
            grains, fold = tuple(self.grains[drawn] for drawn in line.copies), self.unmarked_folds.get(line.copies[0])
            one = _of_one_garment(self._altered(line), grains, fold, shaping, answers, self.pattern.prefix)
            self.warnings += one.warnings
            for question in one.questions:
                self.questions.put(question)
            hold_order(count := count + len(one.pieces) * len(self.garments[line.copies[0]]))
            yield line, one

    def grain_of(self, drawn: PatternPiece) -> float:
        """Of any piece of the pattern, though it is not ordered."""
        namesakes = (grain for each, grain in self.grains.items() if each.read_name == drawn.read_name)
        known = (self.grains.get(drawn), own_grain(drawn), *namesakes, *self.guessed.values())
        return next((grain for grain in known if grain is not None), long_way([drawn.outline]))

    def as_altered(self, drawn: PatternPiece) -> PatternPiece:
        """Any piece of the pattern. One that is left out stays as it is drawn."""
        if drawn.is_left_out or drawn.to_be == drawn.altered:
            return drawn
        return altered(self.pattern, drawn, self.grain_of(drawn)).piece

    def _altered(self, line: CutLine) -> CutLine:
        copies = [altered(self.pattern, drawn, self.grains[drawn]) for drawn in line.copies]
        self.warnings += (warning for each in copies for warning in each.warnings)
        return replace(line, copies=tuple(each.piece for each in copies))

    def _for_each_garment(self, ordered: OrderedPiece) -> Iterator[OrderedPiece]:
        drawn = self._by_id[ordered.drawn.id]
        is_guess = drawn in self.guessed and self.pattern.grain == "auto"
        for size, number in self.garments[drawn]:
            yield replace(ordered, size=size, garment=number, guessed_grain=is_guess)

    def _grains(self) -> dict[PatternPiece, float]:
        """Its own, else as the user has it, else along the marker that it lay in, its fold or most pieces' length."""
        loose = [drawn for drawn in self.drawn if not drawn.from_marker]
        usual, grains, by_long_way = long_way([drawn.outline for drawn in loose]), {}, []
        for drawn in dict.fromkeys(drawn for line in self.lines for drawn in line.copies):
            if (grain := own_grain(drawn)) is not None:
                grains[drawn] = grain
            elif (grain := DIRECTIONS.get(self.pattern.grain, drawn.marker_grain)) is not None:
                self.guessed[drawn] = grain
            elif drawn.folds and drawn.cuts[0].on_fold:
                grains[drawn] = along_fold(drawn, usual)
            else:
                by_long_way.append(drawn)
        self.guessed |= dict.fromkeys(by_long_way, self._usual_grain(by_long_way, loose, usual))
        return grains | self.guessed

    def _usual_grain(self, guessed: Sequence[PatternPiece], pieces: Sequence[PatternPiece], by_count: float) -> float:
        """Many cuffs and collars can decide the grain of a few fronts and sleeves, which are what would show it."""
        area_against = tallness([drawn.outline for drawn in guessed])[1] * (1 if by_count == HORIZONTAL else -1)
        if area_against <= CLEAR_MAJORITY * sum(drawn.outline.area for drawn in pieces):
            return by_count
        taken, other = ("horizontal", "vertical") if by_count == HORIZONTAL else ("vertical", "horizontal")
        largest = max(guessed, key=lambda drawn: drawn.outline.area)
        question = Question(
            question_id("grain", "guessed"),
            "grain",
            f"The grain was taken to be {taken}, as most pieces are long that way, but the largest are {other}. "
            "Which way does it run in the pieces with no grain line?",
            (Choice("horizontal", "Across the pattern's page"), Choice("vertical", "Down the pattern's page")),
            taken,
            tuple(dict.fromkeys(drawn.name for drawn in guessed)),
            (largest.middle,),
        )
        return DIRECTIONS[self.questions.ask(question)]

    def _unmarked_folds(self) -> dict[PatternPiece, str]:
        """What becomes of each piece that is to be cut on the fold, and has no fold mark."""
        has_edge = {
            drawn: likely_fold(drawn.outline, cut_grain(drawn, self.grains[drawn], line.cut)) is not None
            for line in self.lines
            for drawn in line.copies
            if line.cut.on_fold and not (line.as_drawn or drawn.folds or drawn.half)
        }
        taken = self._ask_fold(
            has_edge, bool, "unmarked", "Is the long straight edge along the grain the fold?", "edge"
        )
        doubt = "No long straight edge runs along the grain. Is a mirrored pair cut instead?"
        return taken | self._ask_fold(has_edge, lambda edge: not edge, "no edge", doubt, "pair")

    def _ask_fold(
        self,
        has_edge: dict[PatternPiece, bool],
        concerns: Callable[[bool], bool],
        subject: str,
        doubt: str,
        likely: str,
    ) -> dict[PatternPiece, str]:
        pieces = [drawn for drawn, edge in has_edge.items() if concerns(edge)]
        if not pieces:
            return {}
        names = tuple(dict.fromkeys(drawn.name for drawn in pieces))
        verbs = ("is", "has") if len(names) == 1 else ("are", "have")
        question = Question(
            question_id("fold", subject),
            "fold",
            f"{name_list(names)} {verbs[0]} to be cut on the fold, but {verbs[1]} no fold mark. {doubt}",
            tuple(Choice(id, text) for id, text in FOLD_CHOICES.items() if id != "edge" or likely == "edge"),
            likely,
            names,
            tuple(drawn.middle for drawn in pieces),
        )
        return dict.fromkeys(pieces, self.questions.ask(question))
