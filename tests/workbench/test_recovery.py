import os

import pytest

from marker_compact.workbench import history, recovery
from marker_core import MarkerError
from workbench.patterns import SQUARES, TOP, tiled_pdf
from workbench.users import Desk


def renamed(folder, source=SQUARES):
    desk = Desk(folder, source)
    desk.do("rename", piece=0, name="Collar")
    return desk


def names(desk):
    return [piece["name"] for piece in desk.pattern["pieces"]]


def test_work_is_resumed_for_the_same_drawing_and_for_no_other(tmp_path):
    renamed(tmp_path)
    assert "Collar" not in names(Desk(tmp_path, TOP))
    again = Desk(tmp_path, SQUARES)
    assert names(again) == ["Collar", "B", "C"]
    again.do("start_over")
    assert names(again) == ["A", "B", "C"]


def test_work_on_a_dropped_file_is_offered_when_no_file_is_given(tmp_path):
    renamed(tmp_path)
    desk = Desk(tmp_path)
    (work,) = desk.bench.state["unsaved"]
    desk.do("resume", id=work["id"])
    assert "Collar" in names(desk)


def test_inkscapes_zoom_does_not_make_it_another_drawing(tmp_path):
    def zoomed(zoom):
        return SQUARES.replace(b"</svg>", b'<sodipodi:namedview inkscape:zoom="%d"/></svg>' % zoom)

    renamed(tmp_path, zoomed(1))
    assert "Collar" in names(Desk(tmp_path, zoomed(2)))


def test_work_that_was_saved_is_not_offered_again(tmp_path):
    renamed(tmp_path).do("done")
    assert not Desk(tmp_path, SQUARES).bench.resumed


def test_damaged_work_gives_way_to_the_file(tmp_path):
    renamed(tmp_path)
    for path in tmp_path.glob("recovery/*/*"):
        if path.name != recovery.INDEX:
            path.write_bytes(path.read_bytes()[:-5])
    assert names(Desk(tmp_path, SQUARES)) == ["A", "B", "C"]


def test_a_recovery_folder_that_cannot_be_written_is_told_and_stops_nothing(tmp_path):
    (tmp_path / "recovery").write_text("in the way")
    desk = renamed(tmp_path)
    assert "not being kept" in desk.bench.state["unrecoverable"]
    assert "Collar" in names(desk)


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
    desk.do("open_with", settings={"password": "sesame"})
    desk.do("rename", piece=0, name="Collar")
    kept = list(tmp_path.glob("recovery/*/*"))
    assert kept
    assert not any(b"sesame" in path.read_bytes() for path in kept)
    assert os.name != "posix" or (tmp_path / "recovery").stat().st_mode & 0o077 == 0


def test_the_oldest_changes_go_first_and_take_their_files_along(tmp_path, monkeypatch):
    monkeypatch.setattr(history, "MOST_VERSIONS", 3)
    desk = Desk(tmp_path, SQUARES)
    for name in "PQRST":
        desk.do("rename", piece=0, name=name)
    for _ in range(5):
        desk.do("undo")
    assert names(desk)[0] == "R"
    assert len(list(tmp_path.glob("recovery/*/*"))) == 3 + 3 + 1
