"""Orders and lists of rolls, as spreadsheets save them."""

import csv
import io
import zipfile

import openpyxl
import pytest

from marker_compact.job.planning.tables.orders import read_order
from marker_compact.job.planning.tables.rolls import read_rolls
from marker_compact.model.planned import Roll
from marker_core import MarkerError

SIZES = ["S", "M", "L"]
ORDER = {"S": 40, "M": 1290, "L": 80}
COLOURS = {"Navy": {"S": 40, "M": 90}, "Red No. 7": {"S": 10, "M": 20, "L": 5}}
GRID = "Colour,S,M,L\nNavy,40,90,0\nRed No. 7,10,20,5\n"
ROLLS = "Roll,Width (cm),Length (m),Colour,Shade\nA1,148,45.5,Navy,B\nA2,150,100,Red,\n"


def workbook(**sheets):
    """Of CSV texts. A sheet whose name starts with an underscore is hidden."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name.startswith("_") else "visible"
        for row in csv.reader(text.splitlines()):
            sheet.append([float(cell) if cell.replace(".", "").isdecimal() else cell or None for cell in row])
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    "table",
    [
        "S,40\nM,1290\nL,80",
        "S,M,L\r\n40,1290,80\r\n",
        "sep=;\nSIZE;QTY\ns;40,0\nm;1.290\nl;80\n;;\nTotal;1410\n",
        "Spring order\nOrder no.,4711\n\nSize\tS\tM\tL\tTotal\nQuantity\t40\t1 290\t80\t1410\n",
        'Order,4711\nDate,2026-03-01\n\nSize,Price,Quantity\nSize S,12,40\nSize M,12,"1,290"\nSize L,13,80 pcs\n',
        "Order 4711,,,\n,,,\n,L,M,S\n,80,1290,40\n",
        "| Größe | Menge |\n|---|---|\n| S | 4.0E+01 |\n| M | 1290 |\n| L | 80 |\n",
        "Quantity,Size\n40,S\n1290,M\n80,L\n0,XL\n",
        "Size,Qty,Notes\n,(pcs),-\nS,40,rush\nM,1290,café\nL,80,\n",
        "S 40\nM 1290\nL 80\n",
        "Size,S,M,L\nOrder,40,1290,80\nPrice,12.50,13,13\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_an_order_is_read_however_it_was_saved(table, encoding):
    read = read_order(table.encode(encoding), SIZES)
    assert (read.garments, read.blanks) == ({"": ORDER}, [])


@pytest.mark.parametrize(
    "table",
    [
        GRID,
        GRID.replace("Red", "Colour,S,M,L\nRed"),
        ",S,M,L\nNavy,40,90,-\nRed No. 7,10,20,5\n",
        "Size,Navy,Red No. 7,Total\nS,40,10,50\nM,90,20,110\nL,0,5,5\nTotal,130,35,165\n",
        "Spring\n\nStyle,Colour,Price,S,M,L,Total\nAnna,Navy,12.5,40,90,0,130\nAnna,Red No. 7,12.5,10,20,5,35\n",
        "S,M,L,Colour\n40,90,0,Navy\n10,20,5,Red No. 7\n",
        "Colour,Size,Qty\nNavy,S,40\nRed No. 7,S,10\nnavy,M,90\nRed No. 7,M,20\nRed No. 7,L,5\n",
        "Farbe;Größe;Menge\nNavy;S;40\n;M;90\nNavy Total;;130\nRed No. 7;S;10\n;M;20\n;L;5\nSumme;;165\n",
        "Navy,S,40\nNavy,M,90\nRed No. 7,S,10\nRed No. 7,M,20\nRed No. 7,L,5\n",
        ",Colour,Size,Qty,Stock\n0,Navy,S,40,7\n1,Navy,M,90,2\n2,Red No. 7,S,10,1\n3,Red No. 7,M,20,0\n4,,L,5,3\n",
    ],
)
def test_colours_are_read_from_a_grid_or_a_list_in_a_csv_or_a_workbook(table):
    assert read_order(table.encode(), SIZES).garments == COLOURS
    assert read_order(workbook(Order=table.replace(";", ",")), SIZES).garments == COLOURS


@pytest.mark.parametrize(
    ("table", "garments"),
    [
        ("Size,Qty\n36,38\n38,40\n", {"": {"36": 38, "38": 40}}),
        ("Size,36,38\nQty,38,40\n", {"": {"36": 38, "38": 40}}),
        ("36,38,40\n38,40,0\n", {"": {"36": 38, "38": 40}}),
        (
            "Colour,36,38\n410,40,36\n520,38,0\n7,36,0\n",
            {"410": {"36": 40, "38": 36}, "520": {"36": 38}, "7": {"36": 36}},
        ),
        ("Colour,Size,Qty\n410,36,38\n520,38,40\n", {"410": {"36": 38}, "520": {"38": 40}}),
        (
            ",36,38\nTotal Eclipse,1,2\nDate Brown,3,4",
            {"Total Eclipse": {"36": 1, "38": 2}, "Date Brown": {"36": 3, "38": 4}},
        ),
    ],
)
def test_quantities_and_colours_that_look_like_something_else_stay_what_they_are(table, garments):
    assert read_order(table.encode(), ["36", "38", "40"]).garments == garments


def test_a_pattern_with_no_sizes_has_a_quantity_for_each_colour():
    assert read_order(b"Colour,Qty\nNavy,4\nRed,6\n", [None]).garments == {"Navy": {None: 4}, "Red": {None: 6}}


def test_a_size_that_is_left_blank_is_named():
    read = read_order(b"Colour,S,M\nNavy,10,\n", SIZES)
    assert (read.garments, read.blanks) == ({"Navy": {"S": 10}}, ['the size "M" in "Navy"'])


def test_it_says_which_rows_and_columns_it_used():
    across = b"Spring\n\nColour,Price,S,M,L\nNavy,9,40,90,0\nRed,9,10,20,5\n\nPrinted by Anna\n"
    assert read_order(across, SIZES).account == (
        "sizes from row 3; colours from column A; garments from rows 4 and 5, columns C to E. "
        "Not used: column B; rows 1 and 7."
    )
    down = workbook(Notes="Deliver by May", Spring="Size,Qty,Notes\nS,4,rush\nM,5,\n")
    assert read_order(down, SIZES).account == (
        'sizes from column A; garments from rows 2 and 3, column B of the sheet "Spring". Not used: column C.'
    )
    assert read_rolls(b"Stock\nRoll,Mill,Width,Length\nA,X,150cm,9m\nB,X,150cm,9m\nTotal,,,18m\n").account == (
        "2 from rows 3 and 4; rolls from column A; widths from column C; lengths from column D. "
        "Not used: rows 1 and 5; column B."
    )


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (b"Size,Red,Blue,Quantity\nS,1,2,3\nM,3,4,7", '"Red", "Blue" and "Quantity"'),
        (b"Size,Qty,Stock\nS,1,2\nM,3,4", "2 numbers for a size, in columns B and C"),
        (b"Navy\nS,10\nM,5\nGrey\nS,20", '"Grey" in row 4, among its sizes'),
        (b"Navy,,\nS,M,L\n1,2,3\nGrey,,\nS,M,L\n4,5,6", "2 numbers for a size, in rows 3 and 6"),
        (b"Colour,S,M\nNavy,1,2\nnavy,3,4", '"S" in "navy" again'),
        (b",S,M\nNavy,1,2\n,M,L\nRed,3,4", "other heads in row 3"),
        (b"Size,Navy,Red\nS,1,2\nSize,Grey,Blue\nM,3,4", "other heads in row 3"),
        (b"Size,Qty\nS,1\nS,2", '"S" again in row 3'),
        (b"Style,Size,Qty\nAnna,S,1\nBea,M,2", '"Anna" and "Bea" in column A'),
        (b"Style,Colour,S,M\nAnna,Navy,1,2\nBea,Red,3,4", "several styles in column A"),
        (b"Colour,Size,Qty\n,S,1\nRed,M,2", "no colour in row 2"),
        (b"S,10\nM,5\nTotal,25", "total is 25 in row 3, column B, but its garments add up to 15"),
        (b"Colour,S,M,Total\nNavy,1,2,4", "total is 4 in row 2, column D"),
        (b"S,10\nM,5\nXL,about 7\n", '"XL" in row 3'),
        (b"XS,5\nS,10\nM,5", '"XS" in row 1'),
        (b"S,M,XL\n1,2,3", '"XL" in column C'),
        (b"S,10\nM,2.5", '"2.5" for the size "M", in row 2, column B'),
        (b"Colour,S,M\nNavy,1,2\nRed,2.5,3.5", '"2.5" for the size "S", in row 3, column B'),
        (b"S,10\nM,-3", '"-3" for the size "M"'),
        (b"S,10\nM,5\n,7", "no size"),
        (b"S;2.000\nM;3.000", "two ways"),
        (b"S,0\nM,0", "no garment"),
        (b"S,M\nsome,many", "no numbers of garments"),
        (b"S,99999999\nM,1", "limit"),
        (b"PK\x03\x04", "damaged"),
        (b"\xd0\xcf\x11\xe0", "old or a locked workbook"),
        (b"", "none of the pattern's sizes"),
        pytest.param(b"S,1\n" * 300_000, "longer than", id="long"),
        pytest.param(b"S" + b"," * 1000 + b"\n" * 1000, "cells", id="wide"),
        pytest.param(b",S,M\n" + b"".join(b"C%d,1,1\n" % n for n in range(101)), "100 colours", id="colours"),
        pytest.param(workbook(Navy="S,1\nM,2", Red="S,3"), 'sheets "Navy" and "Red"', id="two sheets"),
        pytest.param(workbook(Order="S,1\nM,=B1*2"), '"=B1\\*2" for the size "M"', id="never worked out"),
    ],
)
def test_an_order_that_is_not_clear_is_refused_with_its_cause(table, cause):
    with pytest.raises(MarkerError, match=cause):
        read_order(table, SIZES)


def test_a_size_that_is_spelt_like_a_unit_and_is_not_drawn_is_refused():
    with pytest.raises(MarkerError, match='"Size M" in row 2'):
        read_order(b"Size S,4\nSize M,5\n", ["S", "L"])


def test_numbers_that_can_be_sizes_either_way_are_refused():
    with pytest.raises(MarkerError, match="both across and down"):
        read_order(b"36,40\n38,50\n", ["36", "38", "40"])


def test_one_workbook_may_hold_the_order_the_rolls_and_a_hidden_draft():
    book = workbook(Rolls=ROLLS.replace(",B", ",M"), Order=GRID, _draft="S,1\nM,1")
    assert read_order(book, SIZES).garments == COLOURS
    assert read_rolls(book).rolls == read_rolls(ROLLS.replace(",B", ",M").encode()).rolls


def test_a_workbook_that_is_huge_within_is_refused():
    far = openpyxl.Workbook()
    far.active["A1"], far.active["XFD1048576"] = "S", 1
    far.save(sparse := io.BytesIO())
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(30_000_000))
    for file, cause in ((sparse, "cells"), (packed, "unpacks")):
        with pytest.raises(MarkerError, match=cause):
            read_order(file.getvalue(), SIZES)


@pytest.mark.parametrize(
    "table",
    [
        ROLLS,
        ROLLS.replace(",", " , ").replace("Navy", "Navy."),
        'Roll,Width,Length,Colour,Shade\n,mm,m,,\nA1,"1,480",45.500,Navy,B\nA2,1 500,100,Red,\n',
        "roll,width,length,colour,shade\nA1,1480,45500,Navy,B\nA2,150cm,100m,Red,\n",
        "Lager\n\nRolle;Farbe;Partie;Breite in cm;Länge in m\nA1;Navy;B;148;45,5\nA2;Red;;150;100,00\nSumme;;;;145,5\n",
        "No.,Supplier,Color,Dye lot,usable_width_mm,Metres\nA1,Mill,Navy,B,1480,45.5\nA2,Mill,Red,,1500/1520,100\n",
    ],
)
def test_rolls_are_read_by_the_heads_of_their_columns(table):
    rolls = Roll("A1", 1480, 45_500, "", "Navy", "B"), Roll("A2", 1500, 100_000, "", "Red")
    assert read_rolls(table.encode()).rolls == rolls


@pytest.mark.parametrize(("other", "metres"), [("45.5", 1.2), ("45,5", 1200)])
def test_the_other_lengths_tell_thousands_from_decimals(other, metres):
    table = f"Roll;Width (cm);Length (m)\nA;150;1.200\nB;150;{other}"
    assert read_rolls(table.encode()).rolls[0].length == 1000 * metres


def test_rolls_may_be_in_inches_and_yards():
    read = read_rolls(b'Roll,Width (in),Length (yd),Material\n7,58/60,10,Lining\n8,"45""",2 m,Lining\n')
    assert read.rolls == (Roll("7", 1473.2, 9144, "Lining"), Roll("8", 1143, 2000, "Lining"))
    assert read.unit == "in"


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("A1,150cm,80m", "no row of heads"),
        ("Roll,Width,Length\nA,150,80m", 'row 2: The width "150" has no unit. .* "Width \\(cm\\)"'),
        ("Roll,Width,Length\nA,150cm,80", 'length "80" has no unit'),
        ('Roll,Width (cm),Length (cm)\nA,150,"4,500"', "two ways"),
        ("Roll,Width (cm),Length (m)\nA,150,1.200", "two ways"),
        ("Roll,Width (m),Length (m)\nA,150,80", 'No roll has a width of "150"'),
        ("Roll,Width,Length\nA,150cm,-3m", "No roll has a length"),
        ("Roll,Width,Length\nA,150cm,", "length is empty"),
        ("Roll,Width,Length\nA,150cm,lots", '"lots" is not a length'),
        ("Roll,Width,Length\nA,150cm,8m\nB,?,?\nC,150cm,8m", "row 3"),
        ("Roll,Width,Usable width,Length\nA,150cm,148cm,8m", 'both "Width" and "Usable width"'),
        ("Roll,Width,Length\nA,150cm,8m\na,150cm,9m", '"a" again in row 3'),
        ("Roll,Width,Length,Material\nA,150cm,8m,fabric\nB,150cm,8m,", "row 3: The material is empty"),
        ("Width,Length\n150cm,8m", 'column "Roll"'),
        ("Roll,Width,Length", "0 rolls"),
        pytest.param("Roll,Width,Length\n" + "A,1m,1m\n" * 5001, "5,001 rolls", id="many"),
    ],
)
def test_a_list_of_rolls_that_is_not_clear_is_refused_with_its_cause(table, cause):
    with pytest.raises(MarkerError, match=cause):
        read_rolls(table.encode())
