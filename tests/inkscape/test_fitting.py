"""\"I have this much\" in the dialog."""

import pytest

from inkscape.studio import MAIN, QUICK, Mouse, applied, engine, words
from job.drawings import drawing, run
from job.test_refolding import FRONT_AND_BACK

TOP = drawing(*FRONT_AND_BACK)
SHORT = {**QUICK, "width": "100", "length": "67 cm", "folded": "true"}


def test_with_no_window_the_caption_has_the_overhang_and_the_ways(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    said = words(applied(MAIN, TOP, **SHORT))
    assert "No, 53.2 cm short." in said and "It would fit this way: Refold the cloth in sections." in said


def test_a_way_is_taken_by_a_key_in_its_window(display):
    pytest.importorskip("tkinter")
    mouse = Mouse(display)
    with engine(display, MAIN, TOP, **SHORT) as reply:
        mouse.do("windowfocus", "--sync", mouse.window("ways to make it fit"), "key", "1")
        marker = reply().file
    (report,) = run(marker, "check").report.markers
    assert (report.order.rules.spread, report.spare) == ("refolded", pytest.approx(70))
    assert "To make it fit: Refold the cloth in sections." in words(marker)
