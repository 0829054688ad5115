"""Extensions → Compact Marker: How much to buy."""

import csv

import pytest

from inkscape.studio import MAIN, QUICK, ROOT, Mouse, applied, apply, engine, focus, until
from job.drawings import drawing, piece

HOW_MUCH = ROOT / "extension/how_much.inx"
SQUARES = drawing(piece("Panel", "0,0 480,0 480,480 0,480", label="Cut 2"))
"""Its two panels lie side by side on 100 cm, and one after the other on 60 cm."""
BRIEF = {"widths": "60, 100 cm", "time": 0.5}


@pytest.fixture(autouse=True)
def no_screen(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)


@pytest.mark.parametrize("is_marker", [False, True], ids=["a pattern", "its marker"])
def test_two_squares_take_half_the_length_on_cloth_that_holds_them_side_by_side(is_marker):
    reply = apply(HOW_MUCH, applied(MAIN, SQUARES, **QUICK) if is_marker else SQUARES, price="10", **BRIEF)
    assert reply.file == b""
    assert '1.0 m (1 1/8 yd) at 60 cm (24"); 0.5 m (5/8 yd) at 100 cm' in reply.message
    assert '10.00 at 60 cm (24"); 5.00 at 100 cm' in reply.message


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"widths": ""}, '"Widths in the shop"'),
        ({"widths": "wide"}, '"Widths in the shop"'),
        ({"widths": "30 cm"}, '"Panel"'),
        ({"price": "dear"}, '"Price"'),
        ({"size": "XL"}, "XL"),
    ],
)
def test_a_refusal_names_this_dialog_s_own_field(fields, said):
    message = apply(HOW_MUCH, SQUARES, **BRIEF | fields).message
    assert said in message and "Your drawing is unchanged" in message and "--" not in message


def test_the_table_is_saved_beside_the_drawing_by_a_click(display, tmp_path, monkeypatch):
    pytest.importorskip("tkinter")
    monkeypatch.setenv("DOCUMENT_PATH", str(tmp_path / "cushion.svg"))
    mouse, saved = Mouse(display), tmp_path / "cushion-yardage.csv"
    with engine(display, HOW_MUCH, SQUARES, **BRIEF) as reply:
        mouse.click_in(mouse.buttons("cloth to buy")[-2])
        focus(display, "Save the table as CSV")
        mouse.do("sleep", 0.3, "key", "Return")
        until(saved.exists)
        mouse.agree("cloth to buy")
        assert reply().message == ""
    rows = csv.DictReader(saved.read_text("utf-8-sig").splitlines())
    assert {(float(row["width_cm"]), float(row["buy_m"])) for row in rows} == {(60, 1.0), (100, 0.5)}


def test_the_layouts_are_saved_into_the_drawing_s_folder_by_a_click(display, tmp_path, monkeypatch):
    pytest.importorskip("tkinter")
    monkeypatch.setenv("DOCUMENT_PATH", str(tmp_path / "cushion.svg"))
    mouse = Mouse(display)
    with engine(display, HOW_MUCH, SQUARES, **BRIEF) as reply:
        mouse.click_in(mouse.buttons("cloth to buy")[-4])
        focus(display, "Save the layouts in")
        mouse.do("sleep", 0.3, "key", "Return")
        until(lambda: len(list(tmp_path.glob("cushion-fabric-*.svg"))) == 4)
        mouse.agree("cloth to buy")
        assert reply().message == ""
    assert (tmp_path / "cushion-layouts.pdf").exists()
