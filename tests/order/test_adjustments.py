"""Seeded patterns through allowance, shrinkage, spreads and remnants, judged from the written SVG alone."""

import numpy as np
import pytest
import shapely
from shapely import affinity

from job import judge
from job.drawings import drawing, piece, run, with_remnants
from order.patterns import cut_lines, shapes
from order.shapes import blob, in_a_row, points_of

SEEDS = range(4)
WIDTH = 700


def outlines_of(dice, count=3):
    return in_a_row([blob(dice, dice.uniform(80, 140), roughness=0.3) for _ in range(count)])


def drawn(name, outline, degrees=0, **rules):
    """With its grain at `degrees` on the page."""
    middle = outline.centroid
    grain = affinity.rotate(shapely.LineString([(middle.x - 20, middle.y), (middle.x + 20, middle.y)]), degrees)
    return piece(name, points_of(outline), grain=" ".join(f"{x},{y}" for x, y in grain.coords), **rules)


def unlike(one, other):
    """How far apart two outlines are, once their middles meet."""
    shift = np.subtract(one.centroid.coords[0], other.centroid.coords[0])
    return one.hausdorff_distance(affinity.translate(other, *shift))


def cut_from(svg):
    cloth = judge.read(svg)["fabric"]
    cloth.assert_legal()
    return {each.name: each.outline for each in cloth.pieces}


@pytest.mark.parametrize("seed", SEEDS)
def test_pieces_shrink_back_to_their_size_however_often_they_are_run_and_it_can_be_taken_off(seed):
    dice = np.random.default_rng(seed)
    outlines, grains = outlines_of(dice), dice.uniform(0, 360, 3)
    along, across = dice.uniform(1, 12, 2)
    source = drawing(*(drawn(f"P{n}", each, grains[n]) for n, each in enumerate(outlines)))
    first = run(source, width=WIDTH, rotations=(0.0,), shrink_length=along, shrink_width=across).svg
    again = run(run(first, "compact").svg, shrink_length=along).svg
    taken_off = run(again, shrink_length=0.0, shrink_width=0.0).svg
    washed = (1 - along / 100, 1 - across / 100)
    for svg, factors in ((first, washed), (again, washed), (taken_off, (1, 1))):
        laid = cut_from(svg)
        for n, outline in enumerate(outlines):
            on_grain = [affinity.rotate(outline, turn - grains[n]) for turn in (0, 180)]
            assert min(unlike(affinity.scale(laid[f"P{n}"], *factors), each) for each in on_grain) < 0.05


@pytest.mark.parametrize("seed", SEEDS)
def test_an_allowance_is_added_once_and_can_be_changed_and_taken_off(seed):
    dice = np.random.default_rng(seed)
    outlines, (one, other) = outlines_of(dice), dice.uniform(5, 20, 2)
    svg = drawing(*(drawn(f"P{n}", each) for n, each in enumerate(outlines)))
    for given, expected in ((one, one), (None, one), (one, one), (other, other), (0.0, 0)):
        svg = run(svg, width=WIDTH, rotations=(0.0,), allowance=given).svg
        laid = cut_from(svg)
        for n, outline in enumerate(outlines):
            assert unlike(laid[f"P{n}"], outline.buffer(expected, join_style="mitre")) < 0.1


@pytest.mark.parametrize("spread", ["open", "folded", "tubular", "face-to-face"])
@pytest.mark.parametrize("seed", SEEDS[:2])
def test_the_plies_give_every_left_and_right_that_is_wanted_and_no_placement_is_idle(seed, spread):
    dice = np.random.default_rng(seed)
    outlines, garments = outlines_of(dice), int(dice.integers(1, 4))
    cuts = [(2, True), (1, False), (4, True)]
    source = drawing(
        *(drawn(f"P{n}", outlines[n], quantity=count, pair=str(pair).lower()) for n, (count, pair) in enumerate(cuts))
    )
    outcome = run(source, width=WIDTH, rotations=(0.0,), spread=spread, copies=garments)
    assert outcome.report.complete
    cloth = judge.read(outcome.svg)["fabric"]
    cloth.assert_legal(span=(0, WIDTH / 2 if spread == "folded" else WIDTH))
    for n, (count, pair) in enumerate(cuts):
        laid = [each.outline for each in cloth.named(f"P{n}")]
        if spread != "open":
            laid += [affinity.scale(each, 1, -1) for each in laid]
        hands = [outlines[n], affinity.scale(outlines[n], 1, -1)]
        as_drawn, mirrored = (sum(unlike(each, hand) < 0.05 for each in laid) for hand in hands)
        wanted = garments * count // (2 if pair else 1)
        assert (as_drawn, mirrored) == (wanted, wanted if pair or spread != "open" else 0)


@pytest.mark.parametrize("seed", SEEDS)
def test_pieces_lie_at_true_size_within_the_remnants_and_clear_of_their_holes(seed):
    dice = np.random.default_rng(seed)
    outlines = outlines_of(dice)
    hides = in_a_row([blob(dice, 420, roughness=0.25) for _ in range(2)])
    holes = [each.centroid.buffer(30, quad_segs=2) for each in hides]
    paths = (
        f'<path d="M{points_of(a)}Z M{points_of(b)}Z" fill-rule="evenodd"/>' for a, b in zip(hides, holes, strict=True)
    )
    source = drawing(*(drawn(f"P{n}", each, quantity=2, pair="false") for n, each in enumerate(outlines)))
    svg = run(with_remnants(source, drawing(*paths), "hides")).svg
    cloth, laid = shapes(svg, "cloth"), cut_lines(svg)
    sound = sorted(a.area - b.area for a, b in zip(hides, holes, strict=True))
    assert sorted(each.area for each in cloth) == pytest.approx(sound, rel=1e-4)
    assert sorted(each.area for each in laid) == pytest.approx(sorted(2 * [each.area for each in outlines]), rel=1e-4)
    assert all(any(hide.buffer(0.02).contains(each) for hide in cloth) for each in laid)
    assert min(a.distance(b) for n, a in enumerate(laid) for b in laid[:n]) > 1.98
