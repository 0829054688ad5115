"""Locked, scanned, damaged and oversized files."""

import io
import random
import zlib

import pytest
from click.testing import CliRunner
from reportlab.lib.pdfencrypt import StandardEncryption
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from marker_compact.cli.commands import main
from marker_compact.read.formats.pdf import limits
from marker_core import MarkerError
from read.formats.pdf.pdfs import (
    SHEET,
    Page,
    Words,
    assert_is_the_pattern,
    content,
    one_size,
    pdf,
    prose,
    read,
    said,
    scan,
    sheet,
    tiles,
)

PASSWORD = "bobbin-42"
PLAIN = pdf(sheet(one_size()))


def locked(password):
    file = io.BytesIO()
    lock = StandardEncryption(password, ownerPassword="seller", canModify=0, canCopy=0, strength=128)
    canvas = Canvas(file, (SHEET[0] * mm, SHEET[1] * mm), encrypt=lock)
    canvas.scale(mm, mm)
    for each in one_size():
        if isinstance(each, Words):
            canvas.setFont("Helvetica", each.size)
            canvas.drawString(each.x, each.y, each.text)
        else:
            canvas.addLiteral(each.content())
    canvas.save()
    return file.getvalue()


@pytest.mark.parametrize("given", [None, "another pattern's"])
def test_a_file_that_is_locked_only_against_editing_opens(given):
    assert_is_the_pattern(read(locked(""), password=given))


@pytest.mark.parametrize("given", [PASSWORD, f" {PASSWORD}\n"])
def test_the_password_opens_it_as_typed_or_pasted(given):
    assert_is_the_pattern(read(locked(PASSWORD), password=given))


@pytest.mark.parametrize(("given", "cause"), [(None, "needs a password"), ("x", "not open"), ("糸", "not open")])
def test_a_missing_or_wrong_password_is_named(given, cause):
    with pytest.raises(MarkerError, match=cause):
        read(locked(PASSWORD), password=given)


@pytest.mark.parametrize("command", [["convert"], ["nest", "--width", "150cm", "--iterations", "1", "--threads", "1"]])
def test_the_password_is_neither_printed_nor_stored(tmp_path, command):
    (tmp_path / "in.pdf").write_bytes(locked(PASSWORD))
    files = [str(tmp_path / "in.pdf"), "-o", str(tmp_path / "out.svg")]
    done = CliRunner().invoke(main, [*command, *files, "--json", "--password", PASSWORD])
    assert done.exit_code == 0
    assert PASSWORD not in done.output + (tmp_path / "out.svg").read_text("utf-8")
    assert CliRunner().invoke(main, ["pieces", str(tmp_path / "out.svg")]).exit_code == 0


@pytest.mark.parametrize("pages", [[scan()], [prose(), scan(), scan()]], ids=["alone", "after instructions"])
def test_a_picture_with_no_lines_is_refused(pages):
    with pytest.raises(MarkerError, match="pictures, and no lines to cut along"):
        read(pdf(*pages))


def test_a_scanned_page_among_drawn_ones_is_told():
    assert "picture on page 2" in said(read(pdf(sheet(one_size()), scan())))


def test_instructions_alone_are_refused():
    with pytest.raises(MarkerError, match="No pieces are drawn on pages 1-2"):
        read(pdf(prose(), prose()))


@pytest.mark.parametrize("share", [0.02, 0.3, 0.6, 0.85])
def test_a_file_that_is_cut_off_is_refused(share):
    whole = pdf(*tiles(one_size()))
    with pytest.raises(MarkerError, match="cut off"):
        read(whole[: int(share * len(whole))])


def test_a_damaged_page_is_named_and_not_read_in_part():
    at = PLAIN.rindex(b"endstream") - 200
    with pytest.raises(MarkerError, match="Page 1 of the PDF is damaged"):
        read(PLAIN[:at] + bytes(50) + PLAIN[at + 50 :])


HUGE = "9" * 190


@pytest.mark.parametrize(
    "drawn",
    [
        f"{HUGE} 0 0 {HUGE} 0 0 cm " * 2 + "0 0 m 9 9 l S",
        f"0 0 m 9 9 l {HUGE * 2} 9 l 9 0 l S",
        f"BT /F 7 Tf {HUGE} 0 0 {HUGE} 50 50 Tm (Front) Tj ET",
        f"BT /F 7 Tf {HUGE * 2} 0 Td (Front) Tj ET",
    ],
    ids=["matrix", "path", "letters", "place of a text"],
)
def test_a_number_that_overflows_is_damage(drawn):
    with pytest.raises(MarkerError, match="Page 1 of the PDF is damaged"):
        read(pdf(Page(f"{content(one_size())} {drawn}", SHEET)))


def test_scripts_links_and_outside_files_are_not_looked_at(tmp_path):
    outside = tmp_path / "outside.pdf"
    outside.write_bytes(PLAIN)
    script = "/OpenAction <</S /JavaScript /JS (app.alert(1))>>"
    link = f"/Annots [<</Subtype /Link /Rect [0 0 99 99] /A <</S /Launch /F ({outside.as_posix()})>> >>]"
    page = Page(content(one_size()) + " /Form Do", SHEET, link)
    assert_is_the_pattern(read(pdf(page, catalog=script, form_entries=f"/Ref <</F ({outside.as_posix()}) /Page 0>>")))


def zeros(data, entries=""):
    packer = zlib.compressobj(1)
    packed = b"".join(packer.compress(bytes(1_000_000)) for _ in range(101)) + packer.flush()
    return f"<<{entries} /Filter /FlateDecode /Length {len(packed)}>>\nstream\n{packed.decode('latin-1')}\nendstream"


PAST_A_LIMIT = {
    "1,000 pages": lambda: pdf(*[Page("")] * 1001),
    "bytes once it is unpacked": lambda: pdf(Page(""), pack=zeros),
    "levels of forms within forms": lambda: pdf(Page("/Form Do"), form="/Form Do"),
    "levels of saved states": lambda: pdf(Page("q " * 1001)),
    "200,000 paths": lambda: pdf(Page("/Form Do " * 201), form="10 10 m 90 50 l S " * 1000),
}


@pytest.mark.parametrize("limit", PAST_A_LIMIT)
def test_a_file_past_a_limit_is_refused_by_its_name(limit):
    with pytest.raises(MarkerError, match=limit):
        read(PAST_A_LIMIT[limit]())


@pytest.mark.parametrize("name", ["OPERATORS", "POINTS", "LETTERS", "DRAWN", "GLYPHS"])
def test_the_other_limits_are_counted(monkeypatch, name):
    limit = limits.Limit(10, getattr(limits, name).what)
    monkeypatch.setattr(limits, name, limit)
    with pytest.raises(MarkerError, match=f"more than 10 {limit.what}"):
        read(pdf(Page("/Form Do", SHEET), form=content(one_size())))


def unpacked(data, entries=""):
    return f"<<{entries} /Length {len(data)}>>\nstream\n{data}\nendstream"


ODD_TOKENS = b"0 -1 1e9 99999999999999999999 .0000001 null () [] <<>> /F q Q cm re h W n Do BT EMC ( R".split()


def mutated(source, seed):
    chance, tokens = random.Random(seed), source.split(b" ")
    for _ in range(chance.randint(1, 6)):
        tokens[chance.randrange(len(tokens))] = chance.choice([*ODD_TOKENS, b"", chance.randbytes(3)])
    return b" ".join(tokens)


def test_a_mutated_file_is_read_or_refused_and_never_crashes():
    small = [each for each in one_size() if isinstance(each, Words) or each.line.bounds[2] < 330]
    source = pdf(*tiles(small, "cut", size=(380, 550)), pack=unpacked)
    refused = 0
    for seed in range(40):
        try:
            read(mutated(source, seed))
        except MarkerError:
            refused += 1
    assert 0 < refused < 40
