"""Rectangles that are added by their measures: typed, or offered from a pattern's text."""

import json

import pytest
from click.testing import CliRunner

from job.drawings import POCKET, box, drawing, piece, piece_id, run, with_edit, with_pattern
from job.test_leaving_out import HAT, QUICK, asked, cut, updated
from marker_compact import edits, job
from marker_compact.cli.commands import main
from marker_compact.job.convert import convert
from marker_compact.settings.options import Options
from marker_core import MarkerError
from read.formats.pdf.pdfs import A4, Words, one_size, pdf, sheet

TIE = "Tie: 4 x 50 cm, cut 3"


def apron(*lines, sizes=(None,)):
    """With some lines of text beside its pieces."""
    groups = [
        piece(name, points, (400 * column, 300 * row), **({"size": size} if size else {})).replace('id="', f'id="{row}')
        for row, size in enumerate(sizes)
        for column, (name, points) in enumerate({"Bib": "0,0 300,0 280,200 0,160", "Pocket": POCKET}.items())
    ]
    texts = (f'<text x="900" y="{100 + 12 * row}" font-size="8">{line}</text>' for row, line in enumerate(lines))
    return drawing(*groups, *texts)


def extents(outcome, name="Tie"):
    """Along the bolt and across it, of each piece of that name."""
    laid = (each for marker in outcome.report.markers for each in marker.marker.placements)
    boxes = (each.outline.bounds for each in laid if each.piece.name == name)
    return sorted((round(right - left), round(bottom - top)) for left, top, right, bottom in boxes)


def test_a_rectangle_lies_along_the_grain_in_each_garment_of_each_size():
    outcome = run(apron(sizes="SM"), width=900, sizes={"S": 1, "M": 2}, add=("Tie: 50 x 4 cm",))
    assert (extents(outcome), asked(outcome)) == ([(500, 40)] * 3, [])


@pytest.mark.parametrize(
    ("cut_list", "folded", "expected"),
    [
        ("cut 1 on fold", False, [(400, 160)]),
        ("cut 1 on fold", True, [(400, 80)]),
        ("cut 1 on fold, on the cross grain", False, [(80, 800)]),
        ("cut 1 on the bias", False, [(339, 339)]),
        ("cut 2", True, [(400, 80)]),
    ],
)
def test_its_cut_list_is_read_as_a_label_is(cut_list, folded, expected):
    outcome = run(apron(), width=900, folded=folded, add=(f"Tie: 8 x 40 cm, {cut_list}",))
    assert (extents(outcome), asked(outcome)) == (expected, [])


def test_it_is_remembered_and_added_once_and_its_name_again_replaces_it():
    marker = run(apron(), width=900, add=(TIE,)).svg
    for again in ((), (TIE,)):
        outcome = run(marker, add=again)
        assert (extents(outcome), outcome.report.warnings) == ([(500, 40)] * 3, ())
    longer = run(marker, add=("tie: 4 x 60 cm, cut 1 lining",))
    assert (cut(longer), extents(longer)) == (["Bib", "Pocket", "Tie"], [(600, 40)])
    assert [each.material for each in longer.report.markers] == ["fabric", "lining"]


def test_a_renamed_rectangle_is_replaced_under_either_name():
    marker = run(apron(), width=900, add=(TIE,)).svg
    renamed = with_edit(marker, lambda project: edits.Rename(piece_id(project, "Tie"), "Sash"))
    for name in ("Tie", "Sash"):
        assert extents(run(renamed, add=(f"{name}: 4 x 60 cm",)), "Sash") == [(600, 40)]


def test_it_takes_the_place_of_a_drawn_piece_only_if_that_is_left_out():
    with pytest.raises(MarkerError, match='has a piece "Pocket" already'):
        run(apron(), width=900, add=("Pocket: 10 x 12 cm",))
    both = {"add": ("Pocket: 10 x 12 cm",), "leave_out": ("Pocket",)}
    marker = run(run(apron(), width=900, **both).svg, **both)
    assert extents(marker, "Pocket") == [(120, 100)]
    assert run(marker.svg, "check", **both).report.complete


def test_a_drawing_with_no_piece_can_be_given_rectangles():
    only_words = drawing(f'<text x="90" y="90" font-size="8">{TIE}</text>')
    assert extents(run(only_words, width=900, answers={"piece-add-tie": "yes"})) == [(500, 40)] * 3
    assert extents(run(drawing(), width=900, add=(TIE,))) == [(500, 40)] * 3
    with pytest.raises(MarkerError, match='gives "Tie" by its measures'):
        run(only_words, width=900)


def test_it_goes_into_the_pattern_that_it_names():
    outcome = run(with_pattern(apron(), HAT, "hat"), width=900, add=(f"hat: {TIE}",))
    assert extents(outcome, "hat: Tie") == [(500, 40)] * 3


def test_a_size_that_has_no_measures_is_a_question_and_one_that_the_pattern_lacks_is_refused():
    outcome = run(apron(sizes="SM"), width=900, sizes={"S": 1, "M": 1}, add=("Tie: S 4 x 50 cm",))
    assert (extents(outcome), asked(outcome)) == ([(500, 40)], ["size-lacks-m-tie"])
    with pytest.raises(MarkerError, match='size "XL", which the pattern lacks'):
        run(outcome.svg, add=("Tie: XL 4 x 50 cm",))


def test_an_update_keeps_it_and_can_add_another():
    outcome = updated(run(apron(), width=900, add=(TIE,)).svg, apron(), add=("Loop: 3 x 8 cm",))
    assert [each.name for each in outcome.report.update.changes] == ["Loop"]
    assert (extents(outcome), extents(outcome, "Loop")) == ([(500, 40)] * 3, [(80, 30)])


def test_a_converted_marker_draws_it_and_an_update_from_that_drawing_has_it_once():
    marker = run(apron(), width=900, add=(TIE,)).svg
    pattern = convert(marker, Options()).svg
    for outcome in (run(pattern, width=900), run(pattern, width=900, add=(TIE,)), updated(marker, pattern)):
        assert (extents(outcome), asked(outcome)) == ([(500, 40)] * 3, [])


def test_each_command_that_takes_a_pattern_adds_it_and_the_others_refuse(tmp_path, monkeypatch):
    def cli(*words):
        return CliRunner().invoke(main, [*words, "--add", "Tie: 4 x 150 cm, cut 1 lining; cut 1 fabric", "--json"])

    monkeypatch.chdir(tmp_path)
    (tmp_path / "apron.svg").write_bytes(apron())
    (tmp_path / "marker.svg").write_bytes(run(apron(), width=900).svg)
    for command in (["pieces"], ["convert", "-o", "out.svg"]):
        tie = json.loads(cli(*command, "apron.svg").stdout)["pieces"][-1]
        assert (tie["name"], tie["area_mm2"], len(tie["cuts"])) == ("Tie", 60_000, 2)
    for command in (["yardage"], ["plan", "--order", "2", "-o", "plan"]):
        assert '"lining"' in cli(*command, "apron.svg", "--width", "90cm", *QUICK).stdout
    refused = cli("export", "marker.svg", "-o", "marker.dxf")
    assert (refused.exit_code, "--add changes which pieces are cut" in refused.stderr) == (2, True)


def test_a_listed_piece_is_cut_only_while_the_answer_is_yes():
    outcome = run(apron(TIE, "Finished size: 60 x 80 cm"), width=900)
    (question,) = outcome.report.questions
    assert (question.id, question.taken, extents(outcome)) == ("piece-add-tie", "no", [])
    for choice, count in (("yes", 3), ("no", 0), ("yes", 3)):
        outcome = run(outcome.svg, answers={question.id: choice})
        assert (extents(outcome), asked(outcome)) == ([(500, 40)] * count, [])


@pytest.mark.parametrize("line", ["Pockets: 10 x 12 cm", "Long tie: 4 x 50 cm"])
def test_a_piece_that_is_drawn_is_not_offered(line):
    source = apron(line).replace(b"</svg>", box("Tie", 0, 900, 500, 40).encode() + b"</svg>")
    assert asked(run(source, width=900)) == []


def test_an_update_takes_the_new_measures_of_a_listed_piece():
    marker = run(apron(TIE), width=900, answers={"piece-add-tie": "yes"}).svg
    outcome = updated(marker, apron("Tie: 4 x 55 cm, cut 3"))
    assert (extents(outcome), asked(outcome)) == ([(550, 40)] * 3, [])
    assert [each.name for each in outcome.report.update.of_kind("changed")] == ["Tie"]


def test_a_table_gives_each_size_its_measures_or_asks_which_size_the_pattern_is():
    table = "Tie", "S: 4 x 50 cm", "M: 4 x 55 cm", "L: 4 x 60 cm"
    graded = run(apron(*table, sizes="SM"), width=900, sizes={"S": 1, "M": 1}, answers={"piece-add-tie": "yes"})
    assert extents(graded) == [(500, 40), (550, 40)]
    assert extents(run(apron(*table), width=900, answers={"piece-add-tie": "size-l"})) == [(600, 40)]


def test_a_page_of_instructions_offers_its_pieces_and_a_conversion_keeps_the_offer():
    steps = [Words(20, 200 - 8 * row, "Pin the pieces together, and sew along the edge.", 4) for row in range(12)]
    source = pdf(sheet([Words(20, 250, TIE, 4), *steps], A4), sheet(one_size()))
    (pictured,) = (each for each in questions_of(convert(source, Options()).svg) if each.question.kind == "piece")
    assert pictured.question.text.startswith('Page 1 gives "Tie"')
    converted = convert(source, Options(answers={"piece-add-tie": "yes"}))
    assert [each.name for each in converted.pattern.pieces if each.parts].count("Tie") == 1
    assert extents(run(converted.svg, width=1500)) == [(500, 40)] * 3


def questions_of(source):
    found = []
    job.run(source, Options(width=1500, iterations=1, threads=1), ask=lambda questions: found.extend(questions) or {})
    return found
