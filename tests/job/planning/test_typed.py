"""Orders, widths and prices as people type them."""

import pytest

from marker_compact.job.planning.quantities import parse_quantities, typed_grid
from marker_compact.job.planning.typed import parse_prices, parse_speed, parse_width_lists
from marker_core import MarkerError

SIZES = ["S", "M", "L"]


def test_an_order_may_be_typed():
    assert parse_quantities("l=80, S=40,M=1,290", SIZES).garments == {"": {"S": 40, "M": 1290, "L": 80}}
    assert parse_quantities("36=100,38=200,104=5", ["36", "38", "104"]).garments[""] == {"36": 100, "38": 200, "104": 5}
    assert parse_quantities("200", [None]).garments == {"": {None: 200}}
    with pytest.raises(MarkerError, match="S=40"):
        parse_quantities("200", SIZES)


def test_a_grid_has_a_row_for_each_colour_and_its_empty_rows_do_not_count():
    rows = [(" Navy", {"S": "1 200", "M": ""}), ("", {"S": " "}), ("Grey", {}), ("Red", {"M": "5"})]
    assert typed_grid(rows, SIZES).garments == {"Navy": {"S": 1200}, "Red": {"M": 5}}
    assert typed_grid([("Navy", {"S": "0"})], SIZES) is None


@pytest.mark.parametrize(
    ("second", "cause"),
    [(("", {"S": "1"}), "no colour"), (("navy", {"M": "1"}), "two rows"), (("Red", {"M": "2.5"}), "size M in Red")],
)
def test_a_grid_that_is_not_clear_is_refused(second, cause):
    with pytest.raises(MarkerError, match=cause):
        typed_grid([("Navy", {"S": "4"}), second], SIZES)


def test_a_knife_s_speed_is_a_length_in_a_minute():
    assert [parse_speed(text) for text in ("6m", "6 m/min", "10 yd per minute")] == [6000, 6000, 9144]
    with pytest.raises(MarkerError, match="with its unit"):
        parse_speed("6")


@pytest.mark.parametrize(
    ("text", "widths", "unit"),
    [
        ("115cm,150cm", {"": [1150, 1500]}, "cm"),
        ("1150,1500", {"": [1150, 1500]}, "mm"),
        ("45,60in", {"": [1143, 1524]}, "in"),
        ("1,15m, 1,5m", {"": [1150, 1500]}, "m"),
        ("112,5cm,140cm,lining=90cm,110cm", {"": [1125, 1400], "lining": [900, 1100]}, "cm"),
    ],
)
def test_widths_may_be_listed_with_decimal_commas(text, widths, unit):
    assert parse_width_lists([text]) == (widths, unit)


def test_a_price_is_of_a_metre_unless_it_says_a_yard():
    assert parse_prices(["12,50", "lining=9.1440/yd"]) == {"": 12.5, "lining": pytest.approx(10)}
    with pytest.raises(MarkerError, match="not a price"):
        parse_prices(["-3"])
