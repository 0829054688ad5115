"""The colour of each kind of line. Laser and knife software picks its tool by colour."""

LABEL = "#000000"
PEN = "#0000ff"
DRILL = "#00a000"
NOTCH = "#ff00ff"
CUT = "#ff0000"
CLOTH = "#f36926"
"""Of a remnant's outline, folds and the repeat. It is that of LightBurn's first tool layer, which no laser is sent."""
