"""Every command on good, degenerate and bad input."""

import gzip
import json
import os
import signal
import subprocess
import sys
import threading

import pytest
from click.testing import CliRunner

from job import judge
from job.drawings import HALF, POCKET, bolt, box, drawing, piece, run
from marker_compact import job
from marker_compact.cli.commands import main
from marker_compact.settings.options import Options

QUICK = ["--iterations", "1", "--threads", "1", "--time", "2"]
WRITING = {
    **{mode: [mode, "-o", "out.svg", *QUICK] for mode in ("nest", "compact", "rotate", "separate", "exact")},
    "slide": ["slide", "-o", "out.svg", "--piece", "A", "--direction", "180"],
}
JUDGING = {"check": ["check"], "export": ["export", "-o", "out.dxf"]}
COMMANDS = WRITING | JUDGING
TWO = drawing(box("A", 0, 0, 300, 100), box("B", 400, 150, 200, 100))
WIDE = ["--width", "60cm"]


@pytest.fixture
def cli(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def invoke(source, *arguments):
        if source is not None:
            (tmp_path / "in.svg").write_bytes(source)
        return CliRunner().invoke(main, [*arguments, "in.svg"], catch_exceptions=False)

    return invoke


def assert_refused(result, *words):
    assert (result.exit_code, result.stdout) == (2, "")
    assert [word for word in words if word not in result.stderr] == [], result.stderr
    assert set(os.listdir()) <= {"in.svg"}


@pytest.mark.parametrize("command", COMMANDS)
def test_json_is_the_report_alone(cli, command):
    result = cli(TWO, *COMMANDS[command], *WIDE, "--gap", "1/8in", "--json")
    report = json.loads(result.stdout)
    (marker,) = report["markers"]
    assert (result.exit_code, result.stderr, report["format"], report["mode"]) == (0, "", 1, command)
    facts = {"material": "fabric", "width_mm": 600, "gap_mm": 3.175, "pieces": 2, "area_mm2": 50000, "legal": True}
    assert facts.items() <= marker.items()
    assert marker["efficiency"] == pytest.approx(100 * 50000 / 600 / marker["length_mm"], abs=0.01)
    assert (marker["before"] is None) == (command in ("nest", "exact"))
    assert marker["proved_optimal"] == (command == "exact")
    if command in WRITING:
        with open("out.svg", "rb") as file:
            cloth = judge.read(file.read())["fabric"]
        cloth.assert_legal(3.175)
        assert cloth.length == pytest.approx(marker["length_mm"], abs=0.01)


@pytest.mark.parametrize("command", WRITING)
def test_one_piece_as_wide_as_the_bolt_is_a_marker(cli, command):
    result = cli(drawing(box("A", 70, 70, 700, 600)), *WRITING[command], *WIDE, "--gap", "1cm")
    assert result.stdout.startswith("fabric: 70 cm (0.77 yd), 100.0% efficient\n")
    assert "\x1b" not in result.stdout + result.stderr


@pytest.mark.parametrize("command", [*COMMANDS, "pieces"])
@pytest.mark.parametrize(
    ("source", "words"),
    [
        (None, "could not be read"),
        (b"", "empty"),
        (b"Front, cut 2", "not SVG"),
        (TWO[:200], "cut off"),
        (drawing(), "no piece"),
        (drawing("<text>Front</text>", '<path d="M0,0H500" stroke="#000"/>'), "no piece"),
        (drawing(bolt()), "no piece"),
    ],
    ids=["missing", "empty", "words", "cut off", "blank", "no outline", "bare bolt"],
)
def test_a_file_with_nothing_to_cut_is_refused(cli, command, source, words):
    assert_refused(cli(source, *COMMANDS.get(command, [command]), *WIDE), words)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("", ["--width 150cm"]),
        ("--width wide", ["--width", "not a length"]),
        ("--width 0", ["above 0"]),
        ("--width -5cm", ["-5 cm"]),
        ("--width nan", ["not a length"]),
        ("--width 99999999m", ["km"]),
        ("--width 90", ['"A" is 100 mm', "90cm"]),
        ("--width 3in", ['"A" is 3.94 in', "3 in wide"]),
        ("--width 1m --gap -1", ["gap is -1 mm"]),
        ("--width 1m --margin 50cm", ["margin of 0.5 m"]),
        ("--width 1m --max-length 25cm", ['"A" is 0.3 m long']),
        ("--width 18cm --folded", ['"A"', "9 cm folded", "open cloth"]),
        ("--width 1m --repeat-length 0.1", ["repeat length"]),
        ("--width 1m --rotations half", ["--rotations"]),
        ("--width 1m --tilt 60", ["45°"]),
        ("--width 1m --tilt nan", ["--tilt", "no number"]),
        ("--width 1m --time 0", ["time"]),
        ("--width 1m --copies 0", ["copies"]),
        ("--width 1m --copies 999999999", ["10,000 pieces"]),
        ("--width 1m --seed -1", ["seed"]),
        ("--width 1m --dpi 0", ["dpi"]),
        ("--width 1m --size M=x", ["--size"]),
        ("--width 1m --size XL", ["XL"]),
        ("--width 1m --material silk", ['"silk"', '"fabric"']),
        ("--width 1m --width linning=90cm", ['"linning"']),
        ("--width 1m -o nowhere/out.svg", ["does not exist"]),
        ("--width 1m -o .", ["folder"]),
        ("--width 1m -o out.dxf", ["export"]),
    ],
)
def test_a_bad_option_is_refused_in_the_user_s_units(cli, arguments, words):
    assert_refused(cli(TWO, *WRITING["nest"], *arguments.split()), *words)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            box("Cape", 0, 0, 550, 700) + box("A", 0, 800, 900, 50) + box("B", 0, 900, 900, 50),
            ['"Cape" is 70 cm', "90°", "55 cm"],
        ),
        (bolt() + box("A", 0, 0, 99, 99, pinned="") + box("B", 50, 50, 99, 99, pinned=""), ['"A" and "B"', "unpin"]),
        (bolt() + box("A", 0, 550, 99, 99, pinned=""), ['"A"', "outside"]),
        (piece("Back", HALF, folds=["60,50 250,60"], fold="true"), ['"Back"', "no straight edge"]),
        (box("Tube", 0, 0, 300, 90, folds=["9,0 290,0", "9,90 290,90"]), ['"Tube"', "right angle"]),
        (piece("Front", tilt="lots"), ['"Front"', "tilt"]),
        (piece("Front", rotations="some"), ['"Front"', "rotations"]),
        (bolt() + bolt(0, 700) + piece("Front"), ["two bolts"]),
    ],
    ids=["wide", "pins overlap", "pin off", "fold", "tube", "tilt", "turns", "bolts"],
)
def test_rules_that_contradict_each_other_are_named(cli, content, words):
    assert_refused(cli(drawing(content), *WRITING["nest"], *WIDE), *words)


@pytest.mark.parametrize(("name", "words"), [("C", "No piece"), ("B", "pinned")])
def test_a_piece_that_cannot_slide_is_refused(cli, name, words):
    source = drawing(box("A", 0, 0, 300, 100), box("B", 400, 0, 200, 100, pinned=""))
    assert_refused(cli(source, *WRITING["slide"], *WIDE, "--piece", name), words)


CLOSE = drawing(bolt(), box("A", 0, 0, 200, 100), box("B", 201, 0, 200, 100))


def test_check_names_each_fault_with_its_distance_and_exits_1(cli):
    result = cli(CLOSE, "check", "--json")
    (fault,) = json.loads(result.stdout)["markers"][0]["faults"]
    assert (result.exit_code, fault["kind"], fault["pieces"], fault["distance_mm"]) == (1, "gap", ["A", "B"], 1)
    assert '"A" and "B" are 1 mm apart' in cli(CLOSE, "check").stdout
    assert os.listdir() == ["in.svg"]


def test_an_illegal_marker_is_exported_only_by_force(cli):
    assert_refused(cli(CLOSE, "export", "-o", "out.plt"), '"A" and "B"', "--force")
    assert cli(CLOSE, "export", "-o", "out.plt", "--force").exit_code == 0
    assert os.path.getsize("out.plt") > 0


@pytest.mark.parametrize(
    ("output", "words"), [("out.png", "no format"), ("in.svg", "replace the marker"), ("n" * 300 + ".dxf", "too long")]
)
def test_an_export_needs_a_format_and_a_name_of_its_own(cli, output, words):
    assert_refused(cli(TWO, "export", *WIDE, "-o", output), words)


@pytest.mark.parametrize("ending", ["svg", "dxf", "plt", "cut", "pdf"])
def test_each_material_is_exported_to_a_file_of_its_own(cli, ending):
    marker = run(drawing(piece("Front"), piece("Bag", POCKET, (0, 400), material="../silk")), width=600).svg
    assert cli(marker, "export", "-o", f"out.{ending}").exit_code == 0
    assert sorted(os.listdir()) == ["in.svg", f"out-fabric.{ending}", f"out-silk.{ending}"]


@pytest.mark.parametrize("asked", ["-o out.dxf --report", "-o out.pdf --price 9"])
def test_a_report_or_a_cost_is_never_passed_over(cli, asked):
    result = cli(TWO, "export", *WIDE, *asked.split())
    assert (result.exit_code, os.listdir()) == (2, ["in.svg"])
    assert "--report" in result.stderr


def test_pieces_lists_a_half_as_it_is_drawn_and_a_placed_piece_once(cli):
    source = drawing(box("Back", 0, 0, 300, 100, folds=["9,0 290,0"], label="Cut 2 from lining"))
    for document, area, quantity in ((source, 30000, [2]), (run(source, width=600).svg, 60000, [1, 1])):
        listed = json.loads(cli(document, "pieces", "--json").stdout)["pieces"]
        assert [(each["name"], each["area_mm2"]) for each in listed] == [("Back", area)] * len(quantity)
        cuts = [(cut["material"], cut["quantity"], cut["on_fold"]) for each in listed for cut in each["cuts"]]
        assert cuts == [("lining", count, document is source) for count in quantity]
    assert "Back: 30 × 10 cm; cut 2" in cli(source, "pieces").stdout


def test_the_summary_says_what_was_understood(cli):
    source = drawing(piece("Front", label="Cut 2"), piece("Back", HALF, (0, 400), folds=["9,0 99,0"]))
    words = cli(source, *WRITING["nest"], *WIDE).stdout
    assert "2 × Front, 1 mirrored\n  1 × Back, unfolded\n" in words


def test_a_seed_and_a_count_repeat_a_run_exactly(cli, tmp_path):
    source = drawing(piece("Front", label="Cut 4"), piece("Tab", POCKET, (0, 400), label="Cut 2"))
    for name in ("a.svg", "b.svgz"):
        cli(source, "nest", *WIDE, "--iterations", "5", "--threads", "1", "--seed", "7", "-o", name)
    assert (tmp_path / "a.svg").read_bytes() == gzip.decompress((tmp_path / "b.svgz").read_bytes())


def test_a_failed_write_leaves_the_earlier_output_whole(cli, tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "out.svg").write_text("earlier")
    monkeypatch.setattr(os, "fsync", full_disk)
    result = cli(TWO, *WRITING["nest"], *WIDE)
    assert (result.exit_code, (tmp_path / "out.svg").read_text()) == (2, "earlier")
    assert sorted(os.listdir()) == ["in.svg", "out.svg"]


@pytest.mark.parametrize("command", ["", *COMMANDS, "pieces"])
def test_help_has_examples(command):
    assert f"  marker-compact {command}" in CliRunner().invoke(main, [*command.split(), "--help"]).stdout


def test_stopping_at_the_first_marker_still_gives_one_for_each_material():
    stop = threading.Event()
    stop.set()
    source = drawing(piece("Front", label="Cut 8"), piece("Bag", POCKET, (0, 400), label="Cut 4 from lining"))
    outcome = job.run(source, Options(width=600, time=3600, threads=1), stop=stop)
    assert outcome.report.stopped
    for cloth, count in zip(judge.read(outcome.svg).values(), (8, 4), strict=True):
        cloth.assert_legal()
        assert len(cloth.pieces) == count


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a pseudo-terminal")
def test_ctrl_c_at_the_progress_bar_writes_the_best_marker(tmp_path):
    (tmp_path / "in.svg").write_bytes(drawing(piece("Front", label="Cut 12")))
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "marker_compact", "nest", "in.svg", "-o", "out.svg", *WIDE, "--json"]
    options = {"cwd": tmp_path, "stdout": subprocess.PIPE, "stderr": theirs, "env": os.environ | {"TERM": "xterm"}}
    with subprocess.Popen([*command, "--time", "100", "--threads", "1"], **options) as process:
        os.close(theirs)
        shown = b""
        while b"Ctrl-C keeps it" not in shown:
            shown += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        report = json.loads(process.communicate(timeout=60)[0])
    os.close(ours)
    assert (process.returncode, report["stopped"]) == (0, True)
    judge.read((tmp_path / "out.svg").read_bytes())["fabric"].assert_legal()


def test_a_marker_that_comes_out_much_longer_says_so_with_the_way_out(cli):
    assert cli(TWO, *WRITING["nest"], *WIDE).exit_code == 0
    os.replace("out.svg", "in.svg")
    said = " ".join(cli(None, *WRITING["compact"], "--width", "15cm").stdout.split())
    assert "longer than before, when it was" in said
    assert "more time" in said
