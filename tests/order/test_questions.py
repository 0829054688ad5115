"""Questions are in every report, last until they are answered, and stop only an export or a strict run."""

import json

import pytest
from click.testing import CliRunner
from lxml import etree

from inkscape.studio import MAIN, QUICK, applied, words
from job import judge
from job.drawings import box, drawing, run
from marker_compact.cli.commands import main
from order.orders import COAT, DOUBTFUL, by_hand, delete

WHOLE = {"fold-unmarked": "whole"}


@pytest.fixture
def cli(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pattern.svg").write_bytes(DOUBTFUL)
    quick = " --width 100cm --iterations 1 --threads 1 --json"
    return lambda words: CliRunner().invoke(main, (words + quick).split(), catch_exceptions=False)


def open_in(result):
    report = json.loads(result.stdout)
    assert result.exit_code == 0
    assert all(question["text"] in report["warnings"] for question in report["questions"])
    return [
        (question["id"], question["kind"], question["pieces"], question["taken"]) for question in report["questions"]
    ]


LATER = ("pieces m.svg", "compact m.svg -o m.svg", "nest m.svg -o m.svg", "check m.svg", "export m.svg -o m.dxf")


def test_a_question_is_in_every_report_until_it_is_answered(cli):
    for command in ("pieces pattern.svg", "nest pattern.svg -o m.svg", *LATER):
        forced = " --force" if command.startswith("export") else ""
        assert open_in(cli(command + forced)) == [("fold-unmarked", "fold", ["Back"], "edge")], command
    for command in ("nest m.svg -o m.svg --answer fold-unmarked=pair", *LATER):
        assert open_in(cli(f"{command} --strict")) == [], command


def test_strict_exits_with_2_and_writes_nothing(cli, tmp_path):
    assert cli("nest pattern.svg -o m.svg --strict").exit_code == 2
    assert not (tmp_path / "m.svg").exists()
    cli("nest pattern.svg -o m.svg")
    assert [cli(f"{command} --strict").exit_code for command in LATER] == [2] * len(LATER)
    (tmp_path / "m.svg").write_bytes(by_hand(run(COAT, width=1000, sizes={"M": 1}).svg, delete, "Collar"))
    assert 'Missing: 1 × "Collar (M)"' in cli("export m.svg -o m.dxf --strict").stderr
    assert not list(tmp_path.glob("*.dxf"))
    assert (cli("check m.svg --strict").exit_code, cli("check m.svg").exit_code) == (2, 0)


@pytest.mark.parametrize(
    ("answer", "said"), [("fold=edge", '"fold-unmarked"'), ("fold-unmarked=2", '"pair"'), ("2", "like")]
)
def test_an_answer_that_fits_no_question_is_refused_with_those_that_would(cli, answer, said):
    result = cli(f"nest pattern.svg -o m.svg --answer {answer}")
    assert (result.exit_code, said in result.stderr) == (2, True)


@pytest.mark.parametrize(("choice", "halves"), [("edge", [2]), ("pair", [1, 1]), ("whole", [1])])
def test_an_answer_given_on_the_marker_changes_its_pieces(choice, halves):
    half = judge.read(run(DOUBTFUL, width=1000, answers=WHOLE).svg)["fabric"].named("Back")[0].outline.area
    marker = run(run(DOUBTFUL, width=1000).svg, answers={"fold-unmarked": choice}).svg
    assert [seen.outline.area / half for seen in judge.read(marker)["fabric"].named("Back")] == pytest.approx(halves)


def test_an_answer_about_the_grain_turns_the_pieces_that_have_no_grain_line():
    pattern = drawing(box("Front", 0, 0, 300, 700), *(box(f"Cuff{n}", 900, 200 * n, 200, 60) for n in range(2)))
    marker = run(run(pattern, width=1500).svg, answers={"grain-guessed": "vertical"}).svg
    assert judge.read(marker)["fabric"].length == pytest.approx(700, abs=0.05)


def test_a_warning_lasts_and_a_question_s_place_follows_its_piece():
    marker = run(DOUBTFUL.replace(b"Cut 2", b"Cut 1"), width=1000, folded=True).svg
    moved = by_hand(marker, lambda group: group.set("transform", f"translate(900,0) {group.get('transform')}"), "Back")
    report = run(moved, "check").report
    assert any("1 to spare" in warning for warning in report.warnings)
    left, top, right, bottom = judge.read(moved)["fabric"].named("Back")[0].outline.bounds
    x, y = report.as_json()["questions"][0]["at_mm"]
    assert left < x < right
    assert top < y < bottom


def test_the_canvas_has_badges_a_table_and_what_each_question_took_for_now():
    marker = run(DOUBTFUL.replace(b'data-marker-role="grain"', b'display="none"'), width=1000).svg
    groups = etree.fromstring(marker).findall(".//*[@data-marker-piece]")
    assert [[title.text for title in group.iter("{*}title")] for group in groups] == [
        ["unfolded", "grain guessed"],
        ["grain guessed"],
        ["mirrored", "grain guessed"],
    ]
    assert "1 × Back 2 × Front" in words(marker)
    assert "Taken for now: Fold on the long straight edge along the grain fold-unmarked=edge or pair or whole" in words(
        marker
    )
    assert "1 × Front, 1 missing" in words(applied(MAIN, by_hand(marker, delete, "Front"), mode="check"))


def test_the_dialog_answers_and_an_answer_left_over_from_another_drawing_does_no_harm():
    marker = applied(MAIN, applied(MAIN, DOUBTFUL, **QUICK), answer="fold-unmarked=whole", **QUICK)
    assert not run(marker, "check").report.questions
    assert 'no question "fold-unmarked"' in words(applied(MAIN, COAT, answer="fold-unmarked=whole", **QUICK))


@pytest.mark.parametrize(
    ("fields", "fronts"), [({}, 6), ({"copies": 2}, 6), ({"copies": 4}, 8), ({"fewer": "true"}, 2)]
)
def test_the_dialog_lowers_an_order_only_when_it_is_told_to(fields, fronts):
    marker = applied(MAIN, run(DOUBTFUL, width=1500, copies=3).svg, **fields, **QUICK)
    assert len(judge.read(marker)["fabric"].named("Front")) == fronts
    assert ("changed the order from 3 garments" in words(marker)) == (fronts != 6)
    assert ("keeps its 3 garments" in words(marker)) == (fields == {"copies": 2})
