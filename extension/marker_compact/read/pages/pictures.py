"""Photographs on a pattern's pages are left out, and the frames round them would pass for pieces."""

import shapely

from marker_compact.model.question import Questions
from marker_compact.read.pages import boxes, questions
from marker_compact.read.pages.assembly import SheetInk
from marker_compact.read.pages.instructions import is_a_label
from marker_compact.read.pages.page import PageLine
from marker_compact.read.tolerances import LONG_MM, ON_EDGE_MM

PICTURED_SHARE = 0.6
"""Of a frame, which its pictures fill. A logo on a piece fills less."""
MOST_PICTURES = 200
"""Of a sheet, the largest. Some producers cut one picture into thousands of strips."""


def drop_picture_frames(sheets: list[SheetInk], asking: Questions) -> None:
    """A printed panel is a picture in a box too, so it is asked about."""
    frames = {sheet: found for sheet in sheets if sheet.pictures and (found := _picture_frames(sheet))}
    pages = [page for sheet in frames for page in sheet.pages if page.pictures]
    if frames and not questions.cuts_picture_frames(asking, pages):
        for sheet, found in frames.items():
            sheet.lines = [line for line in sheet.lines if line not in found]


def _picture_frames(sheet: SheetInk) -> set[PageLine]:
    pictures, found = sorted(sheet.pictures, key=boxes.area)[-MOST_PICTURES:], set()
    for line in (line for line in sheet.lines if line.extent > LONG_MM and line.is_box):
        held = shapely.union_all(
            [shapely.box(*each) for each in pictures if boxes.holds(line.bounds, each, ON_EDGE_MM)]
        )
        is_labelled = any(boxes.holds(line.bounds, text.bounds) and is_a_label(text) for text in sheet.texts)
        if held.area > PICTURED_SHARE * boxes.area(boxes.common(line.bounds, sheet.box)) and not is_labelled:
            found.add(line)
    return found
