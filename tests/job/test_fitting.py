"""Will it fit? The answer, and the ways to make it fit."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from job import judge
from job.drawings import box, drawing, opened, piece, run
from job.test_refolding import FRONT_AND_BACK, half
from marker_compact import edits, job
from marker_compact.cli.commands import main
from marker_compact.edits.seaming import SeamAtFold
from marker_compact.job.summary import summarise
from marker_compact.job.updating import UpdateFromFile
from marker_compact.model.message import Wording
from marker_compact.settings.options import Options

PANEL = box("Panel", 0, 0, 600, 400)


@pytest.fixture
def fit(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def invoke(pieces, flags, exit_code=0):
        Path("top.svg").write_bytes(drawing(*pieces))
        words = ["fit", "top.svg", "--iterations", "2", "--threads", "1", "--grain", "horizontal", *flags.split()]
        result = CliRunner().invoke(main, words, catch_exceptions=False)
        assert result.exit_code == exit_code, result.stderr
        return json.loads(result.stdout) if "--json" in flags else result.stdout or result.stderr

    return invoke


def ways_in(report):
    """Each is a marker that fits, as the judge finds it."""
    for way in report["ways"]:
        svg = Path(way["file"]).read_bytes()
        checked = run(svg, "check").report
        assert checked.legal and checked.complete and all(marker.fits for marker in checked.markers)
        cloth = judge.read(svg)[way["material"]]
        cloth.assert_legal()
        assert max(each.outline.bounds[2] for each in cloth.pieces) == pytest.approx(way["length_mm"], abs=0.02)
    return {Path(way["file"]).stem.removeprefix("top-"): way for way in report["ways"]}


def test_yes_says_how_much_is_to_spare_and_writes_the_marker(fit):
    assert fit([PANEL], "--width 50cm --length 67cm").startswith("Yes, 7 cm to spare.")
    report = fit([PANEL], "--width 50cm --length 67cm -o out --json")
    assert (report["fits"], report["spare_mm"], report["ways"], report["problem"]) == (True, 70, [], None)
    assert b"End of your cloth" in Path(report["file"]).read_bytes()


def test_cloth_that_is_just_long_enough_fits(fit):
    assert fit([PANEL], "--width 50cm --length 60cm").startswith("Yes, 0 cm to spare.")


def test_what_is_short_is_rounded_up_in_eighths_of_an_inch(fit):
    assert fit([PANEL], "--width 20in --length 23in").startswith("No, 5/8 in short.")


def test_plies_that_lie_face_to_face_take_the_length_twice(fit):
    report = fit(
        [box("Panel", 0, 0, 600, 400, quantity=2)], "--width 1m --length 1m --spread face-to-face -o out --json"
    )
    assert (report["spare_mm"], list(ways_in(report))) == (-200, ["cut-singly"])


def test_folded_cloth_is_refolded_before_it_is_cut_singly_or_a_piece_gets_a_seam(fit):
    report = fit(FRONT_AND_BACK, "--width 104cm --length 70cm --folded -o out --json")
    assert (report["fits"], report["spare_mm"]) == (False, -502)
    assert list(ways_in(report)) == ["refolded", "cut-singly", "seamed"]


def test_a_seam_in_place_of_the_back_s_fold_gives_a_left_and_a_right_with_their_allowance(fit):
    way = ways_in(fit(FRONT_AND_BACK, "--width 104cm --length 70cm --folded -o out --json"))["seamed"]
    assert '"Back"' in way["text"] and "15 mm of seam allowance" in way["text"]
    opened_out = judge.read(run(Path(way["file"]).read_bytes(), spread="open").svg)["fabric"]
    assert [each.outline.area for each in opened_out.named("Back")] == pytest.approx([600 * 255] * 2, abs=1)
    assert sorted(each.attributes["data-marker-hand"] for each in opened_out.named("Back")) == ["first", "second"]


@pytest.mark.parametrize(
    ("flags", "seam_line", "width"),
    [("--allowance 1cm", "", 260), ("", "10,0 10,230 590,230 590,0", 250)],
    ids=["added all round", "as the pattern has it"],
)
def test_the_new_seam_has_the_allowance_of_the_others_once(fit, flags, seam_line, width):
    line = f'<polyline data-marker-role="seam" points="{seam_line}" fill="none" stroke="#000"/>' * bool(seam_line)
    pieces = half("Front", 600, 240, more=line), half("Back", 600, 240, 300, more=line)
    way = ways_in(fit(pieces, f"--width 104cm --length 70cm --folded {flags} -o out --json"))["seamed"]
    (back,) = judge.read(Path(way["file"]).read_bytes())["fabric"].named("Back")
    assert back.outline.bounds[3] - back.outline.bounds[1] == pytest.approx(width, abs=0.02)


def test_a_seamed_piece_follows_a_corrected_pattern_and_can_be_had_back():
    work = opened(run(drawing(*FRONT_AND_BACK), width=1040).svg)
    back = next(each.id for each in work.project.patterns[0].pieces if each.name == "Back")
    seamed = job.solve(edits.apply(work.project, SeamAtFold(back, 15)), Options(iterations=1)).project
    corrected = UpdateFromFile(drawing(FRONT_AND_BACK[0], half("Back", 650, 240, 300)), "top", Options())
    updated = job.run(job.save(work.canvas, seamed, Wording()), Options("update", iterations=1), [corrected])
    areas = [each.outline.area for each in judge.read(updated.svg)["fabric"].named("Back")]
    assert areas == pytest.approx([650 * 255] * 2, abs=1)
    restored = edits.apply(seamed, edits.LeaveOut(back, left_out=False))
    assert restored.patterns[0].pieces == work.project.patterns[0].pieces


TIE = box("Tie", 0, 500, 900, 30)


def test_a_long_tie_goes_on_the_cross_grain_or_on_other_cloth(fit):
    ways = ways_in(fit([PANEL, TIE], "--width 1m --length 70cm -o out --json"))
    assert {name: way["length_mm"] for name, way in ways.items()} == {"cross-grain": 632, "other-cloth": 600}
    assert ways["other-cloth"]["text"] == 'Cut "Tie" from other cloth. The contrast takes 0.9 m.'


def test_on_a_nap_only_a_hidden_piece_is_turned(fit):
    flags = "--width 1m --length 70cm --rotations 0 -o out --json"
    assert "cross-grain" not in ways_in(fit([PANEL, TIE], flags))
    assert "cross-grain" in ways_in(fit([PANEL, box("Facing", 0, 500, 900, 30)], flags))


def test_hidden_pieces_go_on_other_cloth_before_those_that_show(fit):
    small = box("Pocket", 0, 500, 80, 390), box("Facing", 200, 500, 80, 390)
    way = ways_in(fit([PANEL, *small], "--width 40cm --length 70cm -o out --json"))["other-cloth"]
    assert '"Facing"' in way["text"] and "Pocket" not in way["text"]


def test_a_slanted_piece_that_just_overhangs_is_tilted(fit):
    slanted = piece("Strip", "0,0 500,0 560,900 60,900", grain="100,400 200,400")
    assert list(ways_in(fit([slanted], "--width 1m --length 54cm -o out --json"))) == ["tilted"]


def test_where_no_way_is_enough_alone_several_are_taken_together(fit):
    names = ways_in(
        fit([*FRONT_AND_BACK, box("Tie", 0, 700, 900, 30)], "--width 97cm --length 61cm --folded -o out --json")
    )
    assert list(names) == ["refolded-other-cloth"]


def test_the_cloth_is_not_laid_anew_for_a_way_that_is_enough_without(fit):
    pairs = box("Panel", 0, 0, 600, 400, quantity=2), box("Facing", 0, 500, 200, 390, quantity=2)
    assert list(ways_in(fit(pairs, "--width 84cm --length 70cm --folded -o out --json"))) == ["other-cloth"]


def test_a_length_that_no_way_can_meet_names_the_piece_and_what_is_left_to_do(fit):
    said = fit([PANEL], "--width 1m --length 50cm -o out")
    assert 'No way was found to fit it in 0.5 m. "Panel" alone is 0.6 m long.\nGet more cloth' in said
    assert not Path("out").exists()


def test_a_piece_that_is_too_wide_for_folded_cloth_is_a_no_with_its_ways(fit):
    report = fit(
        [half("Skirt", 500, 400), box("Band", 0, 500, 80, 800)], "--width 1m --length 1m --folded -o out --json"
    )
    assert (report["fits"], report["spare_mm"]) == (False, None)
    assert '"Band"' in report["problem"] and "refolded" in ways_in(report)


def test_a_length_with_no_name_is_that_of_the_main_cloth_alone(fit):
    lined = [box("Panel", 0, 0, 600, 400, cuts="fabric: 1; lining: 2")]
    assert fit(lined, "--width 50cm --length 70cm --json")["fits"]
    report = fit(lined, "--width 50cm --length 70cm --length lining=1m --json")
    assert (report["fits"], [marker["spare_mm"] for marker in report["markers"]]) == (False, [100, -202])


@pytest.mark.parametrize(
    ("flags", "said"), [("", "--length 1.7m"), ("--length 1.7", "such as 1.7m"), ("--length -2m", "such as 1.7m")]
)
def test_a_length_that_is_missing_or_has_lost_its_unit_is_refused(fit, flags, said):
    assert said in fit([PANEL], f"--width 1m {flags}", exit_code=2)


def test_no_file_is_replaced_that_is_not_a_marker_of_ours(fit):
    Path("out").mkdir()
    Path("out/top-marker.svg").write_text("mine")
    assert "--overwrite" in fit([PANEL], "--width 50cm --length 67cm -o out", exit_code=2)
    assert Path("out/top-marker.svg").read_text() == "mine"


def test_a_marker_remembers_the_length_and_is_not_bound_by_it():
    marker = run(drawing(PANEL), width=500, length=550)
    assert "Will it fit in 55 cm? No, 5 cm short." in summarise(run(marker.svg, "check").report)
    assert run(marker.svg, length=0).report.markers[0].spare is None
