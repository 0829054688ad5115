"""Orders as people type them, and as spreadsheets save them."""

import pytest

from marker_compact.job.planning.quantities import parse_quantities, read_quantities
from marker_compact.job.planning.typed import parse_prices, parse_width_lists
from marker_core import MarkerError

SIZES = ["S", "M", "L"]
ORDER = {"S": 40, "M": 1290, "L": 80}


@pytest.mark.parametrize(
    "table",
    [
        "S,40\nM,1290\nL,80",
        "S,M,L\r\n40,1290,80\r\n",
        "sep=;\nSIZE;QTY\ns;40,0\nm;1.290\nl;80\n;;\nTotal;1410\n",
        "Spring order\nOrder no.,4711\n\nSize\tS\tM\tL\tTotal\nQuantity\t40\t1 290\t80\t1410\n",
        'Order,4711\nDate,2026-03-01\n\nSize,Price,Quantity\nSize S,12,40\nSize M,12,"1,290"\nSize L,13,80 pcs\n',
        "Order 4711,,,\n,,,\n,L,M,S\n,80,1290,40\n",
        "Style,Colour,S,M,L,Total\nAnna,Café,40,1290,80,1410\nTotal,,40,1290,80,1410\n",
        "| Größe | Menge |\n|---|---|\n| S | 4.0E+01 |\n| M | 1290 |\n| L | 80 |\n",
        "Quantity,Size\n40,S\n1290,M\n80,L\n0,XL\n",
        "Size,Qty,Notes\n,(pcs),-\nS,40,rush\nM,1290,café\nL,80,\n",
        "S 40\nM 1290\nL 80\n",
        ",Colour,Size,Qty,Unit price,Notes\n0,Navy,S,40,12.50,rush\n1,navy,M,1290,13,\n2,,L,80,14,sample\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_an_order_is_read_however_it_was_saved(table, encoding):
    read = read_quantities(table.encode(encoding), SIZES)
    assert (read.garments, read.warnings) == (ORDER, [])


@pytest.mark.parametrize("table", ["Size,Qty\n36,38\n38,40\n", "Size,36,38\nQty,38,40\n", "36,38,40\n38,40,0\n"])
def test_quantities_that_look_like_sizes_stay_quantities(table):
    assert read_quantities(table.encode(), ["36", "38", "40"]).garments == {"36": 38, "38": 40}


def test_a_size_that_is_left_blank_is_named():
    read = read_quantities(b"S,10\nM,\n", SIZES)
    assert read.garments == {"S": 10}
    assert '"M" blank' in read.warnings[0]


@pytest.mark.parametrize(
    ("table", "named"),
    [
        ("Colour,S,M,L\nNavy,40,90,80\nRed No. 7,10,20,30", '"Navy" and "Red No. 7"'),
        ("Colour,Size,Qty\nNavy,S,20\nNavy,M,60\nGrey,S,10\nGrey,M,40", '"Navy" and "Grey"'),
        ("Farbe;Größe;Menge\nBlau;S;20\n;M;60\nGrau;L;10", '"Blau" and "Grau"'),
        (",S,M\nNavy,1,2\nTotal Eclipse,1,2", '"Navy" and "Total Eclipse"'),
        ("Navy,S,20\nGrey,M,40", '"Navy" and "Grey"'),
        ("Colour,Size,Qty\n410,S,20\n520,M,40", '"Colour" and "Qty"'),
        (",S,M,Total\nRed,1,2,3\nBlue,3,4,7\nTotal,4,6,10", '"Red" and "Blue"'),
        ("Size,Red,Blue,Quantity\nS,1,2,3\nM,3,4,7", '"Red", "Blue" and "Quantity"'),
        ("Size,Navy qty,Date Brown\nS,1,2\nM,3,4", '"Navy qty" and "Date Brown"'),
        ("Navy\nS,10\nM,5\nGrey\nS,20", 'size "S" again in row 5'),
        ("Navy,,\nS,M,L\n1,2,3\nGrey,,\nS,M,L\n4,5,6", "2 numbers for a size"),
        ("S,10\nM,5\nTotal,25", "total is 25"),
        ("S,10\nM,5\nXL,about 7\n", '"XL" in row 3'),
    ],
)
def test_no_row_of_an_order_is_dropped_or_merged(table, named):
    with pytest.raises(MarkerError, match=named):
        read_quantities(table.encode(), SIZES)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (b"XS,5\nS,10\nM,5", '"XS" in row 1'),
        (b"S,M,XL\n1,2,3", '"XL" in column 3'),
        (b"S,10\nM,2.5", '"2.5" for the size "M"'),
        (b"S,10\nM,-3", '"-3" for the size "M"'),
        (b"S,10\nM,5\n,7", "no size"),
        (b"S;2.000\nM;3.000", "two ways"),
        (b",S,M\nRed,1,2\nBlue,3,4", '"Red" and "Blue"'),
        (b"S,0\nM,0", "no garment"),
        (b"S,99999999\nM,1", "limit"),
        (b"PK\x03\x04", "workbook"),
        (b"", "none of the pattern's sizes"),
        pytest.param(b"S,1\n" * 300_000, "longer than", id="long"),
        pytest.param(b"S" + b"," * 1000 + b"\n" * 1000, "cells", id="wide"),
    ],
)
def test_an_order_that_is_not_clear_is_refused_with_its_cause(table, cause):
    with pytest.raises(MarkerError, match=cause):
        read_quantities(table, SIZES)


def test_an_order_may_be_typed():
    assert parse_quantities("l=80, S=40,M=1,290", SIZES).garments == ORDER
    assert parse_quantities("36=100,38=200,104=5", ["36", "38", "104"]).garments == {"36": 100, "38": 200, "104": 5}
    assert parse_quantities("200", [None]).garments == {None: 200}
    with pytest.raises(MarkerError, match="S=40"):
        parse_quantities("200", SIZES)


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
