import numpy as np
import pytest
import shapely
from shapely import Point, Polygon, box

from marker_core import Orientation, Pose
from marker_core.geometry.nfp import no_fit_polygon
from marker_core.geometry.outlines import grow


def triangles(polygon):
    return [np.array(t.exterior.coords[:3]) for t in shapely.constrained_delaunay_triangles(polygon).geoms]


def reference(fixed, moving):
    """The union of the convex sums of all pairs of triangles."""
    sums = [(a[:, None] - b).reshape(-1, 2) for a in triangles(fixed) for b in triangles(moving)]
    return shapely.union_all(shapely.convex_hull(shapely.multipoints(np.array(sums))), grid_size=1e-7)


def star(rng):
    """A star on a coarse grid, so that edges are often parallel and points collinear."""
    while True:
        count = rng.integers(3, 12)
        angles, radii = np.sort(rng.uniform(0, 2 * np.pi, count)), rng.uniform(1, 6, count)
        polygon = Polygon(10 * np.round(np.c_[radii * np.cos(angles), radii * np.sin(angles)]))
        if polygon.is_valid and polygon.area > 0:
            return polygon


def blocks(rng):
    """Squares stuck together: slots, pockets and cut-outs, in which others fit exactly."""
    side = rng.integers(1, 7)
    cells = [box(x, y, x + 1, y + 1) for x in range(side) for y in range(side) if rng.random() < 0.65]
    largest = max(shapely.get_parts(shapely.union_all(cells or [box(0, 0, 1, 1)])), key=lambda part: part.area)
    return shapely.transform(largest, lambda points: 10 * points)


def blob(rng):
    return grow(star(rng), rng.uniform(1, 5), 0.3)


def random_pair(seed):
    rng = np.random.default_rng(seed)
    fixed, moving = (rng.choice([star, star, blocks, blocks, blob])(rng) for _ in range(2))
    if rng.random() < 0.2:
        moving = fixed
    common = rng.choice([0, 0, 45, rng.uniform(0, 360)])
    relative = rng.choice([0, 90, 180, 180, 45, rng.uniform(0, 360)])
    return (
        Pose(0, 0, Orientation(common)).apply(fixed),
        Pose(0, 0, Orientation(common + relative, rng.random() < 0.5)).apply(moving),
    )


@pytest.mark.parametrize("batch", range(4))
def test_nfp_is_the_minkowski_sum(batch):
    for seed in range(60 * batch, 60 * batch + 60):
        fixed, moving = random_pair(seed)
        ours, theirs = no_fit_polygon(fixed, moving), reference(fixed, moving)
        assert shapely.symmetric_difference(ours, theirs, grid_size=1e-7).area < 2e-4 * theirs.length, seed


def test_repeated_and_collinear_points_change_nothing():
    messy = Polygon([(0, 0), (0, 0), (5, 0), (10, 0), (10, 4), (10, 4), (10, 10), (0, 10), (0, 3)])
    assert no_fit_polygon(messy, messy).hausdorff_distance(box(-10, -10, 10, 10)) < 1e-4


def test_a_peg_slides_into_a_slot_of_its_own_width():
    nfp = no_fit_polygon(box(0, 0, 30, 30) - box(10, 10, 20, 30), box(0, 0, 10, 10))
    assert not nfp.contains(Point(10, 15))
    assert nfp.contains(Point(10.001, 15))


def test_a_square_fits_a_cut_out_of_its_own_size():
    nfp = no_fit_polygon(box(0, 0, 30, 30) - box(10, 10, 20, 20), box(0, 0, 10, 10))
    assert not nfp.contains(Point(10, 10))
    assert nfp.contains(Point(10, 10.001))


def test_a_pocket_with_a_narrow_mouth_is_a_hole():
    pocket = box(0, 0, 50, 50) - box(10, 10, 40, 40) - box(22, 40, 28, 50)
    (hole,) = no_fit_polygon(pocket, box(0, 0, 10, 10)).interiors
    assert Polygon(hole).area == pytest.approx(400, abs=0.01)


@pytest.mark.parametrize("distance", [0, 1, 5])
@pytest.mark.parametrize("tolerance", [0.04, 1.5])
def test_growing_errs_outward_and_within_its_tolerance(distance, tolerance):
    for seed in range(15):
        outline = star(np.random.default_rng(seed)).buffer(8, quad_segs=30).buffer(-4, quad_segs=30)
        grown, exact = grow(outline, distance, tolerance), outline.buffer(distance, quad_segs=200)
        assert grown.buffer(0.002).contains(exact)
        assert exact.buffer(tolerance + 0.01).contains(grown.buffer(-tolerance / 2))
        assert grown.area - exact.area < tolerance * exact.length
