import io
import re
import shutil
import subprocess

import numpy as np
import pytest
import shapely
from pdfminer.high_level import extract_pages
from pdfminer.layout import LTCurve
from PIL import Image
from shapely import box

from export.lays import boundaries, garment, lay_of
from marker_compact.export import ExportOptions, export, fonts
from marker_core import Bolt, MarkerError, Piece

pytestmark = pytest.mark.skipif(not shutil.which("pdftoppm"), reason="poppler is not installed")
PIXEL = 0.2


def poppler(data, *command):
    done = subprocess.run(command, input=data, capture_output=True, check=True, timeout=60)
    assert not done.stderr
    return done.stdout


def text_of(data):
    return poppler(data, "pdftotext", "-layout", "-", "-").decode()


def page_facts(data):
    facts = poppler(data, "pdfinfo", "-").decode()
    size = re.search(r"Page size: +([\d.]+) x ([\d.]+)", facts)
    return int(re.search(r"Pages: +(\d+)", facts)[1]), np.array([float(size[1]), float(size[2])]) * 25.4 / 72


def cut_ink(data, page=1):
    """The middles of the red pixels, in millimetres from the corner of the page's margin."""
    resolution = str(25.4 / PIXEL)
    picture = poppler(data, "pdftoppm", "-r", resolution, "-f", str(page), "-l", str(page), "-")
    red, green, blue = np.array(Image.open(io.BytesIO(picture))).transpose(2, 0, 1)
    return (np.argwhere((red > 200) & (green < 100) & (blue < 100))[:, ::-1] + 0.5) * PIXEL - 10


def assert_ink_is_the_cut_lines(ink, lay):
    lines = boundaries(lay)
    assert shapely.distance(shapely.points(ink), lines).max() < 0.3 + PIXEL / 2  # The stroke is 0.4 mm wide.
    samples = shapely.points(shapely.get_coordinates(lines.segmentize(7)))
    assert shapely.STRtree(shapely.points(ink)).query_nearest(samples, return_distance=True)[1].max() < 0.3


def test_full_size_page_shows_the_cut_lines_at_true_size():
    data = export(garment(), "pdf", ExportOptions())
    assert page_facts(data)[0] == 1
    assert_ink_is_the_cut_lines(cut_ink(data), garment())


@pytest.mark.parametrize(("paper", "sides"), [("a4", (210, 297)), ("letter", (215.9, 279.4)), ("a0", (841, 1189))])
def test_tiles_trimmed_and_joined_are_the_marker(paper, sides):
    data = export(garment(), "pdf", ExportOptions(paper=paper))
    pages, size = page_facts(data)
    assert sorted(size) == pytest.approx(sides, abs=0.01)
    cover, *sheets = text_of(data).split("\f")[:pages]
    assert "100 × 100 mm" in cover
    joined = []
    for page, sheet in enumerate(sheets, 2):
        row, column = re.search(r"\b([A-Z])(\d+)\b", sheet).groups()
        joined.append(cut_ink(data, page) + (size - 20) * (int(column) - 1, ord(row) - ord("A")))
    assert_ink_is_the_cut_lines(np.concatenate(joined), garment())


def test_report_gives_yield_cost_and_pieces():
    lay = lay_of(Piece("Front", box(0, 0, 1000, 450)), Piece("Front", box(1000, 0, 2000, 450)), size="M")
    text = " ".join(text_of(export(lay, "pdf", ExportOptions(report=True, plies=10, price=4.5))).split())
    for fact in ("2.000 m (2.19 yd)", "75.00%", "25.00% (0.300 m²", "20.00 m", "Cost 90.00", "Front, M 2 20 0.900"):
        assert fact in text


def test_report_gives_the_open_width_of_folded_cloth():
    lay = lay_of(box(0, 100, 1000, 550), bolt=Bolt(750, folded=True))
    assert "150.0 cm (59.1 in), folded" in text_of(export(lay, "pdf", ExportOptions(report=True)))


def test_labels_are_text_in_any_script_that_a_font_has():
    if not fonts._font_for("П"):
        pytest.skip("no Cyrillic font is installed")
    assert "Перед (ä)" in text_of(export(lay_of(Piece("Перед (ä)\n\x00", box(0, 0, 300, 200))), "pdf", ExportOptions()))


def test_without_a_font_a_label_is_spelled_in_latin_letters(monkeypatch):
    monkeypatch.setattr(fonts, "_font_files", list)
    monkeypatch.setattr(fonts, "_font_for", fonts._font_for.__wrapped__)
    assert "Pered" in text_of(export(lay_of(Piece("Перед", box(0, 0, 300, 200))), "pdf", ExportOptions()))


def is_red(curve):
    return curve.stroking_color == (1, 0, 0)


def interlocked():
    """Twelve metres of slanted pieces, between which no straight line can be drawn across the cloth."""
    slanted = [shapely.Polygon([(x, 0), (x + 990, 0), (x + 1390, 50), (x + 400, 50)]) for x in range(0, 11_000, 1000)]
    return lay_of(*slanted, bolt=Bolt(50))


@pytest.mark.parametrize(("paper", "margin"), [("full", 10), ("projector", 200)])
def test_a_marker_over_200_inches_is_true_to_size_with_each_piece_whole_on_one_page(paper, margin):
    data = export(interlocked(), "pdf", ExportOptions(paper=paper))
    assert b"UserUnit" not in data
    found, texts = [], text_of(data).split("\f")[:-1]
    for number, (page, words) in enumerate(zip(extract_pages(io.BytesIO(data)), texts, strict=True), 1):
        start = 1000 * float(re.search(rf"Page {number} of \d, from ([\d.]+) m", words)[1])
        assert page.width <= 14_400
        for cut in (each for each in page if isinstance(each, LTCurve) and each.stroke and is_red(each)):
            assert 0 < cut.x0 < cut.x1 < page.width
            found.append(np.array([cut.x0, cut.x1]) * 25.4 / 72 - margin + start)
    wanted = [placement.outline.bounds[::2] for placement in interlocked().marker.placements]
    assert np.array(sorted(map(tuple, found))) == pytest.approx(np.array(wanted), abs=0.02)


def test_poppler_draws_the_last_page_of_a_long_marker_at_true_size():
    data = export(lay_of(box(0, 0, 100, 40), box(5900, 10, 6000, 50), bolt=Bolt(50)), "pdf", ExportOptions())
    assert_ink_is_the_cut_lines(cut_ink(data, page=2), lay_of(box(0, 10, 100, 50)))


def test_a_piece_that_no_page_can_hold_is_refused_with_the_way_out():
    lay = lay_of(Piece("Train", box(0, 0, 5200, 50)), bolt=Bolt(50))
    with pytest.raises(MarkerError, match=r'"Train" measures 520 cm.*--paper roll36'):
        export(lay, "pdf", ExportOptions())
