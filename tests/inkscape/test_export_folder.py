"""Extensions → Compact Marker: Export writes every material's files at once, or none."""

import os
from functools import cache

import pytest

from inkscape.studio import MAIN, PANELS, QUICK, ROOT, Mouse, applied, apply, engine
from job.drawings import run
from marker_compact.job.replacing import EXPORTS, kind_of
from order.orders import COAT, DOUBTFUL, by_hand, delete

EXPORT = ROOT / "extension/export.inx"
EMPTY = f"{ROOT / 'extension'}{os.sep}"
"""What Inkscape passes for a path that is left empty."""


@cache
def coat():
    return applied(MAIN, COAT, size="M", **QUICK)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The drawing's own."""
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.setenv("DOCUMENT_PATH", str(tmp_path / "Zoë's coat.svg"))
    return tmp_path


def names_in(folder):
    return sorted(path.name.removeprefix("Zoë's coat") for path in folder.iterdir())


@pytest.mark.parametrize(
    ("fields", "name"),
    [
        ({}, "-cut-{}.svg"),
        ({"format": "pdf", "pdf_paper": "a0"}, "-a0-{}.pdf"),
        ({"format": "report", "report_price": "12"}, "-guide-{}.pdf"),
        ({"format": "dxf", "dxf_plain": "true"}, "-plain-{}.dxf"),
        ({"format": "plt"}, "-{}.plt"),
        ({"format": "cut"}, "-{}.cut"),
    ],
)
def test_each_material_gets_a_file_beside_the_drawing_and_the_message_names_them(folder, fields, name):
    reply = apply(EXPORT, coat(), folder=EMPTY, **fields)
    assert names_in(folder) == [name.format("fabric"), name.format("lining")]
    assert reply.file == b"" and all(path.name in reply.message for path in folder.iterdir())
    assert {kind_of(path.read_bytes()) for path in folder.iterdir()} == {EXPORTS[name[-3:]]}


def test_bedfuls_take_the_place_of_the_whole_marker_s_file(folder):
    apply(EXPORT, applied(MAIN, PANELS, width=50, **QUICK))
    said = apply(EXPORT, applied(MAIN, PANELS, width=50, bed="70 cm", **QUICK)).message
    assert names_in(folder) == [f"-cut-bedful-{number}-of-3.svg" for number in (1, 2, 3)]
    assert "Wrote 3 files" in said and "Removed" in said


def test_a_folder_that_is_typed_short_lies_beside_the_drawing(folder):
    (folder / "laser").mkdir()
    apply(EXPORT, coat(), folder=f"{EMPTY}laser")
    assert len(names_in(folder / "laser")) == 2


def test_an_earlier_export_is_replaced_but_one_file_of_anothers_stops_them_all(folder):
    for _ in range(2):
        assert "Wrote 2 files" in apply(EXPORT, coat()).message
    fabric, lining = sorted(folder.iterdir())
    fabric.unlink()
    lining.write_bytes(PANELS)
    said = apply(EXPORT, coat()).message
    assert lining.name in said and "Move that file away" in said and "--" not in said
    assert list(folder.iterdir()) == [lining] and lining.read_bytes() == PANELS


def test_a_folder_that_is_missing_or_read_only_is_named(folder, monkeypatch):
    assert f'no folder "{folder / "gone"}"' in apply(EXPORT, coat(), folder=folder / "gone").message
    monkeypatch.setattr(os, "access", lambda *_: False)  # Nothing is read-only for root.
    assert "cannot be written to" in apply(EXPORT, coat()).message
    assert names_in(folder) == []


def test_a_drawing_that_was_never_saved_needs_a_folder(monkeypatch):
    monkeypatch.setenv("DOCUMENT_PATH", "")
    assert "Save it first" in apply(EXPORT, coat(), folder=EMPTY).message


@pytest.mark.parametrize(
    ("source", "said"),
    [
        (lambda: COAT, "no marker yet"),
        (lambda: run(DOUBTFUL, width=1000).svg, "no fold mark"),
        (lambda: by_hand(coat(), delete, "Collar"), 'Missing: 1 × "Collar (M)"'),
    ],
)
def test_with_nobody_to_ask_what_is_not_ready_is_not_exported(folder, source, said):
    message = apply(EXPORT, source()).message
    assert said in message and "fold-unmarked" not in message and "--" not in message
    assert names_in(folder) == []


def test_a_click_confirms_what_was_taken_and_another_lets_a_missing_piece_pass(display, folder):
    pytest.importorskip("tkinter")
    mouse = Mouse(display)
    with engine(display, EXPORT, by_hand(run(DOUBTFUL, width=1000).svg, delete, "Front")) as reply:
        mouse.press("next")
        mouse.agree("before you cut")
        mouse.agree("exported")
        assert reply().message == ""
    assert names_in(folder) == ["-cut.svg"]


def test_news_that_nobody_reads_is_not_handed_to_inkscape_whose_box_would_hold_a_script(display, folder, monkeypatch):
    pytest.importorskip("tkinter")
    monkeypatch.setenv("DISPLAY", display)
    monkeypatch.setattr("marker_compact.inkscape.confirming.NEWS_PATIENCE", 0.1)
    assert apply(EXPORT, coat()).message == ""
    assert len(names_in(folder)) == 2


def test_an_answer_that_changes_the_pieces_exports_nothing(folder, monkeypatch):
    monkeypatch.setattr("marker_compact.inkscape.progress.Progress.ask", lambda *_: {"fold-unmarked": "pair"})
    assert "changes what is cut" in apply(EXPORT, run(DOUBTFUL, width=1000).svg).message
    assert names_in(folder) == []
