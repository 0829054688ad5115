"""Pieces that are left out by name, or by the answer to a question of alternatives."""

import json

import pytest
from click.testing import CliRunner

from job.drawings import FRONT, POCKET, SLEEVE, drawing, piece, piece_id, run, with_edit, with_pattern
from marker_compact import edits, job
from marker_compact.cli.commands import main
from marker_compact.job.convert import convert
from marker_compact.job.updating import UpdateFromFile
from marker_compact.settings.options import Options
from marker_core import MarkerError

SHORT = "0,0 120,20 110,140 0,110"
SHAPES = {"Front": FRONT, "Long sleeve": SLEEVE, "Short sleeve": SHORT, "Pocket": POCKET}
QUICK = ["--iterations", "1", "--threads", "1"]


def top(*sizes):
    groups = []
    for row, size in enumerate(sizes or [None]):
        for column, (name, points) in enumerate(SHAPES.items()):
            group = piece(name, points, (400 * column, 300 * row), **({"size": size} if size else {}))
            groups.append(group.replace(f'id="{name}', f'id="{column}-{row}'))
    return drawing(*groups)


HAT = drawing(piece("Crown", POCKET), piece("Front", SLEEVE, (400, 0)))


def cut(outcome):
    return sorted(each.piece.name for marker in outcome.report.markers for each in marker.marker.placements)


def asked(outcome):
    return [question.id for question in outcome.report.questions]


def updated(marker, corrected, **options):
    how = Options("update", iterations=1, threads=1, **options)
    return job.run(marker, how, [UpdateFromFile(corrected, "top", how)])


@pytest.fixture
def cli(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "top.svg").write_bytes(top())
    return lambda *words: CliRunner().invoke(main, words, catch_exceptions=False)


def test_a_piece_stays_left_out_in_every_size_until_it_is_brought_back():
    first = run(top("S", "M"), width=900, sizes={"S": 1}, leave_out=("pocket", "LongSleeve"))
    assert cut(first) == ["Front", "Short sleeve"]
    again = run(first.svg, leave_out=("Pocket",), sizes={"M": 1})
    assert cut(again) == ["Front", "Short sleeve"]
    assert cut(run(again.svg, bring_back=("Pocket",))) == ["Front", "Pocket", "Short sleeve"]


def test_a_name_with_its_size_is_left_out_of_that_size_alone():
    outcome = run(top("S", "M"), width=900, sizes={"S": 1, "M": 1}, leave_out=("Pocket (M)",))
    assert outcome.report.uncut == ("Pocket (M)",)


def test_namesakes_are_left_out_together():
    source = drawing(piece("Front"), piece("Tab", POCKET, (400, 0)), piece("Tab", SLEEVE, (800, 0)))
    assert cut(run(source, width=900, leave_out=("Tab",))) == ["Front"]


def test_a_piece_of_an_added_pattern_needs_its_prefix_only_where_it_has_a_namesake():
    both = with_pattern(top(), HAT, "hat")
    assert run(both, width=900, leave_out=("Crown", "Front")).report.uncut == ("Front", "hat: Crown")
    assert run(both, width=900, leave_out=("hat:Front",)).report.uncut == ("hat: Front",)
    with pytest.raises(MarkerError, match='"hat: Crown" and "cap: Crown"'):
        run(with_pattern(both, HAT, "cap"), width=900, leave_out=("Crown",))


@pytest.mark.parametrize("name", ["Patch", "Pocket"])
def test_a_renamed_piece_answers_to_both_its_names(name):
    renamed = with_edit(top(), lambda project: edits.Rename(piece_id(project, "Pocket"), "Patch"))
    assert run(renamed, width=900, leave_out=(name,)).report.uncut == ("Patch",)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (
            {"leave_out": ("Cuff",)},
            'No piece is called "Cuff". The pieces are "Front", "Long sleeve", "Short sleeve", "P',
        ),
        ({"leave_out": ("Front",), "bring_back": ("front",)}, "Choose one"),
        ({"leave_out": tuple(SHAPES)}, "no piece to cut"),
    ],
)
def test_what_cannot_be_left_out_is_refused(options, words):
    with pytest.raises(MarkerError, match=words):
        run(top(), width=900, **options)


def test_a_command_that_makes_no_pieces_takes_only_what_is_left_out_already(cli):
    cli("nest", "top.svg", "-o", "m.svg", "--width", "90cm", "--leave-out", "Long sleeve", *QUICK)
    for command in (["check"], ["export", "-o", "m.dxf"], ["compact", "-o", "n.svg", *QUICK], ["pieces"]):
        refused = cli(*command, "m.svg", "--leave-out", "Pocket")
        assert (refused.exit_code, "only nesting" in refused.stderr) == (2, True)
        assert cli(*command, "m.svg", "--leave-out", "Long sleeve").exit_code == 0


def test_a_listing_and_a_conversion_leave_a_piece_out(cli):
    for command in (["pieces"], ["convert", "-o", "out.svg"]):
        report = json.loads(cli(*command, "top.svg", "--leave-out", "Pocket", "--json").stdout)
        assert [each["name"] for each in report["pieces"]] == ["Front", "Long sleeve", "Short sleeve"]
    assert "Pocket" not in [each["name"] for each in json.loads(cli("pieces", "out.svg", "--json").stdout)["pieces"]]


def test_an_update_leaves_a_piece_out_and_brings_it_back():
    without = run(run(top(), width=900).svg, "update", leave_out=("Pocket",))
    assert [each.name for each in without.report.update.of_kind("went")] == ["Pocket"]
    assert cut(without) == ["Front", "Long sleeve", "Short sleeve"]
    back = updated(without.svg, top(), bring_back=("Pocket",))
    assert (cut(back), back.report.complete) == (sorted(SHAPES), True)


def test_all_alternatives_are_cut_until_one_is_chosen_and_the_choice_can_be_changed():
    both = run(top(), width=900)
    (question,) = both.report.questions
    assert (question.id, question.kind, question.taken) == ("piece-which-sleeve", "piece", "all")
    assert [choice.id for choice in question.choices] == ["long", "short", "all"]
    with pytest.raises(MarkerError, match="piece-which-sleeve"):
        job.export_checked(job.check_for_export(both.svg, Options("check")), "svg", job.export_options_of(Options()))
    marker = both.svg
    for choice, uncut in (("short", ("Long sleeve",)), ("long", ("Short sleeve",)), ("all", ())):
        outcome = run(marker, answers={question.id: choice})
        assert (outcome.report.uncut, asked(outcome)) == (uncut, [])
        marker = outcome.svg


def test_leaving_out_the_other_alternative_answers_the_question():
    assert asked(run(top(), width=900, leave_out=("Short sleeve",))) == []


def test_a_choice_outlives_an_update_that_brings_a_new_size():
    marker = run(top("S", "M"), width=900, sizes={"S": 1}, answers={"piece-which-sleeve": "short"}).svg
    outcome = run(updated(marker, top("S", "M", "L")).svg, sizes={"L": 1})
    assert (cut(outcome), asked(outcome)) == (["Front", "Pocket", "Short sleeve"], [])


def test_a_converted_pattern_brings_its_choice_to_the_marker_that_it_is_added_to():
    converted = convert(top(), Options(answers={"piece-which-sleeve": "long"})).svg
    outcome = run(with_pattern(HAT, converted, "shirt"), width=900)
    assert (outcome.report.uncut, asked(outcome)) == (("shirt: Short sleeve",), [])


def test_a_pattern_that_is_added_again_keeps_its_choice():
    marker = run(with_pattern(HAT, top(), "shirt"), width=900, answers={"piece-which-sleeve@shirt": "long"}).svg
    assert run(with_pattern(marker, top(), "shirt")).report.uncut == ("shirt: Short sleeve",)


@pytest.mark.parametrize(
    ("labels", "question"),
    [
        (("Hood, option 1", "Hood, option 2"), "piece-which-hood"),
        (("Hood, view A", "Hood, view B"), "cut_list-view"),
        (("Hood", "Belt (optional)"), "cut_list-belt"),
    ],
)
def test_labels_that_leave_a_choice_raise_one_question(labels, question):
    shapes = (
        f'<g transform="translate({400 * at},0)"><polygon points="{points}" fill="none" stroke="#000"/>'
        f'<text x="10" y="60" font-size="8">{label}</text><text x="10" y="70" font-size="8">Cut 2</text></g>'
        for at, (points, label) in enumerate(zip((FRONT, SLEEVE), labels, strict=True))
    )
    assert asked(run(drawing(*shapes), width=900)) == [question]
