"""Puts a project's order together."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from marker_compact.model.cloth import Cloth
from marker_compact.model.message import Message, Refusal, Setting
from marker_compact.model.order import Anchor, Finding, MaterialOrder, Order, OrderedCutting, OrderedPiece, Scope, Uncut
from marker_compact.model.pattern import NotCut, Notice, Pattern, PatternPiece, Queries
from marker_compact.model.project import Project
from marker_compact.model.question import Question, Questions, accepted
from marker_compact.model.rules import same_name
from marker_compact.model.transforms import off_parallel
from marker_compact.order.doubts import RECOVERED, ask_doubts
from marker_compact.order.findings import about, in_project, located, merged, pattern_queries, reader_queries
from marker_compact.order.garments import hold_order
from marker_compact.order.grain import HORIZONTAL
from marker_compact.order.lines import cut_list
from marker_compact.order.material import material_order
from marker_compact.order.pattern_order import PatternOrder
from marker_compact.order.refolding import as_they_lie
from marker_compact.order.warnings import material_warnings
from marker_core import MarkerError


def order_of(project: Project, scope: Scope = Scope()) -> Order:  # noqa: B008
    """Raises MarkerError if a piece cannot be made as its pattern says, or a cloth has no width."""
    patterns = [PatternOrder(project, pattern) for pattern in project.patterns]
    questions = Questions(project.answers)
    is_recovered = any(pattern.recovered for pattern in project.patterns)
    in_doubt = is_recovered and not questions.put(RECOVERED).answered
    listed = {line.cut.material for wanted in patterns for line in wanted.lines}
    materials, waiting = [], []
    for cloth in project.cloths:
        is_listed = any(same_name(cloth.material, material) for material in listed)
        if cloth.waiting:
            waiting += [cloth.material] * is_listed
        elif is_listed or cloth.placements:
            _refuse_no_width(cloth)
            wanted, cuttings = _wanted(patterns, cloth)
            materials.append(
                replace(material_order(cloth, wanted, scope, questions, cuttings), order_in_doubt=in_doubt)
            )
    pieces = [each for material in materials for each in material.pieces]
    hold_order(len(pieces))

    asked: list[Question] = []
    findings: list[Finding] = []
    for one in patterns:
        queries = _with_allowance_settled(pattern_queries(one), materials)
        if _is_not_ordered(one.pattern):
            queries = Queries(accepted(queries.questions))
        asked += queries.questions
        findings += located(one.pattern, queries, pieces)
    if in_doubt:
        findings.append(Finding(RECOVERED.text, question=RECOVERED))
    findings += _remarks(project, questions)
    findings += ask_doubts(project, patterns, materials, questions)
    findings += (each for material in materials for each in material_warnings(material, scope))
    uncut = tuple(each for one in patterns for each in _uncut(one, materials, waiting))
    asked += questions.asked.values()
    grain = _usual_grain(patterns)
    return Order(tuple(materials), project.unit, tuple(waiting), uncut, grain, merged(findings), tuple(asked))


def with_materials(order: Order, materials: Sequence[MaterialOrder]) -> Order:
    """As a search has left them. What was about a piece that is now cut another way is about that way."""
    laid = {each for material in materials for each in material.pieces}
    successors: dict[OrderedPiece, OrderedPiece] = {}
    for cutting in (cutting for material in materials for cutting in material.cuttings):
        every = cutting.every_piece
        successors |= {each: next(filter(laid.__contains__, every)) for each in every if each not in laid}

    def followed(anchor: Anchor) -> Anchor:
        return about(successors[anchor.piece], "").anchors[0] if anchor.piece in successors else anchor

    findings = (replace(each, anchors=tuple(map(followed, each.anchors))) for each in order.findings)
    return replace(order, materials=tuple(materials), findings=tuple(findings) if successors else order.findings)


def wanted_on(project: Project, material: str) -> list[OrderedPiece]:
    """The pieces of one cloth, wherever they lie."""
    return _wanted([PatternOrder(project, pattern) for pattern in project.patterns], project.cloth(material))[0]


def _wanted(patterns: Sequence[PatternOrder], cloth: Cloth) -> tuple[list[OrderedPiece], list[OrderedCutting]]:
    """On refolded cloth each is cut as it now lies, and has other ways too."""
    if not cloth.lying_rules.refolded:
        return [each for one in patterns for each in one.pieces(cloth.material, cloth.lying_rules)], []
    cuttings = [each for one in patterns for each in one.cuttings(cloth.material, cloth.lying_rules)]
    return as_they_lie(cuttings, cloth.placements), cuttings


def altered_pieces(project: Project, pattern: Pattern) -> tuple[PatternPiece, ...]:
    """All of a pattern's, in every size, with their alterations carried out."""
    if all(piece.to_be == piece.altered for piece in pattern.pieces):
        return pattern.pieces
    return tuple(map(PatternOrder(project, pattern).as_altered, pattern.pieces))


def queries_of(project: Project, pattern: Pattern) -> Queries:
    """All that nesting one pattern would ask and say, on any cloth. It holds for one that cannot be cut, too."""
    try:
        wanted = PatternOrder(project, pattern)
    except MarkerError:
        queries = reader_queries(pattern, project.answers_for(pattern.suffix))
        return replace(queries, questions=tuple(in_project(pattern, each) for each in queries.questions))
    for material in dict.fromkeys(line.cut.material for line in wanted.lines):
        with suppress(MarkerError):  # Nesting says why.
            wanted.pieces(material, project.cloth(material).lying_rules)
    return pattern_queries(wanted)


def _is_not_ordered(pattern: Pattern) -> bool:
    """Then its questions are about nothing that is cut."""
    return not pattern.copies or (bool(pattern.sizes) and not any(pattern.sizes.values()))


def _refuse_no_width(cloth: Cloth) -> None:
    if not cloth.lying_rules.width:
        way_out = Message("Give the cloth's width, as in ", Setting("width", "150cm"), ", or remnants to cut from.")
        raise Refusal(f"The drawing has no bolt for {cloth.material}. ", way_out)


def _with_allowance_settled(queries: Queries, materials: Sequence[MaterialOrder]) -> Queries:
    """An allowance that is given for every cloth is the answer to the question of one."""
    if not all(material.rules.allowance for material in materials):
        return queries
    settled = (replace(each, answered=True) if each.kind == "allowance" else each for each in queries.questions)
    return replace(queries, questions=tuple(settled))


def _remarks(project: Project, questions: Questions) -> Iterator[Finding]:
    for remark in project.remarks:
        if isinstance(remark, Notice):
            yield Finding(remark.text, (Anchor(remark.at),) if remark.at else ())
        elif not (question := questions.put(remark)).answered:
            yield Finding(question.text, tuple(map(Anchor, remark.places)), question)


def _uncut(wanted: PatternOrder, materials: Sequence[MaterialOrder], waiting: Sequence[str]) -> Iterator[Uncut]:
    """The pieces of a pattern that go onto none of the markers."""
    for piece in (piece for piece in wanted.pattern.pieces if piece.not_cut is not NotCut.REPLACED):
        listed = [cut.material for cut in cut_list(piece) if cut.quantity or piece.as_drawn]
        if piece.not_cut:
            yield Uncut(piece, piece.not_cut)
        elif not wanted.garments.get(piece):
            yield Uncut(piece, NotCut.OTHER_SIZE if piece.size else NotCut.NONE_WANTED)
        elif not listed:
            yield Uncut(piece, NotCut.NONE_WANTED)
        elif not any(same_name(material.material, name) for material in materials for name in listed):
            awaits = tuple(material for material in waiting if any(same_name(material, name) for name in listed))
            yield Uncut(piece, NotCut.WAITING, awaits)


def _usual_grain(patterns: Sequence[PatternOrder]) -> str | None:
    guessed = [grain for wanted in patterns for grain in wanted.guessed.values()]
    if not guessed:
        return None
    usual = max(dict.fromkeys(guessed), key=guessed.count)
    return "horizontal" if off_parallel(usual, HORIZONTAL) <= 45 else "vertical"
