"""Save a Copy asks before a marker that is not ready is cut, and cannot lose the drawing."""

import sys

import pytest

from inkscape.studio import MAIN, QUICK, ROOT, apply, arguments, engine, focus, xdotool
from job.drawings import run
from marker_compact.inkscape.dialogs import answer
from marker_compact.inkscape.fields import DialogFields
from order.orders import DOUBTFUL, by_hand, delete

PLOT, SVG = (ROOT / f"extension/export_{ending}.inx" for ending in ("plt", "svg"))


def asking():
    return run(DOUBTFUL, width=1000).svg


def ready():
    return run(DOUBTFUL, width=1000, answers={"fold-unmarked": "edge"}).svg


def incomplete():
    return by_hand(ready(), delete, "Front")


@pytest.fixture(autouse=True)
def no_screen(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)


@pytest.mark.skipif(sys.platform != "linux", reason="only X11 can be without a screen")
@pytest.mark.parametrize(
    ("marker", "reason", "tick"), [(asking, "no fold mark", "accept"), (incomplete, 'Missing: 1 × "Front"', "force")]
)
def test_with_no_window_a_tick_lets_it_pass_and_what_passed_is_named(marker, reason, tick):
    refused = apply(PLOT, marker())
    assert refused.file == b"" and reason in refused.message and f'"{tick.capitalize()}' in refused.message
    saved = apply(PLOT, marker(), **{tick: "true"})
    assert saved.file.startswith(b"IN;") and reason in saved.message
    assert apply(PLOT, ready(), **{tick: "true"}).message == ""


@pytest.mark.parametrize(
    ("marker", "key", "saved"), [(asking, "alt+a", True), (asking, "Escape", False), (incomplete, "alt+s", True)]
)
def test_a_window_asks_and_one_key_answers(display, marker, key, saved):
    pytest.importorskip("tkinter")
    with engine(display, PLOT, marker()) as reply:
        focus(display, "before you cut")
        xdotool(display, "key", key)
        said = reply()
    assert (said.file.startswith(b"IN;"), "No file was saved" in said.message) == (saved, not saved)


def test_a_drawing_that_a_cutters_file_replaced_comes_back(tmp_path, monkeypatch):
    (document := tmp_path / "Zoë's top.svg").write_bytes(DOUBTFUL)
    monkeypatch.setenv("DOCUMENT_PATH", str(document))
    (tmp_path / "cut.svg").write_bytes(apply(SVG, ready()).file)
    assert apply(MAIN, ready(), mode="check").message == ""
    document.write_bytes(apply(SVG, ready()).file)
    said = apply(MAIN, document.read_bytes(), mode="check").message
    assert "Zoë's top-recovered.svg" in said
    assert (tmp_path / "Zoë's top-recovered.svg").read_bytes() == DOUBTFUL
    assert apply(MAIN, document.read_bytes(), mode="check").message == ""


def test_the_cutters_file_holds_nothing_of_the_pattern_but_what_is_cut():
    assert b"data-marker-patterns" not in apply(SVG, ready()).file


def test_a_dialog_of_another_version_is_told_to_install_again():
    fields = [each for each in arguments(MAIN, **QUICK) if not each.startswith("--fewer=")]
    reply = answer(DialogFields.parse(fields), DOUBTFUL)
    assert reply.file == b"" and "Set Up" in reply.message
