"""A material, a piece or a size may be called anything."""

import json
import shutil
from pathlib import Path

import pytest

from job import judge
from job.drawings import POCKET, bolt, drawing, piece, run

NAMES = ["1", "true", "Yes", "0", "false", "none", "keep", "2 x 2"]
HIDE = '<path data-marker-cloth="{}" d="M0,1000 h900 l-100,600 H0 z" fill="none" stroke="#000"/>'


def laid(command, name):
    markers = json.loads(command(f"check {name} --json").stdout)["markers"]
    assert all(marker["complete"] for marker in markers)
    return {marker["material"]: marker["pieces"] for marker in markers}


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("other", ["fabric", "1"])
def test_a_marker_is_nested_again_and_exported_whatever_its_names_are(command, name, other):
    other = "2" if other == name else other
    pieces = piece(name, material=name, size=name, quantity=2), piece("Bag", POCKET, (0, 400), material=other)
    Path("m.svg").write_bytes(drawing(*pieces))
    for _ in range(3):
        command(f"nest m.svg -o m.svg --width 100cm --width '{name}=80cm'")
    assert {material: cloth.width for material, cloth in judge.read(Path("m.svg").read_bytes()).items()} == {
        name: pytest.approx(800),
        other: pytest.approx(1000),
    }
    assert laid(command, "m.svg") == {name: 2, other: 1}
    for ending in ("dxf", "svg"):
        files = json.loads(command(f"export m.svg -o out.{ending} --json").stdout)["files"]
        assert laid(command, f"{files[name]} --width 80cm --as-drawn" if ending == "svg" else "m.svg")[name] == 2


@pytest.mark.parametrize("name", ["1", "true"])
def test_remnants_serve_the_material_of_their_name_whatever_it_is(command, name):
    pieces = piece("Front", material=name), piece("Bag", POCKET, (0, 400))
    Path("m.svg").write_bytes(drawing(*pieces, HIDE.format(name)))
    for _ in range(2):
        markers = json.loads(command("nest m.svg -o m.svg --width 100cm --json").stdout)["markers"]
        assert {marker["material"]: len(marker["remnants"]) for marker in markers} == {name: 1, "fabric": 0}


@pytest.mark.parametrize("switch", ["", "1", "true"])
def test_a_bolt_that_says_only_that_it_is_one_is_the_fabrics(switch):
    (marker,) = run(drawing(bolt(width=700, material=switch), piece("Front"))).report.markers
    assert (marker.material, marker.marker.bolt.width) == ("fabric", 700)


def test_a_marker_that_was_given_a_second_bolt_opens_whole_and_loses_that(command):
    shutil.copy(Path(__file__).parents[1] / "released/damaged/two-bolts.svg", "m.svg")
    assert laid(command, "m.svg") == {"1": 2}
    command("export m.svg -o out.dxf")
    command("nest m.svg -o m.svg")
    assert list(judge.read(Path("m.svg").read_bytes())) == ["1"]
    assert b'data-marker-layer="fabric"' not in Path("m.svg").read_bytes()
