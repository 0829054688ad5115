import math
import os
import zipfile
from pathlib import Path

import pytest

from job import judge
from marker_compact.workbench import history, recovery
from marker_core import MarkerError
from workbench.patterns import HAT, SCRAP, SQUARES, TOP, marker, tiled_pdf
from workbench.users import Desk


def renamed(folder, source=SQUARES):
    desk = Desk(folder, source)
    desk.correct("rename", desk.names[0], text="Collar")
    return desk


def test_work_is_resumed_for_the_same_drawing_and_for_no_other(tmp_path):
    renamed(tmp_path)
    assert "Collar" not in Desk(tmp_path, TOP).names
    again = Desk(tmp_path, SQUARES)
    assert again.names == ["Collar", "B", "C"]
    again.do("start_over")
    assert again.names == ["A", "B", "C"]


def test_work_on_a_dropped_file_is_offered_when_no_file_is_given(tmp_path):
    renamed(tmp_path)
    desk = Desk(tmp_path)
    (work,) = desk.bench.state["unsaved"]
    desk.do("resume", id=work["id"])
    assert "Collar" in desk.names


def test_inkscapes_zoom_does_not_make_it_another_drawing(tmp_path):
    def zoomed(zoom):
        return SQUARES.replace(b"</svg>", b'<sodipodi:namedview inkscape:zoom="%d"/></svg>' % zoom)

    renamed(tmp_path, zoomed(1))
    assert "Collar" in Desk(tmp_path, zoomed(2)).names


def test_work_that_was_saved_is_not_offered_again(tmp_path):
    renamed(tmp_path).do("done")
    assert not Desk(tmp_path, SQUARES).bench.resumed


def test_damaged_work_gives_way_to_the_file(tmp_path):
    renamed(tmp_path)
    for path in tmp_path.glob("recovery/*/*"):
        if path.name != recovery.INDEX:
            path.write_bytes(path.read_bytes()[:-5])
    assert Desk(tmp_path, SQUARES).names == ["A", "B", "C"]


def test_a_recovery_folder_that_cannot_be_written_is_told_and_stops_nothing(tmp_path):
    (tmp_path / "recovery").write_text("in the way")
    desk = renamed(tmp_path)
    assert "not being kept" in desk.bench.state["unrecoverable"]
    assert "Collar" in desk.names


def test_a_save_that_fails_ends_nothing(tmp_path):
    desk = renamed(tmp_path)
    (tmp_path / "out.svg").mkdir()
    with pytest.raises(MarkerError):
        desk.do("done")
    assert desk.bench.finished is None
    assert Desk(tmp_path, SQUARES).bench.resumed


def test_the_folder_is_private_and_holds_no_password(tmp_path):
    desk = Desk(tmp_path)
    with pytest.raises(MarkerError):
        desk.upload("open", "locked.pdf", tiled_pdf(encrypt="sesame"))
    desk.do("open_with", name="password", text="sesame")
    desk.correct("rename", desk.names[0], text="Collar")
    kept = list(tmp_path.glob("recovery/*/*"))
    assert kept
    assert not any(b"sesame" in path.read_bytes() for path in kept)
    assert os.name != "posix" or (tmp_path / "recovery").stat().st_mode & 0o077 == 0


def test_the_oldest_changes_go_first_and_take_their_files_along(tmp_path, monkeypatch):
    monkeypatch.setattr(history, "MOST_VERSIONS", 3)
    desk = Desk(tmp_path, SQUARES)
    for name in "PQRST":
        desk.correct("rename", desk.names[0], text=name)
    for _ in range(5):
        desk.do("undo")
    assert desk.names[0] == "R"
    assert len(list(tmp_path.glob("recovery/*/*"))) == len(["drawing", "reading", "index", *"RST"])


def test_resumed_work_has_its_whole_project_and_its_history(tmp_path):
    desk = Desk(tmp_path, source := marker(SQUARES))
    desk.move("A", [700, 300])
    desk.pin("A")
    desk.upload("pattern", "dress.pdf", tiled_pdf())
    desk.upload("remnants", "scrap.svg", SCRAP, "fabric")
    desk.upload("pattern", "hat.svg", HAT)
    desk.do("undo")
    again = Desk(tmp_path, source)
    kept, resumed = (each.bench.history for each in (desk, again))
    assert (resumed.at, again.bench.search) == (kept.at, desk.bench.search)
    for one, other in zip(kept.versions, resumed.versions, strict=True):
        assert (one.project, one.sources, one.change) == (other.project, other.sources, other.change)
    assert again.bench.drawing() == desk.bench.drawing()


def left_by_the_last_release(folder, case):
    """The desk that resumes it, and the drawing that the release showed."""
    with zipfile.ZipFile(Path(__file__).with_name("unsaved-format-1.zip")) as archive:
        archive.extractall(folder)
    desk = Desk(folder / case, (folder / case / "source").read_bytes())
    assert desk.bench.resumed
    return desk, (folder / case / "shown.svg").read_bytes()


def test_a_marker_that_the_last_release_left_unsaved_has_its_moves_settings_and_order(tmp_path):
    desk, shown = left_by_the_last_release(tmp_path, "moved")
    assert desk.patterns[0]["order"] == {"S": 2, "M": 3}
    rules = [[desk.fields(cloth)[name] for name in ("width", "gap", "margin", "rotations")] for cloth in (0, 1)]
    assert rules == [["70 cm", "3 mm", "1 cm", "0,180"], ["90 cm", "3 mm", "1 cm", "0"]]
    assert desk.statuses == ["out of date"] * 2
    assert (desk.bench.search.iterations, desk.bench.search.threads) == (1, 1)
    assert [piece["name"] for piece in desk.lays[0]["pieces"] if piece["pinned"]] == ["Pocket"]
    for report in desk.bench.shown.reports:
        lay_then = sorted(each.outline.centroid.coords[0] for each in judge.read(shown)[report.material].pieces)
        lies_now = sorted(each.outline.centroid.coords[0] for each in report.marker.placements)
        assert max(min(math.dist(then, now) for now in lies_now) for then in lay_then) < 0.01
        assert len(lies_now) == len(lay_then)
    for _ in range(4):
        desk.do("undo")
    assert (desk.statuses, desk.bench.state["undo"]) == (["made"] * 2, "Move Front")
    assert Desk(tmp_path / "moved", (tmp_path / "moved/source").read_bytes()).bench.project == desk.bench.project


def test_a_pattern_that_the_last_release_left_unsaved_has_its_settings_and_its_answer(tmp_path):
    desk, _ = left_by_the_last_release(tmp_path, "typed")
    assert [desk.fields()[name] for name in ("width", "allowance", "spread")] == ["45 in", "0.5 in", "true"]
    assert (desk.patterns[0]["order"], desk.bench.state["unit"], desk.bench.search.time) == ({"": 2}, "in", 3)
    assert (desk.questions, desk.drawn("Facing")["cuts"][0]["quantity"]) == ([], 1)
    desk.do("redo")
    assert "Top" in desk.names
