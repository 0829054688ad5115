"""The diagrams of a yardage table, and the table as a pattern's booklet prints it."""

from pathlib import Path

import pytest
from lxml import etree

from job.drawings import drawing, piece
from marker_compact.export.tables.yardage import shop_width
from order.patterns import graded, panel, words_of

LAYOUTS = ["yardage", "--gap", "0", "--layouts", "art"]


def words_in(svg):
    return " ".join(each.text for each in etree.parse(svg).iterfind(".//{*}text"))


def test_each_length_has_a_diagram_of_its_own_that_follows_the_table(cli):
    source = graded({"S": 600, "M": 1000})
    rows = cli(source, *LAYOUTS, "--widths", "15in,45in", "-o", "art/book.pdf", "--json").report["rows"]
    files = {(row["size"], row["one_way"]): row["layout"] for row in rows if row["length_mm"]}
    assert [row["layout"] for row in rows if not row["length_mm"]] == [None] * 4
    assert sorted(map(Path, files.values())) == sorted(Path("art").glob("*.svg")) and len(files) == 4
    assert Path(files["M", True]).name == "in-M-fabric-45in-with-nap.svg"
    words = words_in(files["M", True])
    assert all(each in words for each in ("size M", '45" (115 cm) wide, with nap', "Buy 1 1/8 yd", "TOP OF", "Panel"))
    assert "TOP OF" not in words_in(files["M", False])
    booklet = words_of(Path("art/book.pdf").read_bytes())
    assert booklet.count("Buy ") == 4 and booklet.index("To buy of fabric") < booklet.index("Buy ")


@pytest.mark.parametrize(
    ("width", "unit", "said"),
    [
        (1524, "in", '60" (150 cm)'),
        (1500, "cm", '150 cm (60")'),
        (1150, "m", '115 cm (45")'),
        (508, "yd", '20" (51 cm)'),
    ],
)
def test_a_width_is_given_as_shops_say_it(width, unit, said):
    assert shop_width(width, unit) == said


def test_a_warning_is_for_the_terminal_and_not_for_the_booklet(cli):
    result = cli(drawing(panel(600, 200)), *LAYOUTS, "--widths", "90cm", "--folded", "-o", "book.pdf")
    assert "Warning" in result.stdout and "gives 1 to spare" in result.stdout
    booklet = words_of(Path("book.pdf").read_bytes())
    assert "gives 1 to spare" not in booklet and "Draft" not in booklet


def test_an_open_question_marks_all_that_is_printed_as_a_draft_until_it_is_settled(cli):
    source = drawing(piece("Panel", label="Cut 1 or 2"))
    for more, is_draft in (([], True), (["--accept"], False)):
        result = cli(source, *LAYOUTS, "--widths", "90cm", "-o", "book.pdf", *more)
        assert ("draft" in result.stdout) == is_draft
        printed = [words_of(Path("book.pdf").read_bytes()), *map(words_in, Path("art").iterdir())]
        assert ["Draft: 1 open question" in words for words in printed] == [is_draft] * 3


def test_a_diagram_that_its_designer_has_changed_is_not_replaced(cli):
    source = drawing(panel(600, 200))
    cli(source, *LAYOUTS, "--widths", "90cm")
    changed = Path("art/in-fabric-90cm-with-nap.svg")
    changed.write_bytes(own := changed.read_bytes().replace(b"Panel", b"Skirt"))
    assert "--overwrite" in cli(source, *LAYOUTS, "--widths", "90cm", exits=2).stderr
    assert changed.read_bytes() == own


def test_names_stay_text_and_lead_to_no_other_folder(cli):
    sizes = [panel(300, 200, (0, 300 * row), "<b>&", size=size) for row, size in enumerate(["../A", "A*"])]
    cli(drawing(*sizes), *LAYOUTS, "--widths", "90cm", "--rotations", "0")
    files = sorted(Path().rglob("*nap*.svg"))
    assert [each.parent.name for each in files] == ["art", "art"]
    assert all("<b>&" in words_in(each) for each in files)


def test_a_file_is_refused_for_the_folder_before_any_search(cli):
    Path("art").write_text("notes")
    assert "is a file" in cli(drawing(panel(600, 200)), *LAYOUTS, exits=2).stderr


def test_a_diagram_is_not_taken_for_a_pattern_at_true_size(cli):
    cli(drawing(panel(600, 200)), *LAYOUTS, "--widths", "90cm")
    diagram = next(Path("art").iterdir()).read_bytes()
    assert "piece" in cli(diagram, "nest", "--width", "90cm", "-o", "out.svg", exits=2).stderr
