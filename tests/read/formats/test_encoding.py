"""Names come out as they were written, whatever wrote the file."""

import pytest

from marker_compact.model.question import Questions
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.plot import read_plot
from marker_compact.settings.options import Options
from read.formats.dxfs import aama, code_page, front
from read.formats.markers import gemini, label, plot, read, said

WRITERS = {
    "dxf": lambda name: aama(front(name=name)),
    "plot": lambda name: plot().replace("FRONT", name),
    "cut": lambda name: gemini().replace("FRONT", name),
}


def names(pattern):
    return [piece.name for piece in pattern.pieces]


@pytest.mark.parametrize("format", WRITERS)
@pytest.mark.parametrize(
    ("name", "encoding", "script"),
    [
        ("Größe Ärmel", "cp1252", "Western European"),
        ("Pièce à côté", "cp1252", "Western European"),
        ("Puño calça", "cp1252", "Western European"),
        ("后片 面料", "gbk", "Chinese"),
        ("Перед спинка", "cp1251", "Cyrillic"),
    ],
)
def test_a_code_page_that_is_guessed_is_named(format, name, encoding, script):
    pattern = read(WRITERS[format](name).encode(encoding))
    assert name in names(pattern) and f"read as {script}" in said(pattern)


@pytest.mark.parametrize("format", WRITERS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_unicode_is_read_without_a_word(format, encoding):
    pattern = read(WRITERS[format]("Nẹp thử 前片 à").encode(encoding))
    assert "Nẹp thử 前片 à" in names(pattern) and "encoded" not in said(pattern)


@pytest.mark.parametrize(
    ("number", "name"), [(949, "앞판"), (932, "前身頃"), (950, "後片"), (936, "袖"), (1250, "Rękaw"), (1252, "Ärmel")]
)
@pytest.mark.parametrize("is_true", [True, False], ids=["as stated", "UTF-8 all the same"])
def test_a_dxf_may_state_its_code_page(number, name, is_true):
    pattern = read((code_page(number) + aama(front(name=name))).encode(f"cp{number}" if is_true else "utf-8"))
    assert names(pattern) == [name] and not said(pattern)


def test_packed_lines_say_nothing_of_a_plots_labels():
    there_and_back = "\xc1\xc1\xc2\xc2" * 50
    assert "Ärmel" in names(read(plot(f"PU400,400;PE{there_and_back};").replace("FRONT", "Ärmel").encode("cp1252")))


def test_packed_lines_keep_their_bytes_among_labels_in_utf_8():
    labels = "".join(label(0, 0, f"Größe {'é' * (k % 50)}{'ü' * (k // 50)}") for k in range(200)) * 60
    square = b"PU0,0;PEO\xde\xbf\xbfO\xdeP\xde\xbf\xbfP\xde;PU;"
    file = read_plot(f"IN;{labels}".encode() + square, Conversion(Options(), Questions()))
    assert file.shapes[-1].points.tolist() == [[0, 0], [25, 0], [25, -25], [0, -25], [0, 0]]
