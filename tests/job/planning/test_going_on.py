"""A plan that was stopped, or that died, goes on from the markers in its folder."""

import json
import threading
from pathlib import Path

import pytest
from click.testing import CliRunner

from job.alterations import LONG_SLEEVE, is_ready_to_cut, lengths, shirt
from job.drawings import edited, opened
from marker_compact.cli.commands import main
from marker_compact.job.planning import cut_plan, workers
from marker_compact.job.planning.cut_plan import CuttingRoom, plan_cutting
from marker_compact.job.planning.nester import Listener
from marker_compact.job.planning.plan import PlanLimits
from marker_compact.settings.options import Options

PLAN = ["plan", "--order", "9", "--width", "70cm", "--max-garments", "2", "-o", "out", "--json"]


@pytest.fixture
def searches(monkeypatch):
    """For each, the length of the marker that it starts from, if it has one."""
    starts, run = [], workers.Search.run

    def counted(search, stop):
        start = search.order.materials[0].start
        starts.append(start and start.length)
        return run(search, stop)

    monkeypatch.setattr(workers.Search, "run", counted)
    return starts


def lays(report):
    return [(lay["file"], lay["plies"], pytest.approx(lay["length_mm"], abs=0.01)) for lay in report["lays"]]


@pytest.mark.parametrize(
    "cloth", [[], ["--spread", "refolded"], ["--repeat-length", "5cm", "--accept"], ["--bed", "80cm"]], ids=str
)
def test_no_marker_in_the_folder_is_made_again(cli, searches, cloth):
    first = cli(shirt(), *PLAN, *cloth).report
    made = len(searches)
    again = cli(shirt(), *PLAN, *cloth).report
    assert len(searches) - made == made - len({lay["file"] for lay in first["lays"]})
    assert lays(again) == lays(first)
    assert all(is_ready_to_cut(Path(lay["file"]).read_bytes()) for lay in again["lays"])


def test_a_stopped_plan_is_shortened_from_where_it_was(searches):
    project, stop = opened(shirt()).project, threading.Event()
    order, limits = {project.patterns[0].id: "4"}, PlanLimits(max_garments=1)
    stop.set()
    stopped = plan_cutting(project, order, Options(threads=1, material="fabric"), limits, Listener(stop=stop))
    del searches[:]
    room = CuttingRoom(earlier=stopped.markers.values)
    resumed = plan_cutting(project, order, Options(threads=1, material="fabric", time=60), limits, room=room)
    assert searches[0] == pytest.approx(stopped.lays[0].of.marker.length)
    assert resumed.cloth <= stopped.cloth


def test_a_marker_of_other_pieces_or_rules_or_one_that_was_spoilt_is_made_anew(cli):
    (file,) = {lay["file"] for lay in cli(shirt(), *PLAN, "--max-garments", "1", "--material", "fabric").report["lays"]}
    line = [*PLAN, "--max-garments", "1", "--material", "fabric"]
    for source, rules in ((shirt(LONG_SLEEVE), []), (shirt(LONG_SLEEVE), ["--gap", "9mm"])):
        cli(source, *line, *rules)
        assert lengths(Path(file).read_bytes()) == [290, 290]
        assert is_ready_to_cut(Path(file).read_bytes())
    Path(file).write_bytes(edited(Path(file).read_bytes(), "Back", "translate(-40,0)"))
    Path("out/notes.svg").write_text("<svg")
    cli(shirt(LONG_SLEEVE), *line)
    assert is_ready_to_cut(Path(file).read_bytes())


def test_markers_of_an_earlier_order_are_named_and_left(cli):
    earlier = {lay["file"] for lay in cli(shirt(), *PLAN, "--max-plies", "5").report["lays"]}
    report = cli(shirt(), *PLAN, "--max-garments", "1").report
    (warning,) = report["warnings"]
    stale = earlier - {lay["file"] for lay in report["lays"]}
    assert stale
    assert all(Path(file).name in warning and Path(file).exists() for file in stale)


def test_a_long_plan_that_dies_has_left_a_whole_plan_in_its_folder(tmp_path, monkeypatch):
    def die(*_):
        raise MemoryError

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cut_plan, "shorten", die)
    Path("in.svg").write_bytes(shirt())
    line = [PLAN[0], "in.svg", *PLAN[1:], "--max-garments", "1", "--threads", "1"]
    assert isinstance(CliRunner().invoke(main, [*line, "--time", "3600"]).exception, MemoryError)
    kept = {path.name for path in Path("out").iterdir()}
    report = json.loads(CliRunner().invoke(main, [*line, "--iterations", "1"]).stdout)
    assert kept == {
        "ticket.pdf",
        "bundles.pdf",
        "lays.csv",
        "plies.csv",
        *(Path(x["file"]).name for x in report["lays"]),
    }
