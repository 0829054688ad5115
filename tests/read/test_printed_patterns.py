"""Patterns that we print ourselves, in random house styles, are read as they were drafted.

`python -m read.printing SEED 1 --why --keep FOLDER` shows what in a style makes a seed fail.
"""

import re
from collections import Counter

import pytest

from read.printing.judge import ASKED, RIGHT, judged
from read.printing.press import printed
from read.printing.styles import AXES, OF_TILES, plain_style

SEEDS = range(60)
OF_SIZES = ("size_names", "sizing", "key", "size_tags")
UNPROVEN = {
    "supplies": "pages-left-out",
    "contents and layouts": "pages-left-out",
    "assembly and cutting": "pages-left-out",
    "sizing and symbols": "pages-left-out",
    "page for notes": "pages-left-out",
    "spool": "piece-sketch",
    "swing tag": "piece-no-cut-list",
    "drafting block": "piece-no-cut-list",
    "framed": "piece-no-cut-list",
}
"""Options that draw an outline of which nothing shows what it is. It is left out, with this question."""
TOGETHER = {
    "a fold bracket parts no loose outline": (58, "format=dxf, outline=by chords, fold=fold bracket"),
    "nor does a double line for lengthening": (
        100076,
        "garment=leggings, format=plot, outline=two strokes, guides=lengthening lines",
    ),
    "nor do notes on the edges": (
        102212,
        "format=dxf in centimetres, outline=two strokes, guides=lengthening lines, details=edge notes",
    ),
    "a bracket that a guide closes is no piece": (
        101058,
        "fold=fold bracket, guides=construction lines, turns=slanted",
    ),
    "nor one on a hairline": (400221, "pen=hairline, fold=fold bracket"),
    "an ungraded piece of loose edges has no size": (
        100056,
        "garment=skirt, size_count=6, sizing=dashes, outline=two strokes, pen=charcoal",
    ),
    "a black size may be drawn in two strokes": (
        100236,
        "garment=trousers, size_count=2, sizing=dashes, outline=two strokes",
    ),
    "and have notches that branch from it": (
        102425,
        "garment=blouse, paper=A4, size_count=5, sizing=dashes, outline=two strokes, notch=outward v",
    ),
    "a key counts before names along the lines": (
        114,
        "garment=hat, size_count=4, sizing=dashes, size_tags=yes, notes=no allowance",
    ),
    "a chord beside a size's name is no sample": (
        100159,
        "size_count=6, sizing=colours, size_tags=yes, outline=by chords",
    ),
    "a label's number and size are no key": (
        100411,
        "garment=shirt, gap=5, check=ruler, legend=open, table=size table, logo=badge",
    ),
    "a tile's edge may part a size's dashes": (
        100389,
        "paper=Letter, overlap=12.7, size_count=3, sizing=colours and drawn dashes, key=in a row",
    ),
    "a bracket may stand on those dashes": (
        101262,
        "size_count=2, sizing=colours and drawn dashes, outline=by edges, fold=fold bracket",
    ),
    "a watermark may fall on one size of a piece": (
        100117,
        "garment=trousers, size_count=2, sizing=side by side, watermark=repeated watermark",
    ),
    "2X may be a size": (300015, "size_count=3, size_names=plus, sizing=brights on short layers, key=boxed key"),
    "sizes may be lettered": (
        400155,
        "size_count=5, size_names=alphabet, sizing=bare layers and dashes, key=boxed key",
    ),
    "NB is a size": (400132, "size_count=6, size_names=months"),
    "Taglia 6 is a size beside a count": (100353, "size_names=American, wording=Tagliare 2x, label=lettered"),
    "and in a key": (100154, "size_names=American, wording=Tagliare 2x, label=full label"),
    "cut lists may fall in one place on three tiles": (100472, "garment=pouch, paper=A4, overlap=10"),
    "two pieces may have one side seam": (144, "paper=A4, tiling=cut apart, margin=7, overlap=12.7, size_count=4"),
    "on tiles that are not in line": (
        100022,
        "paper=A4 landscape, margin=19, joins=named triangles, size_count=5, size_names=American, sizing=colours, "
        "key=boxed key, outline=by edges",
    ),
    "a line may graze a tile": (
        254,
        "garment=leggings, paper=A4, tiling=cut apart, seam=dashed, gap=12, check=two squares, table=size table, "
        "notes=title block",
    ),
    "a chord may lie where a crop mark would": (
        592,
        "paper=A4, outline=by chords, seam=dashed, guides=lengthening lines",
    ),
    "corners may be marked by brackets": (100301, "garment=pouch, paper=A3, frame=corner brackets"),
    "a stitched tile may be blank": (43, "paper=A4, finish=stitched untrimmed, turns=quarters, check=10 cm square"),
    "a border may run over tiles that are left out": (
        100183,
        "garment=skirt, paper=Letter, tiling=cut apart, overlap=12.7, drops_blanks=yes, turns=slanted, "
        "border=double border",
    ),
    "a key may stand by a joining mark": (
        494,
        "garment=tote, paper=A4, joins=named triangles, size_count=3, sizing=bare layers and dashes, key=boxed key,"
        " gap=5, check=10 cm square",
    ),
    "and so may a count": (
        400441,
        "garment=shirt, paper=Letter, joins=diamonds, size_count=6, wording=2x, label=listed, logo=heart logo",
    ),
    "whole pieces on small pages are not taped": (
        102323,
        "garment=pouch, paper=whole on A4, size_count=6, sizing=layers and colours, key=boxed key, turns=quarters, "
        "check=5 cm square, named below, legend=legend",
    ),
    "a seam line may end on the outermost edge of a page": (
        102255,
        "paper=A0, size_count=5, sizing=side by side, seam=dotted",
    ),
    "a table's L marks no half": (100098, "front_pages=supplies, table=ruled table"),
    "a square border is no test square": (
        100155,
        "garment=skirt, turns=quarters, legend=legend, notes=notes, border=rounded",
    ),
    "a label's box may be slanted": (
        100027,
        "garment=hoodie, turns=slanted, label=title larger, label_frame=label box",
    ),
    "or stick out of its piece": (100427, "garment=trousers, wording=Cut x2, label_frame=label box, font=Courier"),
    "or follow the smallest size": (
        100205,
        "garment=hat, size_count=6, wording=Couper 2 fois, label=full label, label_frame=label box, logo=round logo",
    ),
    "or have its corners off": (300386, "garment=shirt, label_frame=clipped corners"),
    "a sketch may be as large as a hat's pieces": (100412, "garment=hat, sketch=captioned"),
    "and stand by a note": (543, "format=dxf, gap=12, check=two squares, notes=notes, sketch=shaded"),
    "or by a table": (
        530,
        "garment=skirt, size_count=2, gap=5, check=10 cm square, table=size table, logo=heart logo, notes=no "
        "allowance, sketch=captioned",
    ),
    "a pale ring is a watermark": (200036, "garment=hat, gap=12, notes=title block, watermark=monograms"),
    "a list of the pieces gives none a cut list": (200148, "garment=skirt, format=svg in mm, table=checklist"),
    "a test square may be chequered": (200105, "format=dxf, check=chequered inches"),
    "a code to scan is no piece": (200240, "format=dxf, logo=scan code"),
    "nor is a banner": (200024, "format=dxf of splines in mm, border=titled edges"),
    "nor a monogram": (100006, "format=plot, logo=badge"),
    "nor a table's row": (300036, "format=dxf, table=striped"),
    "nor a legend's specimen": (300040, "format=dxf of splines in inches, legend=specimen"),
    "an outline may run over its first edge again": (400096, "outline=past its start"),
    "a double line that stops short parts no outline": (
        1383,
        "garment=dolman top, format=dxf, outline=loosely, guides=lengthening lines",
    ),
    "a joining mark's 3L is no count": (1030, "garment=dress, paper=Letter, overlap=25.4, joins=named half discs"),
    "a logo may bear the brand that labels have": (1407, "garment=cap, label=headline, logo=swing tag"),
    "long names in a key may stand close": (
        500125,
        "garment=backpack, size_count=5, size_names=months, sizing=dashes, key=upright",
    ),
    "a key names lines that are filled shapes": (1108, "size_count=3, sizing=colours, outline=expanded"),
    "a ruler is no seam allowance": (363, "garment=tote, format=dxf, check=ruler"),
}


def test_nearly_all_printed_patterns_are_read_right_and_none_wrong_in_silence():
    verdicts = {seed: judged(printed(seed)) for seed in SEEDS}
    assert {seed: each.faults for seed, each in verdicts.items() if each.kind not in (RIGHT, ASKED)} == {}
    assert Counter(each.kind for each in verdicts.values())[RIGHT] >= 0.9 * len(SEEDS)


@pytest.mark.parametrize(("axis", "name"), [(axis, each.name) for axis in AXES for each in AXES[axis][1:]])
def test_each_option_alone_is_read_right_with_usable_names(axis, name):
    fixed = {"paper": "A4"} if axis in OF_TILES else {}
    if axis in OF_SIZES:
        fixed = {"size_count": "3", "sizing": "colours"}
    verdict = judged(printed(1, plain_style(**fixed | {axis: name})))
    assert (verdict.faults, verdict.misnamed) == ((), ())
    if verdict.is_clean:
        assert [question.id for question in verdict.questions] == ([UNPROVEN[name]] if name in UNPROVEN else [])


@pytest.mark.parametrize(("seed", "options"), TOGETHER.values(), ids=TOGETHER)
def test_options_that_meet_are_read_right(seed, options):
    fixed = dict(each.split("=") for each in re.split(r", (?=\w+=)", options))
    verdict = judged(printed(seed, plain_style(**fixed)))
    assert verdict.faults == ()
    if verdict.is_clean:
        assert {question.id for question in verdict.questions} <= {UNPROVEN.get(name) for name in fixed.values()}
