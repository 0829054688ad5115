import pytest

from job.drawings import drawing, run, with_edit, with_remnants
from marker_compact import edits
from order.patterns import panel

TILES = drawing(panel(200, 100, quantity=3))


def sheet(length, width):
    return drawing(f'<rect width="{length}" height="{width}" fill="none" stroke="#000"/>')


def pieces_on_remnants(outcome):
    return {each["name"]: each["pieces"] for each in outcome.report.as_json()["markers"][0]["remnants"]}


def without(source, *names):
    def removal(project):
        ids = (each.id for each in project.cloth("fabric").remnants if each.name in names)
        return edits.RemoveRemnants("fabric", frozenset(ids))

    return with_edit(source, removal)


def test_remnants_are_added_and_taken_away_singly_and_the_bolt_comes_back_as_wide_as_it_was():
    on_a_bolt = run(TILES, width=100).svg
    first = run(with_remnants(with_remnants(on_a_bolt, sheet(210, 110), "small"), sheet(210, 210), "large"))
    assert pieces_on_remnants(first) == {"small": 1, "large": 2}
    second = run(with_remnants(first.svg, sheet(210, 320), "large"))
    assert pieces_on_remnants(second) == {"small": 0, "large": 0, "large 2": 3}
    assert pieces_on_remnants(run(without(second.svg, "small"))) == {"large": 0, "large 2": 3}
    again = run(without(second.svg, "small", "large", "large 2"))
    assert (pieces_on_remnants(again), again.report.markers[0].marker.length) == ({}, pytest.approx(604))


def test_only_the_remnant_that_is_used_counts_towards_the_length():
    source = TILES
    for name, cloth in {"a": sheet(500, 50), "b": sheet(500, 60), "c": sheet(260, 320)}.items():
        source = with_remnants(source, cloth, name)
    (marker,) = run(source).report.as_json()["markers"]
    assert [each["pieces"] for each in marker["remnants"]] == [0, 0, 3]
    assert 199 < marker["length_mm"] <= 260
