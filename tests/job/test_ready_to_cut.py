"""Only a marker that is its order, with no question open, goes to a cutter unforced."""

import json
from pathlib import Path

import pytest

from job.drawings import HALF, POCKET, bolt, drawing, edited, piece, run
from order.orders import COAT, DOUBTFUL, by_hand, delete, duplicate
from order.patterns import words_of
from read.formats.dxfs import aama, front, text

M = {"width": 1000, "sizes": {"M": 1}}
NOT_READY = {
    "missing": (lambda: by_hand(run(COAT, **M).svg, delete, "Collar"), 'Missing: 1 × "Collar (M)"'),
    "extra": (lambda: by_hand(run(COAT, **M).svg, duplicate, "Bag"), 'Extra: 1 × "Bag (M)"'),
    "unmade": (lambda: run(COAT, **M, material="fabric").svg, "The lining has no marker yet"),
    "question": (lambda: run(DOUBTFUL, width=1000).svg, "has no fold mark"),
}


def exported():
    return sorted(path.name for path in Path().glob("out*"))


@pytest.mark.parametrize("case", NOT_READY)
def test_export_refuses_what_is_not_ready_and_a_forced_guide_says_so(command, case):
    marker, reason = NOT_READY[case]
    Path("m.svg").write_bytes(marker())
    for ending in ("svg", "dxf", "plt", "cut", "pdf"):
        said = command(f"export m.svg -o out.{ending}", exits=2).stderr
        assert reason in said and "--force" in said
    assert exported() == []
    command("export m.svg -o out.pdf --report --force")
    guide = words_of(Path(exported()[0]).read_bytes())
    assert "Not ready to cut" in guide and reason in guide


def test_the_guide_of_a_ready_marker_has_no_caution(command):
    Path("m.svg").write_bytes(run(COAT, **M).svg)
    command("export m.svg -o out.pdf --report")
    assert "Not ready" not in words_of(Path("out-fabric.pdf").read_bytes())


@pytest.mark.parametrize("case", NOT_READY)
def test_accept_settles_questions_and_brings_no_piece_back(command, case):
    Path("m.svg").write_bytes(NOT_READY[case][0]())
    command("export m.svg -o out.plt --accept", exits=0 if case == "question" else 2)


def test_one_material_can_be_exported_by_name_while_another_has_no_marker(command):
    Path("m.svg").write_bytes(NOT_READY["unmade"][0]())
    command("export m.svg -o out.plt --material fabric")
    assert exported() == ["out.plt"]


def test_accept_is_the_answer_that_was_taken_and_the_drawing_remembers_it(command):
    Path("p.svg").write_bytes(DOUBTFUL)
    command("nest p.svg --width 100cm -o accepted.svg --accept")
    command("nest p.svg --width 100cm -o answered.svg --answer fold-unmarked=edge")
    assert Path("accepted.svg").read_bytes() == Path("answered.svg").read_bytes()
    command("convert p.svg -o converted.svg --accept")
    command("nest converted.svg --width 100cm -o m.svg --strict")
    command("export m.svg -o out.plt")


@pytest.mark.parametrize(
    "line",
    [
        "pieces p.svg",
        "pieces m.svg",
        "check m.svg",
        "compact m.svg -o m.svg",
        "yardage p.svg",
        "yardage m.svg",
        "plan p.svg --width 100cm --order 2 -o lays",
    ],
)
def test_accept_serves_on_any_command(command, line):
    Path("p.svg").write_bytes(DOUBTFUL)
    Path("m.svg").write_bytes(run(DOUBTFUL, width=1000).svg)
    questions = [len(json.loads(command(f"{line} --json {flag}").stdout)["questions"]) for flag in ("", "--accept")]
    assert questions == [1, 0]


def test_accept_keeps_a_piece_that_was_resized_by_hand(command):
    Path("m.svg").write_bytes(edited(run(drawing(piece("Bag", POCKET)), width=600).svg, "Bag", "scale(0.9)"))
    assert "resized to 90" in command("export m.svg -o out.plt", exits=2).stderr
    command("export m.svg -o out.plt --accept")


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        (drawing(piece("Front"), '<use id="pocket" href="#gone"/>'), "clone of something that is not in the file"),
        (drawing(piece("Front"), '<path d="M500,0 h200 v200 h#" fill="none" stroke="#000"/>'), "only that far"),
        (drawing(piece("Front", "0,0 300,200 300,0 0,200")), "crosses itself"),
        (aama(front(text("Quantity: 0"))).encode(), "quantity of 0"),
    ],
    ids=["clone", "damaged", "crossed", "uncounted"],
)
def test_a_doubt_of_the_reader_holds_an_export_up_until_it_is_accepted(command, source, reason):
    Path("pattern").write_bytes(source)
    assert command("nest pattern --width 100cm -o m.svg").stdout.count(reason) == 1
    assert reason in command("export m.svg -o out.plt", exits=2).stderr
    assert command("check m.svg").stdout.count(reason) == 1
    command("nest pattern --width 100cm -o m.svg --accept")
    command("export m.svg -o out.plt")


@pytest.mark.parametrize(
    ("laid", "reason"),
    [
        (piece("Front", label="Cut 2"), "asks for more"),
        (piece("Back", HALF, folds=["0,0 320,0"]), "laid as the half"),
        (bolt() + piece("Front") + piece("Bag", POCKET, (0, 900)), '"Bag" is not on a bolt'),
    ],
    ids=["pair", "half", "off the bolt"],
)
def test_a_layout_that_is_less_than_its_pattern_is_not_exported_unasked(command, laid, reason):
    Path("p.svg").write_bytes(drawing(laid))
    assert reason in command("export p.svg --width 60cm -o out.plt", exits=2).stderr
    command("export p.svg --width 60cm -o out.plt --accept")


@pytest.mark.parametrize("order", ["--size L=2", "--size M=2", "--size M,S", "--copies 3", "--size M --copies 2"])
@pytest.mark.parametrize("line", ["compact m.svg -o out.svg", "check m.svg", "export m.svg -o out.dxf"])
def test_an_order_that_a_command_cannot_carry_out_is_refused(command, line, order):
    Path("m.svg").write_bytes(run(COAT, **M).svg)
    said = command(f"{line} {order}", exits=2).stderr
    assert "holds M=1" in said and "Nest it" in said
    assert exported() == []


def test_a_script_may_give_every_command_the_markers_own_order(command):
    Path("p.svg").write_bytes(COAT)
    for line in ("nest p.svg -o m.svg", "compact m.svg -o m.svg", "check m.svg", "export m.svg -o out.dxf"):
        command(f"{line} --width 100cm --size s,M=2 --copies 2")
    assert exported() == ["out-fabric.dxf", "out-lining.dxf"]


def test_a_pattern_is_not_converted_with_an_order(command):
    Path("p.svg").write_bytes(COAT)
    assert "holds no order" in command("convert p.svg -o out.svg --size S,M", exits=2).stderr


def test_each_marker_of_a_plan_is_ready_by_itself_and_stays_so(command):
    Path("p.svg").write_bytes(COAT)
    lays = json.loads(command("plan p.svg --width 100cm --order M=2 --max-garments 1 -o lays --json").stdout)["lays"]
    assert {lay["material"] for lay in lays} == {"fabric", "lining"}
    for lay in lays:
        command(f"compact '{lay['file']}' -o m.svg")
        assert list(json.loads(command("export m.svg -o out.plt --json").stdout)["files"]) == [lay["material"]]


@pytest.mark.parametrize(("match", "exits"), [(None, 2), ((50, 50), 0)])
def test_a_plaid_on_which_nothing_is_matched_is_not_exported_unasked(command, match, exits):
    pieces = piece("Front", match=match), piece("Bag", POCKET, (0, 400))
    Path("m.svg").write_bytes(run(drawing(*pieces), width=600, repeat_length=80).svg)
    assert ("repeat is not matched" if match else "no match points") in command(
        "export m.svg -o out.plt", exits=exits
    ).output
