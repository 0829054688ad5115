import pytest

from job.drawings import drawing, run
from marker_compact import job
from order.patterns import panel

TILES = drawing(panel(200, 100, quantity=3))


def sheet(length, width):
    return drawing(f'<rect width="{length}" height="{width}" fill="none" stroke="#000"/>')


def pieces_on_remnants(outcome):
    return {each["name"]: each["pieces"] for each in outcome.report.as_json()["markers"][0]["remnants"]}


def test_remnants_are_added_replaced_by_name_and_taken_away():
    two = job.with_remnants(job.with_remnants(TILES, sheet(210, 110), "small"), sheet(210, 210), "large")
    first = run(two)
    assert pieces_on_remnants(first) == {"small": 1, "large": 2}
    larger = job.with_remnants(first.svg, sheet(210, 320), "large")
    assert run(larger, "check").report.complete
    second = run(larger)
    assert pieces_on_remnants(second) == {"small": 0, "large": 3}
    on_a_bolt = run(job.without_remnants(second.svg), width=100)
    assert (pieces_on_remnants(on_a_bolt), on_a_bolt.report.markers[0].marker.length) == ({}, pytest.approx(604))
