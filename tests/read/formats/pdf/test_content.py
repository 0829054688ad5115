"""What a content stream paints, and what it keeps from showing."""

import pytest

from marker_compact.read.formats.pdf.commands import Tokeniser
from read.formats.pdf.objects import BOX_OF_POCKET, POCKET, decoded, form, written

LABELLED = f"{POCKET} S BT /F 9 Tf 600 650 Td (Old pocket) Tj ET"
LIGHT = "/SMask <</S /Luminosity /G 10 0 R>>"
SHAPE = "/SMask <</S /Alpha /G 10 0 R>>"
EVERYTHING = "0 0 740 780 re"


def shown(monkeypatch, drawn, state="", mask="", resources=""):
    resources += f"/ExtGState <</G <<{state}>> /Off <</SMask /None>> >> /XObject <</X 11 0 R>>"
    group = "/Group <</S /Transparency /CS /DeviceGray>>"
    page, questions = decoded(
        written(drawn, form(mask, group), form(LABELLED, group), resources=resources), monkeypatch
    )
    assert questions == []
    return len(page.lines), len(page.texts)


@pytest.mark.parametrize("drawn", [LABELLED, "/X Do"])
@pytest.mark.parametrize(
    ("state", "mask", "shows"),
    [
        (LIGHT, "1 g 0 0 9 9 re f", False),
        (LIGHT, f"0 g {BOX_OF_POCKET} f", False),
        (LIGHT, f"1 g {EVERYTHING} f 0 g {BOX_OF_POCKET} f", False),
        (LIGHT, f"1 g {EVERYTHING} {BOX_OF_POCKET} f*", False),
        (LIGHT, f"0.5 g {BOX_OF_POCKET} f", True),
        ("/SMask <</S /Luminosity /G 10 0 R /BC [1]>>", "0 g 0 0 9 9 re f", True),
        ("/SMask <</S /Luminosity /G 10 0 R /BC [1]>>", f"0 g {BOX_OF_POCKET} f", False),
        (SHAPE, f"0 g {BOX_OF_POCKET} f", True),
        (SHAPE, "", False),
        ("/CA 0 /ca 0", "", False),
    ],
)
def test_what_is_masked_or_clear_is_not_read(drawn, state, mask, shows, monkeypatch):
    assert shown(monkeypatch, f"/G gs {drawn}", state, mask) == (shows, shows)


def test_a_soft_mask_is_lifted_as_a_clip_is_not(monkeypatch):
    assert shown(monkeypatch, f"/G gs /Off gs {LABELLED}", SHAPE) == (1, 1)


def test_invisible_words_and_the_ink_none_are_not_read(monkeypatch):
    none = "/ColorSpace <</N [/Separation /None /DeviceGray <</FunctionType 2 /Domain [0 1] /N 1>>]>>"
    assert shown(monkeypatch, f"/N CS 1 SCN 3 Tr {LABELLED}", resources=none) == (0, 0)


def test_what_is_painted_through_letters_is_only_their_colour(monkeypatch):
    assert shown(monkeypatch, f"BT 7 Tr /F 30 Tf 590 650 Td (Shirt) Tj ET {POCKET} f") == (0, 1)


def test_a_run_that_is_remembered_is_not_taken_for_a_longer_one():
    start, tokeniser = b"1 1 m " + b"2 2 l " * 30, Tokeniser()
    for end in ("f", "f*", "f"):
        assert [operator for run in tokeniser.runs(start + f"{end} Q".encode()) for operator, _ in run] == [
            "path",
            end,
            "Q",
        ]
