import pytest

from job import judge
from job.drawings import drawing, edited, kinds, piece_id, run, with_edit, with_pattern
from marker_compact import edits
from marker_core import MarkerError
from order.patterns import graded, panel

PAIR = drawing(panel(200, 100, name="Yoke"), panel(200, 100, (0, 300), "Cuff"))


def with_buffer(source, name, width):
    return with_edit(source, lambda project: edits.SetBuffer(piece_id(project, name), width))


def length(outcome):
    return outcome.report.markers[0].marker.length


def test_a_buffer_is_kept_clear_once_and_can_be_taken_off():
    first = run(with_buffer(PAIR, "Yoke", 10), width=125, gap=0.0)
    cloth = judge.read(first.svg)["fabric"]
    yoke, cuff = (cloth.named(name)[0].outline for name in ("Yoke", "Cuff"))
    assert yoke.area == pytest.approx(20_000, abs=1)
    assert yoke.distance(cuff) == pytest.approx(10, abs=0.05)
    assert min(*yoke.bounds[:2], 125 - yoke.bounds[3]) > 9.98
    assert length(run(first.svg)) == pytest.approx(length(first), abs=0.05)
    assert length(run(with_buffer(first.svg, "Yoke", 0))) == pytest.approx(400, abs=0.05)


def test_a_buffer_given_on_a_marker_holds_for_sizes_and_patterns_that_are_not_laid_yet():
    marker = run(graded({"S": 200, "M": 300}, width=100), width=400, sizes={"S": 1}).svg
    marker = with_pattern(marker, PAIR, "shirt")
    marker = with_buffer(with_buffer(marker, "Panel", 7), "shirt: Cuff", 4)
    pieces = run(marker, sizes={"M": 2}).report.markers[0].order.pieces
    assert sorted((each.piece.name, each.buffer) for each in pieces) == [
        ("Panel", 7), ("Panel", 7), *[("shirt: Cuff", 4)] * 2, *[("shirt: Yoke", 0)] * 2
    ]  # fmt: skip


def test_a_check_finds_a_piece_within_another_s_buffer():
    tight = run(PAIR, width=125).svg
    assert "gap" in kinds(run(edited(tight, "Yoke", buffer=10), "check"))


def test_a_buffer_that_cannot_be_is_refused():
    with pytest.raises(MarkerError, match="from 0 to 1 m"):
        with_buffer(PAIR, "Yoke", -1)
