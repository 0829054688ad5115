"""What holds in all modes, on random mixes of the rules."""

import math
import threading
from itertools import combinations

import pytest
from shapely import Point

from core.compaction.markers import AMPLE, awkward_marker, block, laid, random_marker
from marker_core import Bolt, check, compact, exact, nest, rotate, separate, slide
from marker_core.geometry import shapes

HAIR = 0.011


def assert_rules_kept(marker, pieces):
    """The rules, stated a second time and apart from the verifier."""
    bolt, facings = marker.bolt, {}
    assert marker.pieces == pieces
    assert not check(marker)
    for placement in marker.placements:
        piece, pose, outline = placement.piece, placement.pose, placement.outline
        left, top, _, bottom = outline.bounds
        assert left > -HAIR and top > (0 if bolt.folded else bolt.margin) - HAIR
        assert bottom < bolt.width - bolt.margin + HAIR
        assert not any(outline.intersects(flaw.buffer(-HAIR)) for flaw in bolt.flaws)
        if piece.pinned:
            assert pose == piece.pinned
            continue
        (way,) = (
            way
            for way in piece.orientations
            if way.mirrored == pose.orientation.mirrored
            and abs(way.angle - pose.orientation.angle) <= piece.tilt + 1e-6
        )
        if piece.garment:
            assert facings.setdefault(piece.garment, way.angle) == way.angle
        if piece.on_fold:
            assert abs(pose.y) < HAIR and pose.orientation.angle % 180 == 0
        if piece.match:
            point = pose.apply(Point(piece.match))
            assert not bolt.repeat_length or abs(math.remainder(point.x, bolt.repeat_length)) < HAIR
            assert not bolt.repeat_width or piece.on_fold or abs(math.remainder(point.y, bolt.repeat_width)) < HAIR
    for a, b in combinations((placement.outline for placement in marker.placements), 2):
        assert not a.buffer(-HAIR).intersects(b)
        assert a.distance(b) > bolt.gap - HAIR or (bolt.common_line and a.distance(b) < HAIR)


@pytest.mark.parametrize("seed", range(12))
def test_every_rule_holds_in_every_mode_and_none_lengthens_a_legal_marker(seed, capfd):
    rough, reports = random_marker(seed), []
    legal = separate(rough, time_limit=AMPLE, on_progress=reports.append)
    improved = [
        compact(legal, time_limit=AMPLE, on_progress=reports.append),
        rotate(legal, iterations=8, seed=seed, on_progress=reports.append),
        nest(legal.pieces, legal.bolt, start=legal, iterations=2, threads=1, on_progress=reports.append),
        slide(legal, 3, 45 * seed),
        slide(legal, 3, 45 * seed, push=True),
    ]
    for marker in (legal, compact(rough, time_limit=AMPLE), *improved, *reports):
        assert_rules_kept(marker, rough.pieces)
    assert all(marker.length <= legal.length + HAIR for marker in improved)
    assert capfd.readouterr() == ("", "")


JOBS = {
    "nest": lambda rough, seed, heard: nest(rough.pieces, rough.bolt, iterations=4, threads=1, on_progress=heard),
    "compact": lambda rough, seed, heard: compact(rough, time_limit=AMPLE, on_progress=heard),
    "rotate": lambda rough, seed, heard: rotate(rough, iterations=3, seed=seed, on_progress=heard),
    "separate": lambda rough, seed, heard: separate(rough, time_limit=AMPLE, on_progress=heard),
    "push": lambda rough, seed, heard: slide(rough, len(rough.placements) - 1, 45 * seed, push=True),
}


@pytest.mark.parametrize("mode", JOBS)
@pytest.mark.parametrize("seed", range(16))
def test_awkward_pieces_on_an_endless_bolt_always_make_a_legal_marker(mode, seed):
    rough, heard = awkward_marker([seed, list(JOBS).index(mode)]), []
    for marker in (JOBS[mode](rough, seed, heard.append), *heard):
        assert_rules_kept(marker, rough.pieces)


def test_a_marker_that_the_fast_geometry_gets_wrong_is_neither_reported_nor_returned(monkeypatch):
    monkeypatch.setattr(shapes, "grow", lambda outline, distance, tolerance: outline)
    loose, heard = laid(Bolt(100, 5), block(0, 0), block(300, 0)), []
    assert compact(loose, on_progress=heard.append) == loose
    assert heard == []


@pytest.mark.parametrize("seed", range(20, 30))
def test_every_rule_holds_in_a_proof(seed, capfd):
    rough = random_marker(seed, 3)
    marker = exact(rough, time_limit=AMPLE)
    assert_rules_kept(marker, rough.pieces)
    searched = nest(rough.pieces, rough.bolt, iterations=12, seed=seed, threads=1)
    assert marker.lower_bound <= searched.length + HAIR
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("mode", [compact, rotate, separate, exact])
@pytest.mark.parametrize("seed", range(4))
def test_a_mode_that_is_stopped_at_once_still_gives_a_legal_marker(mode, seed):
    rough, stop = random_marker(seed), threading.Event()
    stop.set()
    assert_rules_kept(mode(rough, stop=stop), rough.pieces)
