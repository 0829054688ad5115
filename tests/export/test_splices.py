"""Splice marks: every piece is whole on the cloth that ends, or on the cloth that starts."""

import random
from itertools import pairwise
from pathlib import Path

import pytest
from shapely import box

from export.lays import lay_of, read_hpgl, refolded
from job.alterations import cut_out
from job.drawings import drawing, run
from marker_compact.model.splices import splices_of
from order.patterns import panel, words_of

BRICKS = drawing(panel(900, 290, quantity=4), panel(700, 290, (0, 400), "Band", quantity=5))


@pytest.mark.parametrize("seed", range(30))
def test_no_piece_reaches_past_both_marks_of_a_splice(seed):
    dice, outlines = random.Random(seed), []
    for row in range(4):
        end = 0.0
        while end < 6000:
            outlines.append(box(end + 2, 150 * row, end := end + dice.uniform(100, 900), 150 * row + 140))
    splices = splices_of(lay_of(*outlines).marker)
    assert len(splices) >= 3
    for start, end in splices:
        assert all(each.bounds[2] <= end or each.bounds[0] >= start for each in outlines)
    assert all(one.end < other.start for one, other in pairwise(splices))


def test_a_splice_is_no_longer_than_its_pieces_need():
    upper = box(0, 0, 1000, 200), box(1002, 0, 2200, 200)
    lower = box(0, 300, 1080, 500), box(1082, 300, 2200, 500)
    assert splices_of(lay_of(*upper, *lower).marker) == ((1002, 1080),)
    assert splices_of(lay_of(*upper).marker) == ((1002, 1002),)


def test_a_short_marker_and_refolded_cloth_have_none():
    assert splices_of(lay_of(box(0, 0, 400, 200), box(402, 0, 900, 200)).marker) == ()
    assert splices_of(refolded().marker) == ()


def test_a_plot_and_a_pdf_show_them_when_asked_and_read_back_as_the_same_pieces(command):
    Path("m.svg").write_bytes(marker := run(BRICKS, width=600).svg)
    for name in ("m.plt", "m.pdf"):
        command(f"export m.svg -o bare-{name}")
        command(f"export m.svg -o {name} --splices")
        command(f"nest {name} --width 60cm -o again-{name}.svg")
        assert [each[2:4] for each in cut_out(Path(f"again-{name}.svg").read_bytes())] == [
            each[2:4] for each in cut_out(marker)
        ]
    assert "SPLICE 1" in words_of(Path("m.pdf").read_bytes())
    assert "SPLICE" not in words_of(Path("bare-m.pdf").read_bytes())
    plot, bare = (read_hpgl(Path(name).read_bytes(), 600) for name in ("m.plt", "bare-m.plt"))
    brackets = [line.bounds for line in plot["cloth"] if line.bounds[1] < 0.1]
    assert brackets
    assert (bare["cloth"], bare["cut"]) == ([], plot["cut"])
    for start, _, end, _ in brackets:
        assert all(cut.bounds[2] <= end + 0.05 or cut.bounds[0] >= start - 0.05 for cut in plot["cut"])


def test_a_plan_s_markers_have_them_unless_only_cuts_are_wanted(cli, command):
    (lay,) = cli(BRICKS, "plan", "--width", "60cm", "--order", "1", "-o", "out", "--json").report["lays"]
    command(f"export {lay['file']} -o m.plt")
    command(f"export {lay['file']} -o only.plt --cut-only")
    drawn = [line.bounds[::2] for line in read_hpgl(Path("m.plt").read_bytes(), 600)["cloth"] if line.bounds[1] < 0.1]
    assert drawn == [pytest.approx((each["from_mm"], each["to_mm"]), abs=0.05) for each in lay["splices"]] != []
    assert read_hpgl(Path("only.plt").read_bytes(), 600)["cloth"] == []
