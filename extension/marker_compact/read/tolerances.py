"""The measures that several of the reader's rules share, in millimetres. A rule's own thresholds stand beside it."""

TOUCH_MM = 0.05
"""Lines this near each other meet, in a file that does not round its numbers coarsely."""
ROUNDING_MM = 0.3
"""A corner this near another line lies on it. The coarsest files are in steps of 0.254 mm."""
BREAK_MM = 2.0
"""The widest break in an outline that is closed without a word."""
NOTCH_MM = 16.0
"""The largest single notch, either way. What is deeper is a slash or a dart."""
DRILL_MM = 12.0
"""The widest drill hole. A larger ring may be a cut-out."""
USUAL_ALLOWANCE_MM = 40.0
"""Hems are no deeper."""
WIDEST_ALLOWANCE_MM = 60.0
"""No line that is farther from a seam is its allowance."""
CAPTION_REACH_MM = 20.0
"""A text that is farther from a line or a piece is not about it."""
LETTER_MM = 30.0
"""The largest letter of a label that is drawn as shapes."""
HEADLINE_MM = 60.0
"""The largest letter of a title. A larger filled shape may show where a pocket goes."""
SMALLEST_MM2 = 100.0
"""What loose lines enclose is taken for an accident below this."""
LARGE_MM2 = 1500.0
"""A ring from this size up might be a piece, wherever it lies."""
TINT = 0.8
"""From black to white. A paler line beside dark ones is a watermark."""
BOX = 0.985
"""A ring that covers this share of its bounds is a rectangle, if need be with notches or rounded corners."""
ROUND = 0.97
"""A circle encloses at least this share of the most that its length can."""
MARK_MM = 20.0
"""What is drawn no larger than this on or by a piece may be a notch, a drill hole or a letter."""
GRID_MM = 1e-6
"""Crossings are rounded to this."""
WIDE_BREAK_MM = 12.0
"""Lines this far apart may be one outline with gaps, or with its dashes drawn one by one."""
LONGEST_DASH_MM = 25.0
"""Of a line whose dashes are drawn one by one."""
WIDEST_DASH_GAP_MM = 6.0
"""Between two of those."""
DASH_TOLERANCE = 0.15
"""Two dashes of one pen differ by no more than this share."""
SLIT_MM = 0.6
"""A notch no wider than this is one stroke of the knife, there and back."""
WIDEST_MOUTH_MM = 8.0
"""Of a notch in an outline. A wider dent is the shape of the piece."""
SAME_MM = 0.15
"""Producers round coordinates, some to a tenth of a millimetre."""
ON_EDGE_MM = 1.0
"""A line this near a tile's edge is on it."""
LONG_MM = 45.0
"""Joining marks, notches and letters are smaller than this, and the lines of nearly all pieces are larger."""
WIDEST_OVERLAP_MM = 60.0
"""Tiles overlap by no more, and two margins are together no wider."""
