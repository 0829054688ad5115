import numpy as np
import pytest
from shapely import Polygon

from core.compaction.markers import CUP, FRAME, ONE_WAY, TRIANGLE, at, block, laid, random_outline, with_rules
from marker_core import Bolt, Orientation, Piece, compact, nest, rotate
from marker_core.budget import Budget
from marker_core.compaction import tighten
from marker_core.compaction.tighten import take_up
from marker_core.compaction.turns import best_turns

TWO_TRIANGLES = laid(Bolt(100), at(TRIANGLE, 0, 0), at(TRIANGLE, 200, 0))


def loose_marker(seed):
    rng = np.random.default_rng(seed)
    first = nest([Piece(f"{k}", random_outline(rng)) for k in range(9)], Bolt(400, 12), iterations=1, threads=1)
    return laid(Bolt(400, 2), *first.placements)


def test_a_triangle_turns_to_close_a_rectangle():
    assert rotate(TWO_TRIANGLES, iterations=20).length == pytest.approx(200, abs=0.01)


def test_one_way_nap_turns_no_piece():
    assert rotate(with_rules(TWO_TRIANGLES, orientations=ONE_WAY), iterations=20).length == pytest.approx(400, abs=0.01)


def test_a_piece_is_flipped_only_where_it_may_be():
    slant = Polygon([(0, 0), (100, 0), (150, 100), (50, 100)])
    pair = laid(Bolt(100), at(slant, 0, 0), at(slant, 150, 100, mirrored=True))
    ways = (Orientation(0), Orientation(0, True))
    assert compact(with_rules(pair, orientations=ways)).length == pytest.approx(300, abs=0.01)
    assert rotate(with_rules(pair, orientations=ways), iterations=20).length == pytest.approx(250, abs=0.01)


def test_one_garment_stays_one_way_while_another_turns_whole():
    assert rotate(with_rules(TWO_TRIANGLES, garment="a"), iterations=40).length == pytest.approx(400, abs=0.01)
    two = laid(Bolt(100), at(TRIANGLE, 0, 0, garment="a"), at(TRIANGLE, 200, 0, garment="b"))
    assert rotate(two, iterations=40).length == pytest.approx(200, abs=0.01)


def test_similar_pieces_swap_rows():
    rows = [block(0, 0, 200), block(200, 0, 200), block(0, 100, 150), block(150, 100, 150)]
    assert rotate(laid(Bolt(200), *rows), iterations=60).length == pytest.approx(350, abs=0.01)


def test_a_pressed_piece_moves_into_a_cut_out():
    marker = laid(Bolt(300, 2), at(FRAME, 0, 0), block(302, 0, 190, 190))
    assert rotate(marker, iterations=20).length == pytest.approx(300, abs=0.01)


def test_a_pressed_piece_moves_into_a_pocket_that_it_could_not_slide_into():
    flask = CUP.union(Polygon([(190, 50), (200, 50), (200, 90), (190, 90)]))
    marker = laid(Bolt(200, 2), at(flask, 0, 0, orientations=ONE_WAY), block(202, 0, 90, 90))
    assert rotate(marker, iterations=20).length == pytest.approx(200, abs=0.01)


def test_each_report_is_shorter_than_the_last_and_a_seed_repeats():
    marker, lengths = loose_marker(0), []
    turned = rotate(marker, iterations=60, seed=3, on_progress=lambda better: lengths.append(better.length))
    assert lengths == sorted(set(lengths), reverse=True)
    assert turned.length == pytest.approx(lengths[-1]) and turned.length < compact(marker).length
    assert turned == rotate(marker, iterations=60, seed=3)


@pytest.mark.parametrize("seed", range(3))
def test_the_mip_with_no_free_piece_has_the_optimum_of_the_array_lp(seed):
    compactor, problem, layout = take_up(loose_marker(seed))
    step = compactor.solve(problem, layout, compactor.regions(problem, layout, 25.0), 25.0, Budget())
    stated = best_turns(compactor, problem, layout, {}, 25.0, Budget())
    assert problem.length(stated) == pytest.approx(problem.length(step.layout), abs=1e-6)
    assert problem.length(stated) < problem.length(layout) - 1


def test_the_mip_turns_two_neighbours_of_which_neither_gains_alone():
    lean = Polygon([(0, 0), (100, 0), (120, 100), (20, 100)])
    ways = (Orientation(0), Orientation(0, True))
    wall = at(lean, 0, 0, pin=True), at(lean, 360, 0, orientations=ONE_WAY)
    odd = (at(lean, x, 100, mirrored=True, orientations=ways) for x in (120, 220))
    compactor, problem, layout = take_up(compact(laid(Bolt(100), *wall, *odd)))
    upright = {item: [problem.first[item]] for item in (2, 3)}
    alone = best_turns(compactor, problem, layout, {2: upright[2]}, 45.0, Budget())
    together = best_turns(compactor, problem, layout, upright, 45.0, Budget())
    assert problem.length(alone) == pytest.approx(460, abs=0.01)
    assert problem.length(together) == pytest.approx(420, abs=0.01)


def test_a_count_of_changes_also_limits_the_starts_on_a_narrower_bolt(monkeypatch):
    starts, real = [], tighten.tighten
    monkeypatch.setattr(tighten, "tighten", lambda *arguments: starts.append(1) or real(*arguments))
    too_wide = laid(Bolt(250), *(block(x, y) for x in (0, 100) for y in (0, 100, 200)))
    assert rotate(too_wide, iterations=1).length == pytest.approx(300, abs=0.01)
    assert len(starts) <= 4


def test_a_count_below_one_tries_no_change_and_still_fits_a_narrower_bolt():
    too_wide = laid(Bolt(250), *(block(x, y) for x in (0, 100) for y in (0, 100, 200)))
    assert rotate(too_wide, iterations=-1) == rotate(too_wide, iterations=0)
