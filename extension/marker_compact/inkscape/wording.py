"""Messages name the command line's flags. In Inkscape they name the dialog's field and tab instead."""

GRAIN = '"With no grain line, grain runs" on the Pieces tab'

# Whole phrases, never a bare flag: a message also holds the user's own names, and one may look like a flag.
PHRASES = {
    "Give the cloth's width, as in --width 150cm": 'Nest it first, with "Bolt width" on Compact Marker\'s Marker tab',
    "set it to vertical (--grain vertical)": f'set {GRAIN} to "Down the page"',
    "set it to horizontal (--grain horizontal)": f'set {GRAIN} to "Across the page"',
    " as drawn (--grain).": f" as drawn. To change that, set {GRAIN}.",
    "Pixels to the inch (--dpi)": '"Pixels to the inch" on the Pieces tab',
    '"Inner rings are cut-outs" (--holes)': '"Inner rings are cut-outs, not seam lines" on the Pieces tab',
    "Choose under Sizes (--size)": 'Choose under "Sizes" on the Order tab',
    "choose that material (--material)": 'name that material under "Only this material" on the Order tab',
    "select it, or give its id with --piece": "select it, and apply again",
    "force the export (--force)": 'tick "Force: save even if the marker has faults" when you save',
}


def in_dialog_words(message: str) -> str:
    for typed, shown in PHRASES.items():
        message = message.replace(typed, shown)
    return message
