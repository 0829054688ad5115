"""Tiles that are dragged into place by hand."""

import pytest
import shapely
from shapely import affinity

from mend.inks import shuffled_tiles, tiled_outlines
from read.formats.pdf import pdfs
from workbench.users import Desk

FAR = (3000, 0)
SLIP = (13, -9)
"""By which each drop misses."""


def middle(desk, index):
    left, top, right, bottom = next(tile["box"] for tile in desk.patterns[0]["tiles"] if tile["index"] == index)
    return (left + right) / 2, (top + bottom) / 2


def move(desk, index, to, quarters=0):
    desk.do(
        "move_page",
        pattern=desk.patterns[0]["id"],
        tile=index,
        way=[list(middle(desk, index)), list(to)],
        quarters=quarters,
    )


def lay(desk, cells, pitch=(190, 277)):
    for row, column in sorted(cells):
        slip = SLIP if row or column else (0, 0)
        move(
            desk, cells.index((row, column)), (FAR[0] + column * pitch[0] + slip[0], FAR[1] + row * pitch[1] + slip[1])
        )


def assert_is_whole(desk):
    found = sorted((piece.outline for piece in desk.pieces), key=lambda outline: -outline.area)
    assert len(found) == 2
    for outline, drawn in zip(found, tiled_outlines(), strict=True):
        upright = pdfs.at_origin(affinity.scale(drawn, 1, -1))
        assert shapely.hausdorff_distance(pdfs.at_origin(outline), upright) < 0.05


def apart(folder, source):
    desk = Desk(folder, source, "cape.pdf")
    desk.do("set_recognition", pattern=desk.patterns[0]["id"], name="joins_pages", text="false")
    return desk


@pytest.mark.parametrize(
    ("how", "keywords", "pitch"),
    [
        ("cut", {"framed": False}, (190, 277)),
        ("clipped", {"overlap": 15, "size": (525, 786)}, (175, 262)),
        ("cut", {"overlap": 15, "size": (525, 786)}, (175, 262)),
    ],
    ids=["with blank margins", "clipped and overlapping", "cut and overlapping"],
)
def test_tiles_that_are_dropped_near_their_places_snap_to_where_their_lines_meet(tmp_path, how, keywords, pitch):
    source, cells = shuffled_tiles(how, **keywords)
    lay(desk := apart(tmp_path, source), cells, pitch)
    assert_is_whole(desk)


def test_a_tile_of_a_sheet_that_was_joined_is_turned_away_and_back(tmp_path):
    desk = Desk(tmp_path, shuffled_tiles()[0], "cape.pdf")
    assert_is_whole(desk)
    for quarters, count in ((2, 1), (1, 1), (1, 2)):
        move(desk, shuffled_tiles()[1].index((0, 1)), middle(desk, shuffled_tiles()[1].index((0, 1))), quarters)
        assert [piece.outline.area == pytest.approx(tiled_outlines()[0].area, rel=1e-3) for piece in desk.pieces].count(
            True
        ) == count - 1
    assert_is_whole(desk)


def test_a_tile_that_is_dropped_on_another_changes_places_with_it(tmp_path):
    desk = apart(tmp_path, shuffled_tiles()[0])
    first = middle(desk, 0)
    move(desk, 0, middle(desk, 8))
    assert middle(desk, 8) == pytest.approx(first)


def test_the_places_of_the_pages_are_stored_and_kept_through_an_update(tmp_path):
    source, cells = shuffled_tiles()
    lay(desk := apart(tmp_path, source), cells)
    desk.do("accept")
    again = Desk(tmp_path / "again", desk.nest())
    again.upload("corrected", "cape.pdf", source + b"\n", again.patterns[0]["id"])
    assert_is_whole(again)
    assert again.bench.state["news"] == ("No piece has changed.",)
