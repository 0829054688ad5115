"""Photographs on a pattern's pages. They are left out, and the frames round them would pass for pieces."""

import shapely

from marker_compact.model.question import Questions
from marker_compact.read.labels.cut_lists import states_a_cut
from marker_compact.read.labels.words import GRAIN, plain
from marker_compact.read.pages import boxes, questions
from marker_compact.read.pages.assemble import SheetInk
from marker_compact.read.pages.page import LONG_MM, PageLine, PrintedPage
from marker_compact.read.pages.sheets import Sheet
from marker_compact.read.pages.windows import ON_EDGE_MM

PICTURED_SHARE = 0.6
"""Of a frame, which its pictures fill. A logo on a piece fills less."""
MOST_PICTURES = 200
"""Of a sheet, the largest. Some producers cut one picture into thousands of strips."""


def drop_picture_frames(sheets: dict[Sheet, SheetInk], asking: Questions) -> None:
    """A printed panel is a picture in a box too, so it is asked about."""
    frames = {sheet: found for sheet, ink in sheets.items() if (found := _frames(sheet, ink))}
    pages = [page for sheet in frames for page in sheet.places if isinstance(page, PrintedPage) and page.pictures]
    if frames and not questions.cuts_picture_frames(asking, pages):
        for sheet, found in frames.items():
            sheets[sheet].lines = [line for line in sheets[sheet].lines if line not in found]


def _frames(sheet: Sheet, ink: SheetInk) -> set[PageLine]:
    pictures = [
        sheet.on_sheet(page, each) for page in sheet.places if isinstance(page, PrintedPage) for each in page.pictures
    ]
    pictures = sorted(pictures, key=boxes.area)[-MOST_PICTURES:]
    found = set()
    for line in ink.lines if pictures else ():
        if line.extent < LONG_MM or not line.is_box or _is_labelled(line, ink):
            continue
        held = shapely.union_all(
            [shapely.box(*each) for each in pictures if boxes.holds(line.bounds, each, ON_EDGE_MM)]
        )
        shown = shapely.box(*line.bounds).intersection(sheet.area_of(frozenset(sheet.places)))
        if held.area > PICTURED_SHARE * shown.area:
            found.add(line)
    return found


def _is_labelled(line: PageLine, ink: SheetInk) -> bool:
    held = (text.words for text in ink.texts if boxes.holds(line.bounds, text.bounds))
    return any(states_a_cut(words) or GRAIN.search(plain(words)) for words in held)
