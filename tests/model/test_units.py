"""Lengths and lists as people type them."""

import pytest

from marker_compact.model.units import parse_length, unit_of
from marker_compact.settings.parsers import parse_rotations, parse_sizes
from marker_compact.settings.table import options_from_flags
from marker_core import MarkerError


@pytest.mark.parametrize(
    ("text", "mm"),
    {
        "150": 150, "150cm": 1500, " 150 CM ": 1500, "1,5m": 1500, "1.5 m": 1500, ".5cm": 5, '60"': 1524,
        "60 inches": 1524, "1/8in": 3.175, "1 1/2in": 38.1, '1½"': 38.1, "2yd": 1828.8, "-1/4in": -6.35, "1,500m": 1500,
    }.items(),
)  # fmt: skip
def test_a_length_is_read_in_any_unit(text, mm):
    assert parse_length(text) == pytest.approx(mm)


@pytest.mark.parametrize(
    ("text", "inches"),
    {
        '58/60"': 58, "60''": 60, "45 in.": 45, "1 1/2 in": 1.5, "1-1/2”": 1.5, "44/45 inch": 44, '58"/60"': 58,
        "58 – 60 in": 58, '62/64"': 62, '60/58"': 58, "60’’": 60, "60″": 60, '54" wide': 54, "58 to 60 inches": 58,
        '15/16"': 15 / 16, '31/32"': 31 / 32, '3/4"': 0.75, '155cm (60")': 60, "６０in": 60, "1 1 / 2 in": 1.5,
    }.items(),
)  # fmt: skip
def test_inches_are_read_as_shops_write_them_and_a_range_is_its_narrower_end(text, inches):
    assert (parse_length(text), unit_of(text)) == (pytest.approx(25.4 * inches), "in")


@pytest.mark.parametrize(
    "text", ["1,5 m", "150/160 cm", "1,50-1,55m", "1 500 mm", "1.5 metres", "150\u00a0см", "150cm."]
)
def test_a_metre_and_a_half_is_read_however_it_is_typed(text):
    assert parse_length(text) == 1500


def test_a_bare_fraction_beside_a_width_in_inches_is_refused_with_the_cause():
    with pytest.raises(MarkerError, match=r'width is in inches.*"1/4 in" or "1/4 mm"'):
        parse_length("1/4", beside="in")
    assert parse_length("1/4", beside="cm") == 0.25
    assert parse_length('1/4"', beside="in") == parse_length("1/4", "in", beside="in") == 6.35
    assert parse_length("2", beside="in") == 2


@pytest.mark.parametrize(
    "text", ["", "cm", "5'", "10-150cm", "1/0in", "inf", "1e9", "12 feet", "1.2.3", "1,500", "9" * 400]
)
def test_what_is_no_clear_length_is_refused(text):
    with pytest.raises(MarkerError):
        parse_length(text)


def test_lists_are_read_with_their_decimal_commas():
    asked = options_from_flags({"width": "1,5m, lining=110cm; hair canvas=90cm", "rotations": "0,180,lining=0,90"})
    assert (asked.width, asked.unit, asked.rotations) == (1500, "m", (0, 180))
    assert asked.by_material == {"lining": {"width": 1100, "rotations": (0, 90)}, "hair canvas": {"width": 900}}
    assert parse_sizes(["S=2, M", "S"]) == {"S": 3, "M": 1}
    assert parse_rotations("0, -180°, 180") == (0, 180)
