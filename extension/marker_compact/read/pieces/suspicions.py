"""What a ring may be in place of a piece. The ids are part of the ids of questions."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Suspicion:
    id: str
    reason: str
    """It ends the sentence "It is …"."""
    see_through: bool = False
    """What lies in it does not belong to it."""
    listed: bool = True
    """False for what may be a letter of a label, and so belong to a piece."""


FRAME = Suspicion("frame", "a frame round other things", see_through=True)
BACKGROUND = Suspicion("background", "a background", see_through=True)
TILE = Suspicion("page", "the border of a printed page", see_through=True)
GRID = Suspicion("grid", "a grid", see_through=True)
CONSTRUCTION = Suspicion("construction", "a space between construction lines", see_through=True)
SCALE_BOX = Suspicion("scale-box", "a scale box")
LEGEND = Suspicion("legend", "a legend")
TABLE = Suspicion("table", "a cell of a table")
PICTURE = Suspicion("picture", "a frame round a picture", see_through=True)
ARTWORK = Suspicion("artwork", "lettering or a logo", listed=False)
SPECK = Suspicion("speck", "too small to cut", listed=False)
SLIVER = Suspicion("sliver", "a rule or a thick line", listed=False)
LONE_HOLE = Suspicion("hole", "a cut-out that lies on no piece")
SKETCH = Suspicion("sketch", "a sketch or an illustration")
DIAGRAM = Suspicion("diagram", "a small diagram of the pieces")
ARROW = Suspicion("arrow", "an arrow")
NOTION = Suspicion("notion", "a picture of a zip or another notion")
OPEN = Suspicion("open", "an outline that is open")
BARE = Suspicion("unlabelled", "a sketch, since it has no label among labelled pieces")
NO_CUT_LIST = Suspicion("no-cut-list", "a note or a picture, since it alone has no cut list")
UNLIKE = Suspicion("unlike", "a picture, since it is not drawn as the pieces are")
TINY = Suspicion("tiny", "a symbol, far smaller than the pieces")
OFF_THE_PAGE = Suspicion("off-page", "a draft or a leftover beside the page")
INSTRUCTIONS = Suspicion("instructions", "a picture on a page of instructions")
PAGE_MARK = Suspicion("page-mark", "a mark that is printed on every page")
OVERLAPPING = Suspicion("overlapping", "part of a diagram, or another size, since it lies on another piece")
SHORTENED = Suspicion("shortened", "drawn shorter than its dimension says")
REPEATED = Suspicion("repeated", "a second drawing of a piece with the same shape")
