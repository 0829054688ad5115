"""A pattern's own drawing again, with all that was said of its pieces stated in it."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from marker_compact.canvas.artwork import art_among, elements_for, elements_of, still_to_draw, with_art
from marker_compact.canvas.given_lines import with_given_lines
from marker_compact.canvas.halves import blank_page
from marker_compact.canvas.leftovers import CLEARANCE
from marker_compact.model.pattern import Correction, Matrix, Pattern, PatternPiece, PieceId
from marker_compact.model.project import Project
from marker_compact.model.transforms import as_matrix, inverse, shift
from marker_compact.model.units import format_number
from marker_compact.order.make import altered_pieces
from marker_compact.read.tolerances import BREAK_MM
from marker_compact.store import attributes, statements
from marker_compact.store.alterations import spell_alterations
from marker_compact.store.cut_lists import spell_cuts
from marker_compact.store.placed import CUT_LIST
from marker_compact.store.rules import spell_piece_rules
from marker_compact.store.statements import PENS
from marker_compact.svg.adopting import Adopter, Lender
from marker_compact.svg.document import LABEL, Element, serialise, xml_text
from marker_compact.svg.drawn import DrawnPattern, DrawnPiece, Part
from marker_compact.svg.editor import Editor


def corrected_drawing(project: Project, pattern: Pattern, in_full: Collection[PieceId] = ()) -> bytes:
    """With no correction it is the drawing as it came. Pieces that were pasted into a marker get a new page.

    Those `in_full` have their outline, grain and folds drawn and stated too: they shared them with a corrected piece.
    If they are altered, they go to a free place: they may have come to lie on ink that is not theirs.
    """
    as_read = {piece.id: piece for piece in pattern.uncorrected}
    made = {each.piece.id for each in pattern.made}
    every = altered_pieces(project, pattern)
    pieces = [
        piece
        for piece in every
        if pattern.pasted or piece.id in (*in_full, *made) or _is_corrected(piece, as_read[piece.id])
        if not (piece.id in made and piece.is_left_out)
    ]
    if not pieces:
        return pattern.reading.ink.svg
    ink, elements = pattern.reading.ink, elements_of(pattern.reading.ink)
    if not pattern.pasted:
        _ignore_what_was_traced(elements, pattern)
    editor = Editor(blank_page(ink.page_size) if pattern.pasted else elements[0])
    from_page = np.eye(3) if pattern.pasted else inverse(as_matrix(ink.to_page))
    free_from = max(piece.outline.bounds[2] for piece in every) + CLEARANCE
    for piece in pieces:
        said, piece = still_to_draw(piece, project), with_art(piece)
        group, to_group = editor.group(editor.root), from_page
        old_parts = parts = () if piece.id in made else art_among(elements, as_read[piece.id]).parts
        if piece.own_drawing or pattern.pasted:
            parts = _brought_in(editor, from_page, elements_for(piece, project), piece)
        if old_parts and not pattern.pasted:
            old_parts[0].element.addprevious(group)  # In the layer of its size.
            to_group = inverse(old_parts[0].parent_matrix)
            for part in old_parts if piece.own_drawing else ():
                editor.discard(part.element)
        is_on_other_ink = piece.id in in_full and piece.altered != as_read[piece.id].altered
        if is_on_other_ink or _has_grown_onto_another(piece, as_read[piece.id], pattern, every):
            left, _, right, _ = piece.outline.bounds
            to_group, free_from = to_group @ shift(free_from - left, 0), free_from + right - left + CLEARANCE
        parts = _with_all_its_lines(parts, piece, said) if piece.id in in_full else with_given_lines(parts, said)
        editor.gather(group, parts, [part.element for part in parts], to_group)
        _state(group, piece)
    editor.prune(lambda layer: False)
    editor.settle()
    return serialise(editor.root.getroottree())


def _ignore_what_was_traced(elements: Sequence[Element], pattern: Pattern) -> None:
    """A piece that was made by hand is drawn whole, so the loose ink under it would be read twice."""
    from marker_compact.read.sketching import figures_in  # It loads the reader.

    reading = pattern.reading
    traced = shapely.STRtree([each.piece.outline for each in pattern.made if each.way == "traced"])
    if reading.mends.finds_pieces and not len(traced):
        return
    of_pieces = {each for piece in reading.pieces for at, _ in piece.art.parts for each in elements[at].iter()}
    for figure in figures_in(elements[0], reading.ink):
        element = figure.movable.element
        is_traced = len(traced.query(shapely.box(*figure.bounds), "dwithin", BREAK_MM)) > 0
        if element is not None and element not in of_pieces and (is_traced or not reading.mends.finds_pieces):
            attributes.put(element, "role", "ignore")


def _is_corrected(piece: PatternPiece, as_read: PatternPiece) -> bool:
    def stated(each: PatternPiece) -> object:
        lines = each.grain, each.folds, each.shape, each.markings, each.altered
        return each.name, each.cuts, each.rules, each.block, lines, each.is_left_out

    return stated(piece) != stated(as_read)


def _brought_in(
    editor: Editor, from_page: Matrix, elements: Sequence[Element], piece: PatternPiece
) -> tuple[Part, ...]:
    parts = art_among(elements, piece).parts
    twins = Adopter(editor, from_page, Lender(elements[0])).adopt(parts)
    return tuple(replace(part, element=twins[part.element]) for part in parts)


def _with_all_its_lines(parts: Sequence[Part], piece: PatternPiece, said: Correction) -> tuple[Part, ...]:
    parts = with_given_lines(parts, replace(said, grain=piece.grain, folds=piece.folds))
    if piece.art.cut_line is not None:
        return parts
    statements.retire_lines(parts, "outline")
    outline = statements.area_path(piece.outline, inverse(parts[0].parent_matrix), PENS["outline"], {"role": "outline"})
    parts[0].element.addnext(outline)
    return *parts, Part(outline, parts[0].parent_matrix)


def without_pieces(drawn: DrawnPattern, strays: Iterable[DrawnPiece]) -> bytes:
    """The drawing, with these stated to be none."""
    for element in (element for piece in strays for part in piece.parts for element in part.element.iter("{*}*")):
        attributes.put(element, "role", "ignore")
    return serialise(drawn.document)


def _has_grown_onto_another(
    piece: PatternPiece, as_read: PatternPiece, pattern: Pattern, every: Sequence[PatternPiece]
) -> bool:
    """Where outlines cross, neither could be read or edited."""
    is_reshaped = piece.shape or piece.altered != as_read.altered
    if piece.art.svg and not is_reshaped:
        is_moved = any(each.piece.id == piece.id and each.way == "joined" for each in pattern.made)
        kept = (each for each in every if each.id != piece.id and not each.is_left_out)
        return is_moved and any(piece.outline.intersects(each.outline) for each in kept)
    others = (each.outline for each in every if each.id != piece.id) if is_reshaped else ()
    return any(piece.outline.intersects(other) and not as_read.outline.intersects(other) for other in others)


def _state(group: Element, piece: PatternPiece) -> None:
    rules = spell_piece_rules(piece.rules) | spell_alterations(piece.altered)
    rules["block"] = format_number(piece.block) if piece.block else None
    for element in group.iterdescendants("{*}*"):
        for name in ("name", *CUT_LIST, *rules):
            attributes.put(element, name, None)
    group.set(LABEL, xml_text(" ".join(filter(None, [piece.name, piece.size]))))
    if piece.is_left_out:
        for element in group.iter("{*}*"):
            attributes.put(element, "role", "ignore")
        return
    for name, value in {"name": piece.name, "size": piece.size, "cuts": spell_cuts(piece.cuts), **rules}.items():
        attributes.put(group, name, value)
