"""Another size goes into a good marker, which keeps its arrangement."""

import json
from functools import cache
from pathlib import Path

import pytest
import shapely.affinity

from job import judge
from job.alterations import cut_out, farthest_move, is_ready_to_cut
from job.drawings import HALF, POCKET, SLEEVE, drawing, edited, piece, run
from marker_compact import job
from marker_compact.job.updating import typed_swaps
from marker_compact.settings.options import Options
from order.patterns import graded

GROWTH = {"S": 1.0, "M": 1.03, "L": 1.06}


def grown(points, by):
    corners = shapely.Polygon([map(float, point.split(",")) for point in points.split()])
    return " ".join(f"{x},{y}" for x, y in shapely.affinity.scale(corners, by, by, origin=(0, 0)).exterior.coords[:-1])


def in_size(size, left):
    sleeve = piece("Sleeve", grown(SLEEVE, GROWTH[size]), (left, 100), label="Cut 2", size=size)
    return sleeve + piece("Back", grown(HALF, GROWTH[size]), (left, 600), folds=["40,0 280,0"], size=size)


SHIRT = drawing(
    *(in_size(size, 500 * column) for column, size in enumerate(GROWTH)),
    piece("Pocket", POCKET, (100, 1200), label="Cut 1, cut 1 lining"),
)


@cache
def marker(order, **cloth):
    sizes = {size: order.count(size) for size in order}
    return run(SHIRT, width=800, sizes=sizes, **cloth).svg


def swapped(svg, typed):
    return job.run(svg, Options(mode="update", iterations=1, threads=1), [typed_swaps([typed])])


def garments(svg):
    seen = (each.attributes for cloth in judge.read(svg).values() for each in cloth.pieces)
    return sorted((each["data-marker-piece"], each["data-marker-size"], each["data-marker-garment"]) for each in seen)


@pytest.mark.parametrize(
    "cloth",
    [{}, {"spread": "folded"}, {"spread": "face-to-face"}, {"allowance": 10}, {"same_way": True}],
    ids=str,
)
def test_each_piece_of_the_new_size_lies_where_the_old_one_lay(cloth):
    before, direct = marker("SMM", **cloth), marker("SLL", **cloth)
    after = swapped(before, "m=l").svg
    assert (cut_out(after), garments(after)) == (cut_out(direct), garments(direct))
    assert farthest_move(before, after) < 120
    assert is_ready_to_cut(after)
    assert cut_out(run(after).svg) == cut_out(direct)


@pytest.mark.parametrize(
    "cloth", [{"spread": "refolded"}, {"bed": 900}, {"repeat_length": 40, "accept": True}], ids=str
)
def test_a_size_is_swapped_on_refolded_cloth_on_a_bed_and_on_stripes(cloth):
    after = swapped(marker("SM", **cloth), "M=L").svg
    assert {size for _, size, _ in garments(after)} == {"S", "L"}
    assert is_ready_to_cut(after)


@pytest.mark.parametrize(("typed", "order"), [("M=S", "SSS"), ("S=M,M=S", "SSM"), ("S=M; M=L", "MLL"), ("M=M", "SMM")])
def test_swaps_are_made_at_once_and_garments_are_numbered_on(typed, order):
    after = swapped(marker("SMM"), typed).svg
    assert (cut_out(after), garments(after)) == (cut_out(marker(order)), garments(marker(order)))
    assert is_ready_to_cut(after)


def test_a_smaller_size_shortens_the_marker_and_a_pin_stays():
    after = judge.read(swapped(edited(marker("LL"), "Pocket", pinned="true"), "L=S").svg)["fabric"]
    before = judge.read(marker("LL"))["fabric"]
    assert after.length < before.length
    (pin,) = (each for each in after.pieces if "data-marker-pinned" in each.attributes)
    assert pin.outline.centroid.distance(before.named("Pocket")[0].outline.centroid) < 0.01


def test_the_command_names_what_came_and_went_and_takes_one_pattern_by_name(command):
    Path("shirt.svg").write_bytes(SHIRT)
    Path("apron.svg").write_bytes(graded({"M": 300, "L": 320}, width=200))
    command("nest shirt.svg apron.svg --width 80cm --size M -o m.svg")
    report = json.loads(command("update m.svg --swap-size apron:M=L -o one.svg --json").stdout)
    assert [(each["name"], each["size"]) for each in report["came"]] == [("apron: Panel", "L")]
    assert {size for name, size, _ in garments(Path("one.svg").read_bytes()) if "apron" not in name} == {"M"}
    command("update m.svg --swap-size M=L -o both.svg")
    assert {size for _, size, _ in garments(Path("both.svg").read_bytes())} == {"L"}
    command("check both.svg --strict")


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("L=S", 'no garment of size "L" to swap. It has "S" and "M"'),
        ("M=XL", 'no size "XL". It has "S", "M" and "L"'),
        ("M", "Write the old and the new like M=L"),
        ("M=L,M=S", '"M" is swapped twice'),
        ("hat:M=L", 'no pattern "hat"'),
    ],
)
def test_a_swap_that_cannot_be_made_is_refused(command, typed, cause):
    Path("m.svg").write_bytes(marker("SMM"))
    assert cause in command(f"update m.svg --swap-size {typed} -o new.svg", exits=2).stderr
    assert not Path("new.svg").exists()
