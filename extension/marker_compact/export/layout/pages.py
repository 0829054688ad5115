"""A whole layout under its heading and over its key, as a picture for each page that it takes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely

from marker_compact.export.fonts import BOLD, shortened
from marker_compact.export.layout import cloth
from marker_compact.export.layout.arranging import LEAST_SCALE, ROW_GAP, Arrangement, Captioned, Row, arranged
from marker_compact.export.layout.cloth import ShownCloth
from marker_compact.export.layout.key import key_to_numbers, key_to_signs
from marker_compact.export.layout.picture import Picture, wrapped
from marker_compact.export.layout.pieces import (
    ShownPiece,
    add_pieces,
    kinds_of,
    shown_pieces,
    through_two_plies,
)
from marker_compact.export.lettering import one_line
from marker_compact.export.lying import TapeWording, folding_of, how_to_lay, where_it_lies
from marker_compact.export.matches import how_to_line_up
from marker_compact.model.lay import Lay
from marker_compact.model.units import tape_unit

IN_TURN = "First chalk where each section starts. Cut out the pieces of one before you fold the next."
TEXT, GAP = 3.3, 2.0
CAUTION, MOST_CAUTION_LINES = "#b00000", 8
WORTH_A_PAGE = 1.3
"""Each part has a page of its own if that shows every one so many times as large."""
MOST_PAGES_APART = 6
"""More parts than this share their pages, however much larger each could be on its own."""
SPARE_SHOWN = 0.5
"""The end of the user's cloth is drawn if no more than this share of the marker's length is to spare."""

Room = tuple[float, float]
"""The width and the height that a page has for a picture."""


@dataclass(frozen=True)
class Heading:
    title: str
    lines: Sequence[str] = ()
    size: float = 4.4
    cautions: Sequence[str] = ()

    def picture(self, width: float) -> Picture:
        picture = Picture(width)
        picture.add_paragraph(shortened(self.title, self.size, width, BOLD), self.size, bold=True)
        for line in self.lines:
            picture.add_paragraph(line, TEXT)
        if self.cautions:
            picture.add_paragraph("Not ready to cut", 4.5, bold=True, ink=CAUTION)
        lines = [line for caution in self.cautions for line in wrapped(one_line(caution), TEXT, width)]
        if len(lines) > MOST_CAUTION_LINES:
            lines[MOST_CAUTION_LINES - 1 :] = ["There is more. Check the marker to see it all."]
        for line in lines:
            picture.add_paragraph(line, TEXT, ink=CAUTION)
        return picture


@dataclass(frozen=True)
class _Fit:
    room: Room
    heading: Picture
    signs: Picture
    key_rows: float
    arrangement: Arrangement


class Layout:
    """One material's marker, ready to be shown at any size."""

    def __init__(self, lay: Lay, unit: str, least_scale: float = LEAST_SCALE) -> None:
        self._least_scale = least_scale
        self.unit, kinds = tape_unit(unit), kinds_of(lay)
        self.parts = lay.in_parts()
        self.pieces = {part.part: shown_pieces(part, kinds) for part in self.parts}
        self._trees = {part: shapely.STRtree([x.placement.outline for x in own]) for part, own in self.pieces.items()}
        self._captioned = [self._with_caption(part) for part in self.parts]

    def on_pages(self, heading: Heading, rooms: Sequence[Room], key_rows: float) -> list[tuple[Room, Picture]]:
        """Each page is that of the `rooms` which shows it largest. A part has its own where it is much larger so."""
        fits = [self._fit(self._captioned, heading, rooms, key_rows)]
        if 1 < len(self.parts) <= MOST_PAGES_APART:
            apart = [self._fit([part], heading, rooms, key_rows) for part in self._captioned]
            if min(each.arrangement.clearness for each in apart) >= WORTH_A_PAGE * fits[0].arrangement.clearness:
                fits = apart
        return [(fit.room, picture) for fit in fits for picture in self._pictures(fit)]

    def compact(self, heading: Heading, rooms: Sequence[Room]) -> list[Picture]:
        """With all its names, in the first of the `rooms` that holds it whole, or else in several of the last."""
        for room in rooms:
            fit = self._fit(self._captioned, heading, [room], math.inf)
            if fit.arrangement.is_one_page(self._least_scale):
                break
        return self._pictures(fit)

    def _with_caption(self, part: Lay) -> Captioned:
        assert part.part is not None
        wording, stretch, (left, top, right, bottom) = TapeWording(self.unit), ShownCloth.of(part), part.bounds
        if part is self.parts[-1] and part.cloth_end and right < part.cloth_end <= right * (1 + SPARE_SHOWN):
            stretch = replace(stretch, bounds=(left, top, part.cloth_end, bottom))
        sentences = [wording(where_it_lies(part))]
        if part is self.parts[0] or part.part.folding or len(self.parts) <= MOST_PAGES_APART:
            sentences += [wording(how_to_lay(part)), through_two_plies(self.pieces[part.part])]
        sentences.append(wording(how_to_line_up(part)))
        title = one_line(part.part.name)
        return Captioned(stretch, title[:1].upper() + title[1:], " ".join(filter(None, sentences)))

    def _fit(self, parts: Sequence[Captioned], heading: Heading, rooms: Sequence[Room], key_rows: float) -> _Fit:
        stretches = [part.stretch for part in parts]
        shown = [piece for each in stretches for piece in self.pieces[each.lay.part]]
        if len(set(map(folding_of, self.parts))) > 1:
            heading = replace(heading, lines=[*heading.lines, IN_TURN])
        fits = []
        for width, height in rooms:
            above, signs = heading.picture(width), key_to_signs(stretches, shown, width)
            taken = above.height + GAP + signs.height + key_to_numbers(shown, width, key_rows).height
            arrangement = arranged(parts, (width, max(height - taken, height / 3)), self.unit, self._least_scale)
            fits.append(_Fit((width, height), above, signs, key_rows, arrangement))
        return max(fits, key=lambda fit: fit.arrangement.merit)

    def _pictures(self, fit: _Fit) -> list[Picture]:
        pictures = []
        for rows in fit.arrangement.pages:
            picture = Picture()
            numbered: list[ShownPiece] = []
            picture.add_below(fit.heading)
            for row in rows:
                picture.add_below(self._row(row, fit.arrangement.scale, numbered), ROW_GAP)
            picture.add_below(fit.signs, GAP)
            picture.add_below(key_to_numbers(numbered, fit.room[0], fit.key_rows))
            pictures.append(picture)
        return pictures

    def _row(self, row: Row, scale: float, numbered: list[ShownPiece]) -> Picture:
        """The pieces that show only a number are added to `numbered`."""
        under_captions = max(cell.caption.height for cell in row)
        picture = Picture(0.0, under_captions + max(cell.height for cell in row))
        for cell in row:
            picture.place(cell.caption, picture.width + cloth.LEFT, 0.0)
            shown = self._stretch(cell.stretch, scale, numbered)
            picture.place(shown, picture.width + cloth.LEFT, under_captions + cloth.ABOVE)
            picture.width += cell.width
        return picture

    def _stretch(self, stretch: ShownCloth, scale: float, numbered: list[ShownPiece]) -> Picture:
        picture, part = cloth.cloth_of(stretch, scale), stretch.lay.part
        pieces = [self.pieces[part][index] for index in sorted(self._trees[part].query(shapely.box(*stretch.bounds)))]
        numbered += add_pieces(picture, pieces, cloth.stripes_over(stretch, scale), stretch, scale)
        picture.items += cloth.match_signs(stretch, scale).items
        picture.items += cloth.marks_round(stretch, scale, self.unit).items
        return picture
