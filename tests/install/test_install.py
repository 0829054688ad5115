import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from inkscape.studio import DIALOG_FILES, PANELS, ROOT, RULES, arguments, marked
from marker_compact.install import engine, install, trial, uninstall
from marker_compact.install.doctor import LOAD_ENGINE, OPEN_WINDOW, doctor
from marker_compact.install.files import extension_files, extension_folder
from marker_compact.install.profiles import out_of_reach, profile_folders
from marker_core import MarkerError


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("INKSCAPE_PROFILE_DIR", "XDG_CONFIG_HOME", "APPDATA"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    return tmp_path


@pytest.fixture
def empty(tmp_path, monkeypatch):
    """A user folder with nothing of ours in it."""
    profile = tmp_path / "Zoë's Inkscape"
    profile.mkdir()
    (profile / "preferences.xml").write_text("<inkscape/>")
    monkeypatch.setenv("INKSCAPE_PROFILE_DIR", str(profile))
    return profile


@pytest.fixture
def as_a_tool(monkeypatch):
    """As installed by uv or pipx, in an environment that outlives the clone."""
    monkeypatch.setattr(engine, "depends_on_clone", lambda: False)


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def troubles():
    return " ".join(finding.text for finding in doctor() if not finding.ok)


@pytest.mark.parametrize(
    ("platform", "present", "found"),
    [
        ("linux", [], [".config/inkscape"]),
        (
            "linux",
            [".local/share/flatpak/app/org.inkscape.Inkscape"],
            [".var/app/org.inkscape.Inkscape/config/inkscape"],
        ),
        (
            "linux",
            [".config/inkscape", ".var/app/org.inkscape.Inkscape"],
            [".config/inkscape", ".var/app/org.inkscape.Inkscape/config/inkscape"],
        ),
        ("linux", ["snap/inkscape"], ["snap/inkscape/common"]),
        ("darwin", [], ["Library/Application Support/org.inkscape.Inkscape/config/inkscape"]),
        ("win32", [], ["AppData/Roaming/inkscape"]),
    ],
)
def test_inkscapes_folder_is_found(home, monkeypatch, platform, present, found):
    if Path("/var/lib/flatpak/app/org.inkscape.Inkscape").exists():
        pytest.skip("this computer has a Flatpak of its own")
    for folder in present:
        (home / folder).mkdir(parents=True)
    monkeypatch.setattr(sys, "platform", platform)
    assert profile_folders() == [home / folder for folder in found]


@pytest.mark.skipif(os.name != "posix", reason="sandboxes are Linux's")
def test_a_snap_sees_no_python_in_a_hidden_folder_or_outside_the_home(home):
    snap = home / "snap/inkscape/common"
    assert "Set Up" in out_of_reach(snap, home / ".local/share/uv/python")
    assert "Set Up" in out_of_reach(snap, "/usr/bin/python3")
    assert out_of_reach(snap, home / "pythons/python") is None
    assert out_of_reach(home / ".config/inkscape", home / ".local/share/uv/python") is None


def test_an_install_from_a_clone_owes_nothing_to_the_clone(empty, monkeypatch):
    # A new environment would compile for minutes, so this one is tried on a job that needs no kernel.
    compiled = []
    monkeypatch.setattr(engine, "compile_kernels", compiled.append)
    install()
    python = Path(json.loads((extension_folder(empty) / "installed.json").read_text())["python"])
    assert compiled == [python]
    assert not any(link.readlink().is_relative_to(ROOT) for link in python.parent.iterdir() if link.is_symlink())
    code = f"{LOAD_ENGINE}import sys; print(ascii([*sys.path, kernels.__file__]))"
    assert f"{ROOT}{os.sep}" not in engine.run_in(python, code)
    command = [python, "-I", "-m", "marker_compact.inkscape", *arguments(RULES, "back", quantity=2)]
    answer = subprocess.run(command, input=PANELS, capture_output=True, check=True).stdout
    assert len(marked(answer.removeprefix(b"\0"), "quantity")) == 1
    uninstall()
    assert files_in(empty) == {"preferences.xml"}


def test_uninstall_removes_only_what_install_made(empty, as_a_tool):
    install()
    install()
    assert troubles() == ""
    (extension_folder(empty) / "my notes.txt").write_text("mine")
    assert "your own files remain" in uninstall()
    assert files_in(empty) == {"preferences.xml", "extensions/compact-marker/my notes.txt"}
    assert "Nothing was installed" in uninstall()


def test_install_never_writes_into_a_linked_checkout(empty, tmp_path):
    (tmp_path / "checkout").mkdir()
    (tmp_path / "checkout/marker_compact.inx").write_text("mine")
    (empty / "extensions").mkdir()
    extension_folder(empty).symlink_to(tmp_path / "checkout")
    with pytest.raises(MarkerError, match="did not put it there"):
        install()
    uninstall()
    assert (tmp_path / "checkout/marker_compact.inx").read_text() == "mine"


def test_a_folder_that_cannot_be_written_gets_a_message(empty):
    (empty / "extensions").write_text("a file")
    with pytest.raises(MarkerError, match="INKSCAPE_PROFILE_DIR"):
        install()


def test_doctor_names_each_trouble_and_its_cure(empty, profile, monkeypatch):
    assert "not installed" in troubles() and "marker-compact install" in troubles()
    assert subprocess.run([sys.executable, "-m", "marker_compact", "doctor"], capture_output=True).returncode == 1

    monkeypatch.setenv("INKSCAPE_PROFILE_DIR", str(profile))
    folder = extension_folder(profile)
    record = {"python": str(profile / "gone"), "files": [], "own_engine": False}
    (folder / "installed.json").write_text(json.dumps(record))
    (folder / "extension/rules.inx").write_text("")
    shutil.copytree(folder, folder.with_name("again"))
    for trouble in ("more than once", "rules.inx is damaged", "engine is missing"):
        assert trouble in troubles()
    (profile / "gone").write_text("no program")
    assert "does not start" in troubles()


def test_the_trial_of_an_engine_makes_its_marker_with_no_window(monkeypatch):
    shown = []
    monkeypatch.setattr("marker_compact.inkscape.progress.QUIET_SECONDS", 0)
    monkeypatch.setattr("marker_compact.inkscape.progress._show", lambda *window: shown.append(window))
    trial.main()
    assert shown == []


def test_the_wheel_carries_the_dialogs_and_the_script(tmp_path):
    builders = pytest.importorskip("hatchling.builders.wheel")
    (wheel,) = builders.WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    code = "from marker_compact.install.files import extension_files as f; print(*f().values(), sep='\\n')"
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    listed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=environment, text=True)
    shipped = [Path(line) for line in listed.splitlines()]
    assert sum(path.suffix == ".inx" for path in shipped) == len(DIALOG_FILES)
    assert all(path.is_relative_to(tmp_path) for path in shipped)
    assert [path.read_bytes() for path in shipped] == [path.read_bytes() for path in extension_files().values()]
    for folder in ("workbench/page", "read/labels/languages"):
        own = {name for name in files_in(ROOT / "extension/marker_compact" / folder) if "__pycache__" not in name}
        assert own and own <= files_in(tmp_path / "site/marker_compact" / folder)


def test_doctor_names_a_tk_that_imports_and_cannot_start(profile, monkeypatch):
    pytest.importorskip("tkinter")
    broken = (
        "import tkinter\ndef fail(*_, **__): raise tkinter.TclError('No usable init.tcl')\ntkinter.Tk.__init__ = fail\n"
    )
    monkeypatch.setattr("marker_compact.install.doctor.OPEN_WINDOW", broken + OPEN_WINDOW)
    monkeypatch.setenv("INKSCAPE_PROFILE_DIR", str(profile))
    assert "Tk is broken, so runs show no progress window: No usable init.tcl." in troubles()
