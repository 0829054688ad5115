# ruff: noqa: RUF009
# fmt: off
"""The table of options. Each row gives a flag, a field of the dialog and the workbench, and a stored attribute.

Lengths are millimetres. None means "as the drawing remembers it, or else the default".
After changing a row, write the dialogs again: `python -m marker_compact.inkscape.dialog_files`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from marker_compact.model.mends import Mends
from marker_compact.model.rectangle import Rectangle
from marker_compact.settings import kinds
from marker_compact.settings.row import KEEP, option

Mode = Literal["nest", "compact", "rotate", "separate", "slide", "exact", "update", "check"]
Grain = Literal["auto", "horizontal", "vertical"]

EVERY_FORMAT = ("svg", "dxf", "plt", "cut", "pdf")
PAPERS = {
    "full": "As large as the marker",
    "a4": "Tiles of A4",
    "letter": "Tiles of Letter",
    "a3": "Tiles of A3",
    "legal": "Tiles of Legal",
    "tabloid": "Tiles of Tabloid",
    "a0": "Tiles of A0",
    "roll36": "A roll of 36 inches",
    "projector": "For a projector",
}


@dataclass(frozen=True)
class Options:
    mode: Mode = "nest"
    selection: tuple[str, ...] = ()
    """Element ids. With none, everything; for `slide`, the piece to move."""
    unit: str | None = None
    """The unit of messages and captions: mm, cm, m, in or yd."""
    path: Path | None = None
    """Where the drawing was read from, for the files that belong beside it."""
    grade_rules: bytes | None = field(default=None, repr=False)
    """A DXF's .rul file, where it was given and not found beside it."""
    mends: Mends = field(default_factory=Mends)
    """What was put right by hand in how the drawing is read."""
    by_material: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """Rules that were given for a material by name, as in `{"lining": {"width": 900}}`."""

    width: float | None = option(
        None, kinds.LENGTH, "cloth", "Cloth width",
        "From selvedge to selvedge, with the cloth opened out, such as 150cm or 60in.",
        tab="marker", preset="150", bare="width", stored=True, per_material=True,
    )
    length: float | None = option(
        None, kinds.LENGTH, "cloth", "I have this much",
        "The length of your cloth, such as 1.7 m; 0 for none. You are told whether it fits, and how to make it fit.",
        tab="marker", stored=True, per_material=True,
    )
    gap: float | None = option(
        None, kinds.FINE_LENGTH, "cloth", "Blade gap",
        "The least distance between two pieces, such as 1/8 in; 2 mm at first. It never changes a piece's size.",
        tab="marker", preset="2 mm", bare="mm", stored=True,
    )
    rotations: tuple[float, ...] | None = option(
        None, kinds.ROTATIONS, "turns", "Nap and turns",
        "How a piece may be turned from its grain; 0,180 at first. Velvet, corduroy and one-way prints take 0 alone.",
        tab="marker", stored=True, per_material=True,
        choices={
            KEEP: "No nap, or as the marker has it",
            "0,180": "No nap: pieces lie up or down",
            "0": "One-way nap: no turns",
            "0,90,180,270": "No nap, and cross grain too",
            "0,45,90,135,180,225,270,315": "No grain: every 45°",
            "any": "No grain: any angle",
        },
    )
    time: float = option(
        10.0, kinds.BOUNDED_NUMBER, "search", "Time (seconds)",
        "Seconds for the whole job. More time saves more cloth, and stopping early keeps the best marker so far.",
        tab="more", preset="10", bounds=(0.5, 86400),
    )

    spread: str | None = option(
        None, kinds.choice("open", "folded", "refolded", "tubular", "face-to-face", false="open", true="folded"),
        "cloth", "Cloth lies",
        "On two plies one placement cuts a left and a right, and halves lie on a fold. Refolded cloth wastes least.",
        tab="marker", parameter="folded", stored=True, per_material=True,
        choices={
            KEEP: "Open, or as the marker has it",
            "false": "Open",
            "true": "Folded along the bolt",
            "refolded": "Refolded in sections, to save cloth",
            "tubular": "A flat tube of this width",
            "face-to-face": "Open, in plies face to face",
        },
    )
    folded: bool | None = option(None, kinds.SWITCH, "cloth", "", "The cloth is folded along the bolt, or open.")
    margin: float | None = option(
        None, kinds.LENGTH, "cloth", "Selvedge margin", "Kept clear along each selvedge, such as 1 cm.",
        tab="cloth", stored=True, per_material=True,
    )
    max_length: float | None = option(
        None, kinds.LENGTH, "cloth", "Maximum length",
        "Of a remnant or the table, such as 2.5 m; 0 for none. Pieces that do not fit are named.",
        tab="cloth", stored=True, per_material=True,
    )
    bed: float | None = option(
        None, kinds.LENGTH, "cloth", "Cutter's bed length",
        "Of a laser or a knife table, such as 90 cm; 0 for none. No piece crosses a bedful's end, and each is a file.",
        tab="marker", stored=True, per_material=True,
    )
    repeat_length: float | None = option(
        None, kinds.LENGTH, "cloth", "Repeat along the bolt",
        "Of a stripe or plaid, such as 8 cm, or fabric=8 cm; 0 for none. Seams are then matched on it.",
        tab="cloth", stored=True, per_material=True,
    )
    repeat_width: float | None = option(
        None, kinds.LENGTH, "cloth", "Repeat across the bolt",
        "Of a stripe or plaid, such as 8 cm, or fabric=8 cm; 0 for none. Seams are then matched on it.",
        tab="cloth", stored=True, per_material=True,
    )
    repeat_start_length: float | None = option(
        None, kinds.LENGTH, "cloth", "First stripe along",
        "From the start of the cloth to the middle of the first main stripe, such as 3 cm; 0 at first.",
        tab="cloth", stored=True, per_material=True,
    )
    repeat_start_width: float | None = option(
        None, kinds.LENGTH, "cloth", "First stripe across",
        "From the top selvedge, or the fold, to the middle of the first main stripe, such as 3 cm; 0 at first.",
        tab="cloth", stored=True, per_material=True,
    )
    shrink_length: float | None = option(
        None, kinds.PERCENT, "cloth", "Shrinkage along (%)",
        "By which the cloth will shrink along the bolt, such as 3; 0 for none. Pieces grow to make up for it.",
        tab="cloth", stored=True, per_material=True,
    )
    shrink_width: float | None = option(
        None, kinds.PERCENT, "cloth", "Shrinkage across (%)",
        "By which the cloth will shrink across the bolt, such as 2; 0 for none. Pieces grow to make up for it.",
        tab="cloth", stored=True, per_material=True,
    )
    cloth: tuple[tuple[str, str], ...] = option(
        (), kinds.CLOTH_FILES, "files", "",
        "A drawing or photograph of remnants, hides or sheets; inner rings are flaws. `none` goes back to a bolt.",
    )
    cloth_rectangle: Rectangle | None = option(
        None, kinds.RECTANGLE, "files", "",
        "In a photograph of remnants: the sides of a sheet or a mat, and the pixels of its four corners in order.",
    )

    copies: int | None = option(
        None, kinds.WHOLE, "order", "Garments", "How many times to cut the whole pattern, or the sizes that are given.",
        tab="marker", preset="1", bounds=(1, 1000),
    )
    fewer: bool = option(
        True, kinds.TICK, None, "Allow fewer garments than the marker has",
        "Otherwise a lower number of garments leaves the marker's order as it is.",
        tab="order",
    )
    sizes: Mapping[str, int] = option(
        {}, kinds.SIZES, "reading", "Sizes",
        "The sizes to cut, and the garments of each, such as S=1, M=2. With none, the marker's own or the sample size.",
        tab="marker", name="size",
    )
    material: str | None = option(
        None, kinds.NAME, "cloth", "Only this material",
        "Such as lining: only its marker is made or saved, and the rules given are for it alone.",
        tab="order", formats=EVERY_FORMAT,
    )
    same_way: bool | None = option(
        None, kinds.SWITCH, "turns", "Pieces of a garment",
        "All pieces of one garment face the same way, for cloth that shades. Whole garments may still be turned.",
        tab="order", stored=True,
        choices={
            KEEP: "Either way, or as the marker has it", "false": "Face either way", "true": "All face the same way",
        },
    )
    as_drawn: bool = option(
        False, kinds.TICK, "order", "Ignore cut lists: cut each piece once, as drawn",
        'Cut each piece once, as it is drawn. Labels such as "Cut 2" and "on fold" make no copies and unfold nothing.',
        tab="order",
    )

    grain: Grain = option(
        "auto", kinds.choice("auto", "horizontal", "vertical"), "turns", "Grain where none is drawn",
        "The grain of pieces with no grain line. A piece's own grain line always wins.",
        tab="pieces",
        choices={"auto": "The way most pieces are long", "vertical": "Down the page", "horizontal": "Across the page"},
    )
    allowance: float | None = option(
        None, kinds.FINE_LENGTH, "cloth", "Add seam allowance",
        "Added all round a net pattern, but not on a fold, such as 15 mm; 0 takes it off again.",
        tab="pieces", stored=True, per_material=True,
    )
    flip: bool | None = option(
        None, kinds.SWITCH, "turns", "Flip pieces over",
        "A piece may be mirrored, unless it is one of a pair. Allow it only where both faces of the cloth are alike.",
        tab="pieces", stored=True,
        choices={KEEP: "Never, or as the marker has it", "false": "Never", "true": "Where it saves cloth"},
    )
    tilt: float | None = option(
        None, kinds.DEGREES, "turns", "Tilt off grain (degrees)",
        "How far a piece may lie off its grain, such as 2; none at first.",
        tab="pieces", stored=True,
    )
    common_line: bool | None = option(
        None, kinds.SWITCH, "cloth", "Straight edges that meet",
        "Straight edges that meet need no gap: on a common line, one cut serves two pieces.",
        tab="pieces", stored=True,
        choices={KEEP: "Keep the gap, or as the marker has it", "false": "Keep the gap", "true": "Share a common line"},
    )
    dpi: float | None = option(
        None, kinds.NUMBER, "reading", "Pixels to the inch",
        "Only for a drawing in px or a picture that comes out the wrong size, such as 96. It is otherwise in the file.",
        tab="pieces",
    )
    holes: bool = option(
        False, kinds.TICK, "reading", "Inner rings are cut-outs, not seam lines",
        "Inner rings are cut-outs, and small pieces may lie in them.",
        tab="pieces",
    )
    add: tuple[str, ...] = option(
        (), kinds.RECTANGLES, "reading", "",
        'Add a rectangle by its measures, as in "Tie: 3 x 20 in, cut 2"; may be repeated. The marker remembers it.',
    )
    leave_out: tuple[str, ...] = option(
        (), kinds.PIECES, "reading", "",
        "Do not cut the piece of this name, in any size; may be repeated. The marker remembers it.",
    )
    bring_back: tuple[str, ...] = option(
        (), kinds.PIECES, "reading", "", "Cut a piece again that was left out; may be repeated.",
    )
    lengthen: tuple[tuple[str, float], ...] = option(
        (), kinds.LENGTHENINGS, "reading", "Lengthen pieces",
        "Such as Front=5cm; Sleeve=-2cm. Negative shortens. The marker remembers it, and Front=0 takes it off.",
        tab="pieces",
    )

    answers: Mapping[str, str] = option(
        {}, kinds.ANSWERS, "reading", "Answers",
        "Settle questions, such as cut_list-front=2. The marker remembers each answer.",
        tab="more", name="answer",
    )
    accept: bool = option(
        False, kinds.TICK, "reading", "Accept the choice taken for each open question",
        "Answer each open question with the choice that was taken for it.",
        formats=EVERY_FORMAT,
    )
    strict: bool = option(
        False, kinds.TICK, "verdict", "Never ask: refuse while a question is open or a piece is missing",
        "Refuse while a question is open, or a marker does not have the pieces of its order.",
        formats=EVERY_FORMAT,
    )

    pages: tuple[int, ...] = option(
        (), kinds.PAGES, "reading", "Pages", "The pages of a PDF that hold the pattern, such as 5-20.",
    )
    tiles: int | None = option(
        None, kinds.WHOLE, "reading", "Tiles across", "The tiles in each row of a PDF.", bounds=(0, 100),
    )
    rectangle: Rectangle | None = option(
        None, kinds.RECTANGLE, "reading", "Known rectangle",
        "In a photograph of a pattern: the sides of a sheet or a mat, and the pixels of its four corners in order.",
    )
    password: str | None = option(
        None, kinds.SECRET, "reading", "Password", "Of a locked PDF. It is never stored or printed.",
    )

    direction: float = option(
        180.0, kinds.BOUNDED_NUMBER, "slide", "Direction (degrees)",
        "0 is right, 90 is up, 180 is left and 270 is down.",
        tab="more", preset="180", bounds=(-360, 360),
    )
    push: bool = option(
        False, kinds.TICK, "slide", "Push other pieces out of the way",
        "The other pieces give way. Otherwise the piece stops at the first one that it meets.",
        tab="more",
    )

    seed: int = option(
        0, kinds.WHOLE, "search", "Seed", "Another number tries other layouts.",
        tab="more", preset="0", bounds=(0, 999_999),
    )
    threads: int | None = option(
        None, kinds.WHOLE, "search", "Processor cores (0 for all)",
        "The cores to use; all at first. Fewer leave the computer free for other work.",
        tab="more", preset="0", bounds=(0, 256),
    )
    iterations: int | None = option(
        None, kinds.WHOLE, "search", "Rounds (0 to stop by time)",
        "Stop by count. With one core, the same seed and rounds give the same marker every time.",
        tab="more", preset="0", bounds=(0, 1_000_000),
    )

    plain: bool = option(
        False, kinds.TICK, "export", "Plain outlines for CAM, not AAMA blocks",
        "DXF: plain outlines, which laser and router software wants. Garment CAD reads AAMA blocks.",
        formats=("dxf",),
    )
    cut_only: bool = option(
        False, kinds.TICK, "export", "Only cuts, notches and drill holes: no labels or pen lines",
        "Leave out labels and pen lines, for a cutter that takes every line for a cut.",
        formats=("svg", "dxf", "plt", "cut"),
    )
    splices: bool = option(
        False, kinds.TICK, "export", "Splice marks",
        "Mark where a ply may end and the next roll overlap it. The markers of a cutting plan always have them.",
        formats=("plt", "pdf"),
    )
    paper: str = option(
        "full", kinds.choice(*PAPERS), "export", "Paper",
        "PDF: large pages, or tiles with alignment marks and a test square. Print them at 100%.",
        formats=("pdf",), choices=PAPERS,
    )
    report: bool = option(
        False, kinds.TICK, "export", "A layout guide instead",
        "PDF: a picture to lay the pieces by, with the length, the waste and the piece list.",
        formats=("pdf",),
    )
    plies: int = option(
        1, kinds.WHOLE, "export", "Plies", "For the report: the layers of cloth cut at once.",
        formats=("pdf",), preset="1", bounds=(1, 10_000),
    )
    price: float | None = option(
        None, kinds.PRICE, "export", "Price of a metre",
        "For the report: the price of a metre, or of a yard as in 9/yd, gives the cost of the lay.",
        formats=("pdf",),
    )
    force: bool = option(
        False, kinds.TICK, "export", "Force: save the marker as it lies",
        "Export a marker as it lies: with its faults, its open questions and any missing or extra piece.",
        formats=EVERY_FORMAT,
    )

    @property
    def keeps_arrangement(self) -> bool:
        """Whether the pieces are taken as they lie, with no copies made and nothing unfolded."""
        return self.mode not in ("nest", "exact")
