"""The key under a layout: what its shadings and lines mean, and which piece each number is."""

from collections.abc import Iterable, Iterator, Sequence

import shapely

from marker_compact.export.fonts import shortened
from marker_compact.export.layout import cloth, pieces
from marker_compact.export.layout.cloth import ShownCloth
from marker_compact.export.layout.picture import Picture, Style, Words, arrow, width_of
from marker_compact.export.layout.pieces import ShownPiece
from marker_compact.export.matches import MatchMark
from marker_compact.model.pattern import match_points

TEXT, ROW, GAP = 2.7, 4.4, 4.5
SWATCH = shapely.box(0, 0.3, 7, 3.5)
MIDDLE = [(0, 1.9), (7, 1.9)]
LONGEST_NAME = 60.0


def key_to_signs(stretches: Sequence[ShownCloth], shown: Sequence[ShownPiece], width: float) -> Picture:
    """Of only what these show."""
    return _in_rows([_entry(swatch, words) for swatch, words in _meanings(stretches, shown)], width)


def key_to_numbers(shown: Iterable[ShownPiece], width: float, most_rows: float) -> Picture:
    """Names that take more rows are left to a list."""
    names = sorted({(piece.number, piece.name) for piece in shown})
    key = _in_rows([_numbered(number, name) for number, name in names], width)
    if key.height > most_rows * ROW + 1e-6:
        return Picture(width, most_rows * ROW, [Words("The list of pieces has the name of each number.", 0, 2.9, TEXT)])
    return key


def _meanings(stretches: Sequence[ShownCloth], shown: Sequence[ShownPiece]) -> Iterator[tuple[Picture, str]]:
    yield _area(pieces.PAPER), "Pattern face up"
    if any(piece.is_face_down for piece in shown):
        shaded = _area(pieces.PAPER)
        shaded.draw_shape(pieces.shading_of(SWATCH), pieces.SHADING)
        yield shaded, "Pattern face down"
    grain = Picture()
    grain.draw(arrow(MIDDLE[0], MIDDLE[1], 1.5, both_ways=True), pieces.GRAIN)
    yield grain, "Grain"
    if any(each.two_plies for each in stretches):
        if not all(piece.is_on_two_plies for piece in shown):
            yield _area(cloth.ONE_PLY), "One ply"
        yield _area(cloth.TWO_PLIES), "Two plies"
    if any(len(each.edges) > 2 for each in stretches):
        yield _line(cloth.FOLDED_IN), "Selvedge, folded in"
    if any(piece.laid.folds for piece in shown):
        yield _line(pieces.TURNED_OVER), "Turn the paper half over here, and do not cut"
    if any(any(each.lay.marker.bolt.repeats) for each in stretches):
        yield _line(cloth.STRIPE), "Middle of a main stripe"
    if any(match_points(piece.laid.markings) for piece in shown):
        sign = Picture()
        sign.place(cloth.match_sign(MatchMark((0.0, 0.0), "both", "", "")), 3.5, 1.9)
        yield sign, "Match point"
    if any(cloth.flaws_of(each.lay) for each in stretches):
        yield _area(cloth.FLAW), "Flaw"


def _area(style: Style) -> Picture:
    swatch = Picture()
    swatch.draw_shape(SWATCH, style)
    swatch.draw_shape(SWATCH, cloth.THIN)
    return swatch


def _line(style: Style) -> Picture:
    swatch = Picture()
    swatch.draw([MIDDLE], style)
    return swatch


def _entry(sign: Picture, words: str, sign_width: float = SWATCH.bounds[2]) -> Picture:
    sign.write(Words(words, sign_width + 1.2, 2.9, TEXT))
    return Picture(sign_width + 1.2 + width_of(words) * TEXT, ROW, sign.items)


def _numbered(number: int, name: str) -> Picture:
    sign = Picture(items=[Words(str(number), 0, 2.9, TEXT, bold=True)])
    return _entry(sign, shortened(name, TEXT, LONGEST_NAME), width_of(str(number), True) * TEXT)


def _in_rows(entries: Sequence[Picture], width: float) -> Picture:
    rows, x = Picture(width), width
    for entry in entries:
        if x + entry.width > width:
            x, rows.height = 0.0, rows.height + ROW
        rows.place(entry, x, rows.height - ROW)
        x += entry.width + GAP
    return rows
