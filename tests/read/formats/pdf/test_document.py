"""Files that are packed oddly or slightly damaged, and that viewers draw whole."""

import base64
import io
import random
import re
import zlib

import pikepdf
import pytest

from marker_compact.read.formats import format_of
from marker_compact.read.formats.pdf import limits
from marker_compact.read.formats.pdf.document import unpacked
from marker_core import MarkerError
from read.formats.pdf.objects import PATTERN, data, written
from read.formats.pdf.pdfs import asked, assert_is_the_pattern, read, said

PLAIN = written(PATTERN)


def saved(**options):
    file = io.BytesIO()
    pikepdf.open(io.BytesIO(PLAIN)).save(file, **options)
    return file.getvalue()


def lzw(codes):
    bits, known = "", 257
    for code in codes:
        bits += f"{code:0{min((known + 1).bit_length(), 12)}b}"
        known = 257 if code == 256 else known + 1
    bits += "0" * (-len(bits) % 8)
    return int(bits, 2).to_bytes(len(bits) // 8, "big")


def packed(filters, pack):
    return written(PATTERN, contents=lambda text: data(pack(text.encode()).decode("latin-1"), filters))


def in_rows(text):
    return (text[at : at + 100] for at in range(0, len(text), 100))


ODD_FILES = {
    "a web page before it": lambda: b"<!DOCTYPE html><b>Notice</b>: no object\n" + PLAIN,
    "a web page after it": lambda: PLAIN + b"<p>Warning: not an object</p>",
    "offsets that are out": lambda: PLAIN.replace(b"1 0 obj", b"% moved\n1 0 obj", 1),
    "lines that end as on Windows": lambda: PLAIN.replace(b"\n", b"\r\n"),
    "a wrong length": lambda: re.sub(rb"/Length \d", b"/Length 0", PLAIN),
    "a wrong count of pages": lambda: PLAIN.replace(b"/Count 1", b"/Count 2"),
    "no end mark": lambda: PLAIN[: PLAIN.index(b"startxref")],
    "no endobj": lambda: PLAIN.replace(b"endobj", b"      "),
    "a missing font": lambda: PLAIN.replace(b"/F <<", b"/G <<"),
    "other missing things": lambda: written(f"/G gs /C cs /S sh /OC /L BDC {PATTERN} EMC EMC Q"),
    "streams of objects": lambda: saved(object_stream_mode=pikepdf.ObjectStreamMode.generate, linearize=True),
    "AES": lambda: saved(encryption=pikepdf.Encryption(owner="seller")),
    "hexadecimal": lambda: packed("/Filter /ASCIIHexDecode", lambda text: text.hex().encode()),
    "ASCII85": lambda: packed("/Filter [/A85 /Fl]", lambda text: base64.a85encode(zlib.compress(text)) + b"~>"),
    "ASCII85 with no end mark": lambda: packed("/Filter /A85", base64.a85encode),
    "LZW": lambda: packed(
        "/Filter /LZWDecode", lambda text: lzw([code for row in in_rows(text) for code in (256, *row)] + [257])
    ),
    "run lengths": lambda: packed(
        "/Filter /RunLengthDecode", lambda text: b"".join(bytes([len(row) - 1]) + row for row in in_rows(text))
    ),
    "a predictor": lambda: packed(
        "/Filter /FlateDecode /DecodeParms <</Predictor 12 /Columns 100>>",
        lambda text: zlib.compress(b"".join(b"\0" + row.ljust(100) for row in in_rows(text))),
    ),
}


@pytest.mark.parametrize("oddity", ODD_FILES)
def test_what_viewers_draw_whole_is_read_and_no_library_speaks(oddity, capfd):
    assert_is_the_pattern(pattern := read(ODD_FILES[oddity]()))
    assert (said(pattern), capfd.readouterr().err) == ("", "")


@pytest.mark.parametrize("revision", [3, 4, 6])
def test_a_password_may_have_accents(revision):
    lock = pikepdf.Encryption(owner="seller", user="Nähen", R=revision, aes=revision > 3, metadata=revision > 3)
    assert_is_the_pattern(read(saved(encryption=lock), password="Nähen"))


def test_a_file_that_a_certificate_locks_is_refused():
    lock = b"/Root 1 0 R /ID [(a) (a)] /Encrypt <</Filter /Adobe.PubSec /V 4 /R 4>>"
    with pytest.raises(MarkerError, match="certificate"):
        read(PLAIN.replace(b"/Root 1 0 R", lock))


@pytest.mark.parametrize(("kept", "lost"), [(b"[3 0 R] /Count 1", b"[3 0 R 9 0 R] /Count 2"), (b"s 5 0 R", b"s 9 0 R")])
def test_a_lost_page_is_refused(kept, lost):
    with pytest.raises(MarkerError, match="damaged"):
        read(PLAIN.replace(kept, lost))


@pytest.mark.parametrize(("placing", "questions"), [("20 0 0 20 600 600 cm", []), ("", ["pages-lacking"])])
def test_a_missing_picture_is_told_and_a_missing_drawing_is_asked(placing, questions):
    assert_is_the_pattern(pattern := read(written(f"{PATTERN} {placing} /Lost Do")))
    assert asked(pattern) == questions and "on page 1" in said(pattern)


def test_an_svg_that_speaks_of_a_pdf_is_no_pdf():
    assert format_of(b"<svg><!-- made from a %PDF-1.4 file --></svg>") is None


def test_lzw_is_measured_before_it_is_unpacked():
    document = pikepdf.new()
    zeros = lzw([256, 0, *range(258, 4000)] * 15)
    with pytest.raises(MarkerError, match="once it is unpacked"):
        unpacked(document.make_stream(zeros, Filter=pikepdf.Name.LZWDecode), limits.Budget())


@pytest.mark.parametrize("length", [0, 1, 2, 3, 4, 5, 1001])
def test_ascii85_is_unpacked_at_any_length(length):
    plain, document = b"\0" * 8 + b"\xff" * 4 + random.Random(length).randbytes(length), pikepdf.new()
    stream = document.make_stream(base64.a85encode(plain, wrapcol=70) + b"~>", Filter=pikepdf.Name.ASCII85Decode)
    assert unpacked(stream, limits.Budget()) == plain


@pytest.mark.parametrize("text", [b"abcd\x80", b"abcdv"])
def test_a_foreign_letter_in_ascii85_is_damage(text):
    with pytest.raises(MarkerError, match="damaged"):
        read(packed("/Filter /ASCII85Decode", lambda drawn: text + base64.a85encode(drawn)))


def test_a_font_is_measured_before_it_is_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED", limits.Limit(100_000, limits.UNPACKED.what))
    program = data(zlib.compress(bytes(200_000)).decode("latin-1"), "/Filter /FlateDecode")
    with pytest.raises(MarkerError, match="once it is unpacked"):
        read(written("/X 9 Tf", program, fonts="/X <</Subtype /TrueType /FontDescriptor <</FontFile2 10 0 R>> >>"))
