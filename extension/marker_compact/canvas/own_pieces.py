"""The drawing's own pieces as a pattern: all of a pattern's file or of a format 1 marker, or those pasted into one."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from marker_compact.canvas.canvas import Canvas
from marker_compact.edits import TakeIn
from marker_compact.intake.again import with_intake
from marker_compact.intake.format_1 import cuts_of_bare_sizes
from marker_compact.intake.placed import awaited, cuts_of, garment_number, is_placed
from marker_compact.intake.reading import Intake, own_pieces, read_ink, take_in
from marker_compact.mend import with_made_following
from marker_compact.model.pattern import NO_SIZE, Correction, NotCut, Pattern
from marker_compact.model.project import Project
from marker_compact.model.rules import DEFAULT_MATERIAL, same_name
from marker_compact.read import DrawingFile
from marker_compact.settings.options import Options
from marker_compact.store.packing import digest
from marker_compact.svg.drawn import DrawnPiece

PASTED = "added pieces"


def canvas_of(
    file: DrawingFile, project: Project, options: Options, name: str, every_size: bool
) -> tuple[Canvas, TakeIn | None]:
    """The canvas, and the edit that takes its own pieces into the project. Only nesting adds any to a marker.

    A job that stores nothing need not have `every_size` read.
    """
    bare = Canvas(file.pattern, file.record, frozenset(file.pattern.pieces))
    if not file.record.is_marker and file.record.project.patterns:
        pattern, intake = _as_it_was_saved(file, project.patterns[0], every_size)
    elif not file.record.is_marker:
        intake = take_in(digest(file.svg), file.svg, file.pattern, file.options, (), every_size, file.decoded)
        pattern = Pattern(digest(file.svg), name, intake.reading, recovered=file.record.damaged)
    elif options.keeps_arrangement or not own_pieces(file.pattern, file.record.pattern_ids):
        return bare, None
    else:
        suffix = f"-p{len(file.record.pattern_ids) + 1}"
        reading = replace(file.options, sizes=options.sizes, answers=project.answers_for(suffix))
        intake = read_ink(digest(file.svg), file.svg, reading, file.record.pattern_ids)
        pattern = Pattern(digest(file.svg), PASTED, intake.reading, suffix=suffix, pasted=True)
    selected = frozenset(each for each in intake.drawn.pieces if each in intake.chosen or each not in intake.ids)
    canvas = Canvas(intake.drawn, file.record, selected, intake.ids, intake.reading)
    said = _said_by_the_canvas(canvas, options)
    taken = [
        each for each in said if not said[each].not_cut and (is_placed(each) or said[each].as_drawn or each in selected)
    ]
    if pattern.pasted and not taken:
        return bare, None
    corrections = dict(pattern.corrections)
    for drawn, correction in said.items():
        if stated := {name: value for name, value in vars(correction).items() if value}:
            corrections[intake.ids[drawn]] = replace(pattern.correction(intake.ids[drawn]), **stated)
    grain = pattern.grain if options.grain == "auto" else options.grain
    pattern = replace(pattern, corrections=corrections, grain=grain, as_drawn=pattern.as_drawn or options.as_drawn)
    if options.selection or options.keeps_arrangement or pattern.pasted or any(map(is_placed, taken)):
        pattern = _with_garments_as_they_lie(pattern, {each: said[each] for each in taken}, project)
    return canvas, TakeIn(pattern)


def _as_it_was_saved(file: DrawingFile, saved: Pattern, every_size: bool) -> tuple[Pattern, Intake]:
    """A drawing that has been changed since is read anew. If it has not, the reading only finds its pieces' art."""
    pattern, intake = with_intake(saved, take_in(saved.id, file.svg, file.pattern, file.options, (), every_size))
    is_read_alike = (file.options.holes, file.options.dpi) == (saved.reading.holes, saved.reading.dpi)
    if not file.is_as_it_was_saved or not is_read_alike:
        return with_made_following(saved, pattern, file.options.answers), intake
    known = {piece.id for piece in saved.pieces}
    return saved, replace(intake, ids={drawn: id for drawn, id in intake.ids.items() if id in known})


def _said_by_the_canvas(canvas: Canvas, options: Options) -> dict[DrawnPiece, Correction]:
    """What the selection, and the bolt that it lies on, say of each of the canvas's own pieces."""
    loose = [drawn for drawn in canvas.own if drawn in canvas.selected and not is_placed(drawn)]
    chosen_sizes, chosen_names = {None, *(drawn.size for drawn in canvas.selected)}, {drawn.name for drawn in loose}
    said = {}
    for drawn in canvas.own:
        home = canvas.bolt_under(drawn)
        is_passed_over = home is not None and options.material is not None and not same_name(home, options.material)
        if is_placed(drawn) or (awaited(drawn) and home is None):
            said[drawn] = Correction()
        elif drawn in canvas.selected and not is_passed_over:
            said[drawn] = _of_a_chosen_piece(drawn, home, options, has_bolts=bool(canvas.bolts))
        elif home is not None and (drawn.size in chosen_sizes or options.keeps_arrangement):
            said[drawn] = Correction(as_drawn=True, material=home)
        elif drawn.size in chosen_sizes or (options.selection and loose and drawn.name not in chosen_names):
            said[drawn] = Correction(not_cut=NotCut.NOT_IN_ORDER)
        else:
            said[drawn] = Correction()
    folded = [material for material, frame in canvas.bolts.items() if frame.memory and frame.memory.folded]
    for drawn, cuts in cuts_of_bare_sizes(list(canvas.own), folded).items():
        if not said[drawn].as_drawn:
            said[drawn] = replace(said[drawn], cuts=cuts)
    return said


def _of_a_chosen_piece(drawn: DrawnPiece, home: str | None, options: Options, has_bolts: bool) -> Correction:
    """A layout is one marker, whatever its labels say: each piece is cut once, from the cloth that it lies on."""
    if not (options.keeps_arrangement or options.as_drawn):
        return Correction(material=None if drawn.cuts else home)
    if home is None and has_bolts and options.keeps_arrangement:
        return Correction(not_cut=NotCut.NOT_IN_ORDER)
    material = home
    if home is None and options.material is not None:
        listed = [cut.material for cut in cuts_of(drawn)] if drawn.cuts else []
        fallback = drawn.settings.get("material") or (options.material if options.keeps_arrangement else None)
        material = next((name for name in listed if same_name(name, options.material)), [*listed, fallback][0])
    material = material or drawn.settings.get("material") or DEFAULT_MATERIAL
    return Correction(as_drawn=options.keeps_arrangement, material=material)


def _with_garments_as_they_lie(pattern: Pattern, pieces: Mapping[DrawnPiece, Correction], project: Project) -> Pattern:
    garments: dict[str, set[int]] = defaultdict(set)
    for drawn, said in pieces.items():
        if drawn.size or is_placed(drawn) or said.as_drawn:
            garments[drawn.size or NO_SIZE].add(garment_number(drawn))
    counts = {size: len(numbers) for size, numbers in garments.items()}
    if pattern.pasted and not any(map(is_placed, pieces)):
        # Pieces that are added to a marker are added to each of its garments.
        first = project.patterns[0]
        sizes = {size: first.sizes.get(size, 1) for size in counts if size != NO_SIZE}
        return replace(pattern, sizes=sizes, copies=first.copies)
    copies = math.gcd(*counts.values()) or 1
    return replace(pattern, sizes={size: count // copies for size, count in counts.items()}, copies=copies)
