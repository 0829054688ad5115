"""The layout guide: a picture to lay the pieces by, and then the yield, the cost, the pieces and their places."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from marker_compact.export.layout.pages import Heading, Layout
from marker_compact.export.layout.pieces import ShownPiece
from marker_compact.export.lying import against_the_cloth
from marker_compact.export.matches import marks_on
from marker_compact.export.options import ExportOptions
from marker_compact.export.pdf.drawing import PAPERS, YARD
from marker_compact.export.tables.pages import Pages, room_on
from marker_compact.export.tables.table import Table
from marker_compact.model.cloth_tables import IMPERIAL, cloth_for
from marker_compact.model.lay import Lay, efficiency_on, length_on
from marker_compact.model.units import MM_PER_UNIT, format_fine, format_tape, tape_reading

AMERICAN_PAPERS = ("letter", "legal", "tabloid", "roll36")
TITLE = 6.5
ALIKE = "In one garment, the points of one letter lie equally far from a main stripe. Check that before you cut."
KEY_ROWS = 3
"""Of names under the picture. More would crowd the picture out, and the list of pieces has them all."""
MOST_SIZES = 8
LONG_LIST = 45
"""Rows. A longer list is set small, in two columns."""


def write(lay: Lay, options: ExportOptions) -> bytes:
    upright = PAPERS["letter" if options.paper in AMERICAN_PAPERS else "a4"]
    papers = {room_on(paper): paper for paper in (upright, upright[::-1])}
    layout, name = Layout(lay, options.unit or "cm"), lay.name or "Layout guide"
    pages = Pages(f"Marker: {lay.title}", upright, footer=f"{name}: {lay.material}")
    heading = Heading(name, [_about(lay, layout.unit)], TITLE, lay.cautions)
    for room, picture in layout.on_pages(heading, list(papers), KEY_ROWS):
        pages.turn(papers[room])
        pages.picture(picture)
    pages.turn(upright)
    pages.title(f"{name}: {lay.material}")
    pages.facts(_figures(lay, options))
    for table in (_piece_list(layout, options.plies), *_matches(lay), *_places(layout)):
        pages.table(table, columns=1 + (len(table.rows) > LONG_LIST))
    return pages.finished()


def _width_to_buy(lay: Lay) -> float:
    """That of the open cloth, or of the flat tube."""
    bolt = lay.marker.bolt
    return bolt.width * (2 if bolt.folded and not bolt.tubular else 1)


def _about(lay: Lay, unit: str) -> str:
    sizes = list(dict.fromkeys(piece.size for piece in lay.pieces if piece.size))
    facts = [f"Layout on {lay.material}"]
    if not lay.remnants:
        facts.append(f"{format_tape(_width_to_buy(lay), unit)} wide")
    if lay.one_way:
        facts.append("with nap")
    if 0 < len(sizes) <= MOST_SIZES:
        facts.append(f"{'sizes' if len(sizes) > 1 else 'size'} {', '.join(sizes)}")
    if lay.remnants:
        return f"{', '.join(facts)}."
    twice = "twice " * (lay.spread == "face-to-face")
    takes = f"It takes {twice}{format_tape(lay.marker.length, unit)}. {against_the_cloth(lay, unit)}"
    return f"{', '.join(facts)}. {takes}"


def _figures(lay: Lay, options: ExportOptions) -> list[tuple[str, str]]:
    marker, bolt = lay.marker, lay.marker.bolt
    layers, width = 2 if bolt.folded else 1, _width_to_buy(lay)
    lying = ", a tube" if bolt.tubular else ", folded" if bolt.folded else ", refolded" if bolt.foldings else ""
    efficiency = efficiency_on(lay.remnants, marker)
    waste = marker.area * (100 / efficiency - 1) * layers / 1e6 if efficiency else 0.0
    length = length_on(lay.remnants, marker)
    cloth = cloth_for(options.plies, length, None if lay.remnants else bolt.repeat_length)
    across = f"{width / 10:.1f} cm", f"{width / MM_PER_UNIT['in']:.1f} in"

    def both(metric: str, imperial: str) -> str:
        return f"{imperial} ({metric})" if options.unit in IMPERIAL else f"{metric} ({imperial})"

    figures = [
        ("Length", both(f"{length / 1000:.3f} m", f"{length / YARD:.2f} yd")),
        ("Width", both(*across) + lying),
        ("Efficiency", f"{efficiency:.2f}%"),
        ("Waste", f"{100 - efficiency:.2f}% ({waste:.3f} m² a ply)"),
        ("Pieces", str(len(marker.placements))),
        ("Gap", format_fine(bolt.gap, options.unit or "mm")),
    ]
    if options.plies > 1 or options.price is not None:
        figures.append(("Plies", str(options.plies)))
        figures.append(("Cloth", both(f"{cloth / 1000:,.2f} m", f"{cloth / YARD:,.2f} yd")))
    if options.price is not None:
        figures.append(("Price", both(f"{options.price:,.2f} a metre", f"{options.price * YARD / 1000:,.2f} a yard")))
        figures.append(("Cost", f"{options.price * cloth / 1000:,.2f}"))
    return figures


def _piece_list(layout: Layout, plies: int) -> Table:
    """How many of each lie on the marker, how many are cut, and their area on the marker."""
    laid: Counter[tuple[int, str]] = Counter()
    cut: Counter[tuple[int, str]] = Counter()
    area: dict[tuple[int, str], float] = defaultdict(float)
    is_folded = layout.parts[0].marker.bolt.folded
    for shown in (each for pieces in layout.pieces.values() for each in pieces):
        piece, size = shown.placement.piece, shown.laid.size
        kind = shown.number, f"{piece.name}, {size}" if size else piece.name
        laid[kind] += 1
        cut[kind] += plies * (2 if (is_folded or piece.doubled) and not piece.on_fold else 1)
        area[kind] += piece.outline.area / 1e6
    rows = [[str(kind[0]), kind[1], str(laid[kind]), str(cut[kind]), f"{area[kind]:.3f}"] for kind in sorted(laid)]
    return Table("Pieces", ["No.", "Piece", "Laid", "Cut", "m²"], rows, names=2)


def _matches(lay: Lay) -> Iterator[Table]:
    """What each letter in the picture stands for."""
    pieces: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    names: dict[str, str] = {}
    for piece, laid in zip(lay.marker.pieces, lay.pieces, strict=True):
        for mark in marks_on(laid, lay):
            pieces[mark.letter, mark.way][piece.name] = None
            names.setdefault(mark.letter, mark.name or "On a main stripe")
    rows = [[letter, names[letter], way, ", ".join(pieces[letter, way])] for letter, way in sorted(pieces)]
    if rows:
        yield Table("Matches", ["", "Match", "Way", "Pieces"], rows, names=4, note=ALIKE)


def _places(layout: Layout) -> Iterator[Table]:
    """A table for each part, in the order in which a hand goes along it."""
    unit = layout.unit
    for part in layout.parts:
        assert part.part is not None
        (start, top, _, _), rows = part.bounds, []
        for piece in sorted(layout.pieces[part.part], key=lambda each: each.placement.outline.bounds):
            left, upper, right, lower = piece.placement.outline.bounds
            spans = (left - start, right - start), (upper - top, lower - top)
            readings = (" to ".join(tape_reading(mm, unit) for mm in span) for span in spans)
            rows.append([str(piece.number), piece.name, _how_it_lies(piece), *readings])
        title = f"Where each piece lies{' in ' if part.part.name else ''}{part.part.name}"
        heads = ["No.", "Piece", "", f"Along, {unit}", f"Across, {unit}"]
        yield Table(title, heads, rows, names=3, note=_how_to_measure(part) if part is layout.parts[-1] else "")


def _how_it_lies(piece: ShownPiece) -> str:
    plies = piece.plies if piece.is_on_fold or not piece.plies else f"two plies, {piece.plies}"
    return ", ".join(filter(None, ["face down" * piece.is_face_down, plies]))


def _how_to_measure(part: Lay) -> str:
    if part.remnants:
        origin = "from the remnant's leftmost point, and across from its topmost"
    else:
        kind = "bedful" if part.marker.bolt.bed else "section"
        whose = f"each {kind}" if part.part and part.part.name else "the cloth"
        origin = f"from the start of {whose}, and across from its top edge as it lies on the table"
    return f"Measure along {origin}, to the nearest and the farthest point of the piece's cut line."
