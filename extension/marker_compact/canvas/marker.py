"""Draws a project's markers into the user's own document: a layer for each material, in a row."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import cycle
from typing import NamedTuple

import numpy as np
import shapely

from marker_compact.canvas import notes
from marker_compact.canvas.artwork import Artwork, PieceArt
from marker_compact.canvas.badges import NO_SIZE_TINT, TINTS, badges_of, size_tints, write_buffer, write_tint
from marker_compact.canvas.bolt import RULER_HEIGHT, TITLE_HEIGHT, BoltArt, drawn_length, title_of, write_bolt
from marker_compact.canvas.canvas import Canvas, Lying
from marker_compact.canvas.captions import Caption, PlacedCaption, garments_of, place_caption
from marker_compact.canvas.cloth_art import plan_cloth_art
from marker_compact.canvas.imprints import Imprints
from marker_compact.canvas.labels import Labels
from marker_compact.canvas.leftovers import (
    CLEARANCE,
    Leftover,
    clear_page,
    leftover_pieces,
    leftover_things,
    stamp_leftovers,
)
from marker_compact.canvas.limits import hold_written
from marker_compact.canvas.match_points import bring_up_to_date
from marker_compact.canvas.names import Names, abbreviations, shorts_on, write_name
from marker_compact.canvas.page import fit_page, freeze_percentages
from marker_compact.canvas.pieces import absorb_additions, write_piece
from marker_compact.canvas.pointers import Places, locate, rings_of, write_rings
from marker_compact.canvas.repeat import write_matches
from marker_compact.canvas.sections import end_in_view
from marker_compact.canvas.untouched import seal
from marker_compact.model.cloth import Placed
from marker_compact.model.message import Wording
from marker_compact.model.order import Order, OrderedPiece
from marker_compact.model.pattern import Bounds, NotCut, Point
from marker_compact.model.project import Project
from marker_compact.model.question import question_id
from marker_compact.model.repeat import Repeat
from marker_compact.model.report import MarkerReport
from marker_compact.model.rules import same_name
from marker_compact.model.summary import remarks
from marker_compact.model.transforms import carry, carry_point, inverse, mirrors, pose_matrix, shift
from marker_compact.store import attributes, fingerprints
from marker_compact.store.placed import CUT_LIST, keep_landmarks, remember_landmarks, remember_placing, unseen_groups
from marker_compact.store.record import put_project
from marker_compact.store.remnants import bolt_part
from marker_compact.svg.document import LABEL, Element, serialise
from marker_compact.svg.editor import Editor
from marker_compact.svg.shapes import Flattened

BETWEEN_BOLTS = 2.5
"""In font sizes."""


@dataclass(frozen=True)
class PieceOnLayer:
    ordered: OrderedPiece
    placed: Placed
    art: PieceArt
    lying: Lying | None
    """If its art is this very placement, made already."""
    layer: Element
    material: str

    @property
    def to_make(self) -> OrderedPiece:
        """How its art becomes the piece."""
        if self.lying is None:
            return self.ordered
        return replace(self.ordered, frame=self.lying.frame, reflections=(), adjustment=None, as_placed=True)


def write_marker(
    canvas: Canvas, project: Project, order: Order, markers: Sequence[MarkerReport], wording: Wording, nested: bool
) -> tuple[bytes, Places]:
    """The document with the markers that the project has, and the place of each finding on its page.

    If it was opened to be `nested`, the project has the cut lists that were stated on its pieces.
    """
    artwork, to_page = Artwork(canvas, project), canvas.drawn.page_matrix
    editor = Editor(artwork.root)
    freeze_percentages(artwork.root, to_page, canvas.drawn.page_size)
    used = {artwork.of(ordered).on_canvas for each in markers for ordered in each.order.pieces}
    leftovers = _clear_old_marker(editor, artwork, order, nested)
    leftovers += leftover_pieces(editor, artwork, project, order, {drawn for drawn in used if drawn})
    cloth_arts, unused = plan_cloth_art(editor, artwork, [each.order.cloth for each in markers])
    leftovers += [*unused, *leftover_things(artwork)]
    caption = _caption(project, order, markers, wording)
    starts, title_size, placed_caption = _in_a_row(caption)
    corners, page = _on_the_page(canvas, markers[0], starts, placed_caption, leftovers)
    parked = clear_page(editor, leftovers, (*page[:3], page[1] + placed_caption.bottom))
    arts = [BoltArt(each, order.unit, placed_caption.size, title_size) for each in markers]
    layers = [_write_layer(editor, canvas, art, corner) for art, corner in zip(arts, corners, strict=True)]
    for cloth_art, corner in zip(cloth_arts, corners, strict=True):
        cloth_art.write(editor, to_page, corner)
    pieces = _pieces_on_layers(editor, artwork, project, markers, layers)
    groups = _write_pieces(editor, pieces, nested)
    _make_labels_readable(editor, pieces, groups)
    places = locate(canvas, project, order.findings, markers, [shift(*corner) for corner in corners], parked.now)
    _annotate(pieces, groups, dict(zip(layers, corners, strict=True)), places, caption, placed_caption.size)
    placed_caption.write(notes.note(layers[0], "caption"), replace(caption, shorts=shorts_on(editor.root)))
    notes.shield(editor.root, _our_own(layers))
    _name_layers(editor, layers)
    fit_page(artwork.root, to_page, page, layers[0])
    for name in ("conversion", "listed", "tiles"):
        attributes.put(editor.root, name, None)  # The pattern's ink has them.
    for group in groups:
        fingerprints.stamp(group, of_content=True)
    stamp_leftovers(leftovers)
    put_project(editor.root, project, is_marker=True)
    on_new_page = {finding: tuple((x - page[0], y - page[1]) for x, y in points) for finding, points in places.items()}
    asked = {each.question.id: at[0] for each, at in on_new_page.items() if each.question and at}
    seal(editor.root, asked if _shows_only_its_project(canvas, order, bool(unused)) else None)
    return hold_written(serialise(artwork.document)), on_new_page


def _shows_only_its_project(canvas: Canvas, order: Order, has_unused_cloth: bool) -> bool:
    """Whether a later check would find nothing on it to ask or to warn of, beyond what its record has."""
    has_strays = canvas.in_no_pattern() or any(each.why is NotCut.NOT_IN_ORDER for each in order.uncut)
    has_extras = any(each.extra for material in order.materials for each in material.pieces)
    has_other_bolts = len(canvas.bolts) > sum(bool(canvas.bolt_of(each.material)) for each in order.materials)
    return not (
        canvas.has_remarks
        or has_strays
        or has_extras
        or has_other_bolts
        or has_unused_cloth
        or unseen_groups(canvas.drawn)
    )


def _clear_old_marker(editor: Editor, artwork: Artwork, order: Order, nested: bool) -> list[Leftover]:
    """Returns the bolts that the user drew for materials that have no marker."""

    def is_of(element: Element, name: str, materials: Sequence[str]) -> bool:
        return any(same_name(attributes.get(element, name) or "", material) for material in materials)

    canvas, leftovers = artwork.canvas, []
    drawn_again = [each.material for each in order.materials]
    made_whole = [each.material for each in order.materials if nested and not each.idle and canvas.record.is_marker]
    notes.clear_notes(editor)
    for bolt in canvas.drawn.bolts:
        if "format" in bolt.settings or any(same_name(bolt.settings["bolt"], material) for material in drawn_again):
            editor.discard(artwork.element(bolt.element))
        else:
            leftovers.append(Leftover(bolt.bounds, artwork.parts([bolt_part(bolt)])))
    for hidden in attributes.having(editor.root, "bolt"):
        if attributes.has(hidden, "format") and is_of(hidden, "bolt", drawn_again):
            editor.discard(hidden)
    for hidden in unseen_groups(canvas.drawn):
        if attributes.has(hidden, "of") and is_of(hidden, "material", made_whole):
            editor.discard(artwork.element(hidden))
    return leftovers


def _caption(project: Project, order: Order, markers: Sequence[MarkerReport], wording: Wording) -> Caption:
    """With an abbreviation for each name in its tables. Only those that the pieces come to need are written."""
    tints = size_tints(project.patterns, order.materials)
    is_asked = any(
        each.question and each.question.id.startswith(question_id("grain", "guessed")) for each in order.findings
    )
    assumed = remarks(None if is_asked else order.grain, order.waiting)
    caption = Caption(markers, garments_of(project), tints, order.findings, wording, assumed)
    names = dict.fromkeys(name for each in markers for name in caption.table(each).names)
    return replace(caption, shorts=abbreviations(names))


class Row(NamedTuple):
    """The bolts side by side, and their caption."""

    starts: list[float]
    title_size: float
    """Of the material's name under each bolt. It is 0 for a single one, which needs none."""
    caption: PlacedCaption


def _in_a_row(caption: Caption) -> Row:
    """Titles and the gaps between bolts are measured by the font that the bolts would have without them."""
    *others, last = markers = caption.markers
    width = max(each.order.rules.lying_width for each in markers)
    has_titles = bool(others) or end_in_view(last) is not None
    foot, is_end_free = RULER_HEIGHT + TITLE_HEIGHT * has_titles, _room_for(last, 0) <= drawn_length(last)
    bare = place_caption(caption, (sum(map(drawn_length, markers)), width), foot, is_end_free)
    if not others:
        return Row([0.0], 0, bare)
    starts = [0.0]
    for each in others:
        starts.append(float(np.ceil(starts[-1] + _room_for(each, bare.size) + BETWEEN_BOLTS * bare.size)))
    end = starts[-1] + max(drawn_length(last), bare.size * notes.text_width(title_of(last), bold=True))
    return Row(starts, bare.size, place_caption(caption, (end, width), foot, is_end_free))


def _room_for(report: MarkerReport, size: float) -> float:
    """The length of a bolt with its title, and with the flaws that lie past its marker's end."""
    remnants = report.order.cloth.remnants
    flaws = (flaw.bounds[2] for flaw in report.marker.bolt.flaws if not remnants)
    return float(max([drawn_length(report), size * notes.text_width(title_of(report), bold=True), *flaws]))


def _on_the_page(
    canvas: Canvas, first: MarkerReport, starts: Sequence[float], caption: PlacedCaption, leftovers: Sequence[Leftover]
) -> tuple[list[Point], Bounds]:
    """Each bolt's corner, and the page round them. A marker keeps its place; a new one finds a free place."""
    length, height = caption.page
    x = y = 0.0
    if _keeps_its_place(canvas, first):
        to_page, width = canvas.frames[first.material].matrix, first.marker.bolt.width
        x, y = np.min([carry_point(to_page, (0, across)) for across in (0, width)], axis=0).tolist()
    elif any(leftover.meets((0, 0, length, caption.bottom)) for leftover in leftovers):
        y = float(np.ceil(max(leftover.bounds[3] for leftover in leftovers) + CLEARANCE))
    return [(x + start, y) for start in starts], (x, y, x + length, y + height)


def _keeps_its_place(canvas: Canvas, report: MarkerReport) -> bool:
    """As it does if it was a marker, or has a bolt, a pin, a flaw or a remnant on the canvas."""
    material = report.material
    pins = (
        each for each in report.order.pieces if each.piece.pinned and each.placed and each.placed.id in canvas.lying
    )
    has_cloth = canvas.bolt_of(material) or material in canvas.flaws or material in canvas.remnants
    return material in canvas.frames and bool(report.before or has_cloth or any(pins))


def _write_layer(editor: Editor, canvas: Canvas, art: BoltArt, corner: Point) -> Element:
    material = art.report.material
    layer = editor.layer(f"Marker: {material}", inverse(canvas.drawn.page_matrix) @ shift(*corner))
    attributes.put(layer, "layer", material)
    old = canvas.bolt_of(material)
    write_bolt(editor, layer, art, old.drawn.element.get("id") if old and old.drawn else None)
    return layer


def _pieces_on_layers(
    editor: Editor, artwork: Artwork, project: Project, markers: Sequence[MarkerReport], layers: Sequence[Element]
) -> list[PieceOnLayer]:
    pieces = []
    brought: dict[PieceArt, PieceArt] = {}
    for each, layer in zip(markers, layers, strict=True):
        placements = project.cloth(each.material).placements
        by_id = {placed.id: placed for placed in placements}
        for index, ordered in enumerate(each.order.pieces):
            art, lying = artwork.of(ordered), artwork.lying(ordered)
            if art not in brought:
                brought[art] = art if lying else artwork.brought_in(editor, art, ordered.drawn)
            # A search has laid its new pieces in this same order.
            placed = by_id[ordered.placed.id] if ordered.placed else placements[index]
            pieces.append(PieceOnLayer(ordered, placed, brought[art], lying, layer, each.material))
    return pieces


def _write_pieces(editor: Editor, pieces: Sequence[PieceOnLayer], nested: bool) -> list[Element]:
    """One of a drawn piece's copies is made of its own elements, and keeps their ids: the laid one, or the first."""
    owners: dict[PieceArt, int] = {}
    for index in sorted(range(len(pieces)), key=lambda index: pieces[index].lying is None):
        owners.setdefault(pieces[index].art, index)
    for art in owners:
        absorb_additions(editor, art)
    groups: dict[int, Element] = {}
    known: Flattened = {}
    for index in sorted(range(len(pieces)), key=lambda index: owners[pieces[index].art] == index):
        each, pose = pieces[index], pieces[index].placed.pose
        group = groups[index] = write_piece(editor, each.layer, each.to_make, each.art, pose, owners[each.art] != index)
        if each.lying and not each.ordered.extra:
            bring_up_to_date(group, each.ordered, each.lying, pose)
        remember_placing(group, each.ordered, each.placed, each.material)
        placing = each.lying.drawn.placing if each.lying else None
        is_the_same_piece = placing and placing.origin and placing.origin.source == each.placed.pattern
        if placing and placing.landmarks and is_the_same_piece and placing.form == each.placed.form:
            keep_landmarks(group, placing.landmarks[0])
        elif each.placed.pattern:
            remember_landmarks(group, inverse(pose_matrix(pose)), known)
        for name in CUT_LIST if nested else ():
            attributes.put(group, name, None)
    for index, each in enumerate(pieces):
        each.layer.append(groups[index])
    editor.prune(is_ours=lambda layer: attributes.has(layer, "layer"))
    return [groups[index] for index in range(len(pieces))]


def _make_labels_readable(editor: Editor, pieces: Sequence[PieceOnLayer], groups: Sequence[Element]) -> None:
    labels = Labels(editor, editor.settle())
    for each, group in zip(pieces, groups, strict=True):
        if mirrors(pose_matrix(each.placed.pose) @ each.ordered.frame) or each.to_make.as_placed:
            labels.make_readable(group)


def _annotate(
    pieces: Sequence[PieceOnLayer],
    groups: Sequence[Element],
    corners: Mapping[Element, Point],
    places: Places,
    caption: Caption,
    size: float,
) -> None:
    """Give each piece its tint, name and badges, and ring the findings. `corners` are those of the layers."""
    close = notes.close_up(size, max(each.order.rules.lying_width for each in caption.markers))
    names = Names([each.ordered for each in pieces], size, close, caption.shorts)
    imprints = Imprints(next(iter(corners)).getroottree().getroot())
    rings = [shapely.Point(at).buffer(notes.RING_RADIUS * close, quad_segs=3) for _, _, at in rings_of(places)]
    has_sizes = len({each.ordered.size for each in pieces}) > 1
    for (layer, (x, y)), report, material_tint in zip(corners.items(), caption.markers, cycle(TINTS)):
        own = [(each, group) for each, group in zip(pieces, groups, strict=True) if each.layer is layer]
        laid = [
            (each.ordered, each.placed.pose, imprints.on(group, each.ordered, each.placed.pose)) for each, group in own
        ]
        written = names.on_bolt(laid, [carry(shift(-x, -y), ring) for ring in rings])
        for (ordered, pose, _), (_, group), name in zip(laid, own, written, strict=True):
            tint = caption.tints.get(ordered.size, NO_SIZE_TINT) if has_sizes else material_tint
            write_tint(group, ordered, pose, tint, close)
            if ordered.buffer:
                write_buffer(group, ordered, pose, close)
            write_name(group, name, badges_of(ordered), pose)
        if repeat := Repeat.of(report.marker.bolt):
            bounds = 0.0, 0.0, drawn_length(report), report.order.rules.lying_width
            write_matches(
                layer, [(each.ordered, each.placed.pose, group) for each, group in own], repeat, bounds, close
            )
    if rings:
        top, corner = list(corners.items())[-1]
        write_rings(notes.note(top, "warnings"), inverse(shift(*corner)), places, close)


def _our_own(layers: Sequence[Element]) -> Iterator[Element]:
    """The notes, the bolts, and the cut lines and notches that were added to pieces. A line drawn by hand has an id."""
    for layer in layers:
        yield from attributes.having(layer, "note")
        yield from attributes.having(layer, "bolt")
        for content in attributes.having(layer, "content"):
            yield from (path for path in content.iterchildren("{*}path") if path.get("id") is None)


def _name_layers(editor: Editor, layers: Sequence[Element]) -> None:
    """An earlier marker's layer is still there if the user drew on it, and is now theirs."""
    for old in attributes.having(editor.root, "layer"):
        if old not in layers and not attributes.having(old, "bolt"):
            old.set(LABEL, f"Drawn on the {attributes.get(old, 'layer')} marker")
            attributes.put(old, "layer", None)
            old.set("id", editor.new_id("marker-additions"))
    for layer in layers:
        layer.set("id", editor.new_id("marker"))
