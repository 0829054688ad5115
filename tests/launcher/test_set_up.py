"""Set Up as Inkscape starts it, with the real pip, on a tiny engine and a package index of our own."""

import http.server
import os
import signal
import subprocess
import sys
import threading
import zipfile
from pathlib import Path

import pip
import pytest

from inkscape.studio import PANELS, ROOT, focus, until, xdotool
from marker_compact.install.files import FOLDER
from marker_compact.install.package import package_files, write_zip
from marker_compact.launcher import LaunchError
from marker_compact.launcher.set_up import COMPILED, making, pythons
from marker_compact.launcher.set_up.home import NAME, Home
from marker_compact.launcher.set_up.package import Package
from marker_compact.launcher.set_up.pip import Pip
from marker_compact.launcher.set_up.steps import Steps

INKEX = ROOT / ".venv/inkex-1.4"
pytestmark = pytest.mark.skipif(not INKEX.is_dir(), reason="inkex is not installed; `make test` installs it")
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs process groups")


def wheel(folder, name, version, files, requires=""):
    info = f"{name}-{version}.dist-info"
    files = files | {
        f"{info}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n{requires}",
        f"{info}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        f"{info}/RECORD": "",
    }
    path = folder / f"{name}-{version}-py3-none-any.whl"
    with zipfile.ZipFile(path, "w") as archive:
        for each, text in files.items():
            archive.writestr(zipfile.ZipInfo(each), text)
    return path


@pytest.fixture(scope="module")
def pip_wheel(tmp_path_factory):
    path, package = tmp_path_factory.mktemp("pip") / "pip-0-py3-none-any.whl", Path(pip.__file__).parent
    with zipfile.ZipFile(path, "w") as archive:
        for file in package.rglob("*"):
            if file.is_file() and file.suffix != ".pyc":
                archive.write(file, file.relative_to(package.parent))
    return path


class Index(http.server.ThreadingHTTPServer):
    """It has `shears` 1 and 2. It answers as a proxy too, whatever the host that is asked for."""

    def __init__(self, folder):
        self.wheels = [wheel(folder, "shears", each, {"shears.py": f"VERSION = {each}"}) for each in (1, 2)]
        self.wheels += [
            wheel(folder, "opencv_python_headless", 5, {"cv2.py": ""}),
            wheel(folder, "rapidocr", 3, {}, "Requires-Dist: unused\n"),
        ]
        self.asked, self.online = [], True
        super().__init__(("127.0.0.1", 0), IndexPage)
        self.address = f"http://127.0.0.1:{self.server_port}"


class IndexPage(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if not self.server.online:
            return
        files = {path.name: path.read_bytes() for path in self.server.wheels}
        links = "".join(f'<a href="/{name}">{name}</a>' for name in files).encode()
        files |= dict.fromkeys(("shears", "opencv-python-headless", "rapidocr"), links)
        body = files.get(self.path.rstrip("/").rpartition("/")[2], b"")
        self.send_response(200 if body else 404)
        self.send_header("Content-Type", "text/html")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *words):
        pass


@pytest.fixture
def index(tmp_path, monkeypatch):
    with Index(tmp_path) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        for name in list(os.environ):
            if name.startswith(("PIP_", "UV_")) or name.lower().endswith("_proxy"):
                monkeypatch.delenv(name)
        for name, value in {"CONFIG_FILE": os.devnull, "INDEX_URL": server.address, "RETRIES": "1"}.items():
            monkeypatch.setenv(f"PIP_{name}", value)
        yield server
        server.shutdown()


class Designer:
    def __init__(self, folder, pip_wheel):
        self.folder, self.pip_wheel = folder, pip_wheel
        self.profile = folder / "Zoë's profile"
        self.extension, self.home = self.profile / "extensions" / FOLDER, self.profile / NAME

    def unzip(self, version=1, trial="import shears"):
        answer = f"import shears, sys; sys.stdout.write(f'\\0engine {version}, shears {{shears.VERSION}}')"
        modules = {"marker_compact/install/trial.py": trial, "marker_compact/inkscape/__main__.py": answer}
        product = wheel(self.folder, "compact_marker", version, modules, "Requires-Dist: shears\n")
        (self.folder / "lock").write_text("shears==1\n")
        write_zip(self.folder / "all.zip", package_files(product, self.pip_wheel, self.pip_wheel, self.folder / "lock"))
        with zipfile.ZipFile(self.folder / "all.zip") as archive:
            archive.extractall(self.extension.parent)

    def start(self, *arguments, display=""):
        return subprocess.Popen(
            [sys.executable, "compact_marker.py", *arguments],
            cwd=self.extension / "extension",
            env=os.environ | {"PYTHONPATH": str(INKEX), "DISPLAY": display},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            start_new_session=True,
        )

    def start_set_up(self, action="set-up", display=""):
        return self.start("--dialog=set-up", f"--action={action}", display=display)

    def start_nest(self, display=""):
        (self.folder / "in.svg").write_bytes(PANELS)
        return self.start("--width=150", self.folder / "in.svg", display=display)

    def set_up(self, action="set-up"):
        """What Inkscape would show in its message box."""
        return self.start_set_up(action).communicate(timeout=200)[1]

    def nest(self):
        return self.start_nest().communicate(timeout=200)

    def engines(self):
        return list(self.home.glob("engine-*"))


@pytest.fixture
def designer(tmp_path, pip_wheel, index):
    designer = Designer(tmp_path, pip_wheel)
    designer.unzip()
    return designer


def test_set_up_makes_an_engine_at_the_locked_versions_and_can_remove_all_of_it(designer):
    unpacked = set(designer.profile.rglob("*"))
    drawing, said = designer.nest()
    assert drawing == ""
    assert "not set up yet" in said and "Set Up" in said
    assert designer.set_up() == ""
    assert designer.nest() == ("engine 1, shears 1", "")
    assert designer.set_up("remove") == ""
    assert set(designer.profile.rglob("*")) == unpacked


def test_pictures_are_added_if_they_are_ticked_and_outlast_an_update(designer, index):
    def with_pictures():
        return designer.start("--dialog=set-up", "--action=set-up", "--pictures=true").communicate(timeout=200)[1]

    for_pictures, index.wheels = index.wheels[2:], index.wheels[:2]
    assert "is ready, but cannot read pictures" in with_pictures()
    assert Home(designer.home).current() and not Home(designer.home).has_pictures()
    index.wheels += for_pictures
    assert with_pictures() == ""
    designer.unzip(version=2)
    assert designer.set_up() == ""
    assert list(Home(designer.home).current().folder.rglob("cv2.py"))


def test_with_no_network_it_says_so_and_a_second_try_goes_through_the_users_proxy(designer, index, monkeypatch):
    index.online = False
    said = designer.set_up()
    assert "could not download" in said and "Traceback" not in said
    assert designer.engines() == []
    index.online, index.asked = True, []
    monkeypatch.setenv("PIP_PROXY", index.address)
    assert designer.set_up() == ""
    assert index.asked and all(path.startswith("http://") for path in index.asked)


def test_an_update_replaces_the_engine_only_once_the_new_one_runs(designer):
    designer.set_up()
    designer.unzip(2, trial="raise SystemExit('The blade is blunt.')")
    said = designer.set_up()
    assert "The blade is blunt." in said and "earlier engine is as it was" in said
    drawing, said = designer.nest()
    assert drawing == "" and "from another version" in said and "Set Up" in said
    designer.unzip(1)
    assert designer.nest() == ("engine 1, shears 1", "")
    designer.unzip(3)
    assert designer.set_up() == ""
    assert designer.nest() == ("engine 3, shears 1", "")
    assert len(designer.engines()) == 1


def stalling_once(mark):
    return f"import os, time\nif not os.path.exists({str(mark)!r}):\n    os.mkdir({str(mark)!r})\n    time.sleep(200)"


@posix_only
def test_a_set_up_that_is_killed_leaves_no_half_engine_in_use(designer, tmp_path):
    designer.unzip(trial=stalling_once(tmp_path / "stalled"))
    with designer.start_set_up() as first:
        until((tmp_path / "stalled").exists, 200)
        meanwhile = designer.set_up()
        os.killpg(first.pid, signal.SIGKILL)
    assert "at work in another window" in meanwhile
    assert "not set up yet" in designer.nest()[1]
    assert designer.set_up() == ""
    assert len(designer.engines()) == 1


def test_a_full_disk_is_named_before_any_download(designer, index, monkeypatch):
    monkeypatch.setattr(making, "DISK_MB", 10**12)
    with pytest.raises(LaunchError, match="The disk is too full"):
        making.set_up(Package.read(designer.extension), Home.of(designer.extension), Steps())
    assert index.asked == []


def test_a_disk_that_fills_on_the_way_is_named_too(designer):
    designer.unzip(trial="import errno; raise OSError(errno.ENOSPC, 'No space left on device')")
    assert "The disk is too full" in designer.set_up()
    assert designer.engines() == []


def test_a_zip_that_was_unpacked_in_part_is_named(designer):
    next((designer.extension / "engine").glob("compact_marker-*.whl")).unlink()
    assert "Unpack the whole zip" in designer.set_up()


def test_an_update_that_is_unpacked_beside_the_old_folder_is_named_before_any_download(designer, index):
    with zipfile.ZipFile(designer.folder / "all.zip") as archive:
        archive.extractall(designer.extension.with_name("compact-marker-2"))
    for said in (designer.set_up(), designer.nest()[1]):
        assert "more than once" in said and "compact-marker-2" in said
    assert index.asked == []


def test_a_zip_that_the_extension_manager_put_one_folder_deeper_is_set_up_in_the_same_place(designer):
    deeper = designer.extension.parent / "org.compactmarker.compact" / FOLDER
    deeper.parent.mkdir()
    designer.extension = designer.extension.rename(deeper)
    assert designer.set_up() == ""
    assert designer.nest() == ("engine 1, shears 1", "")
    assert len(designer.engines()) == 1


def test_the_zip_suits_the_extension_manager_and_has_the_manuals_example(designer):
    with zipfile.ZipFile(designer.folder / "all.zip") as archive:
        names = archive.namelist()
    assert next(name for name in names if name.endswith(".inx")) == f"{FOLDER}/marker_compact.inx"
    assert not any(name.endswith("setup.py") for name in names)
    assert f"{FOLDER}/examples/jacket.svg" in names
    assert {f"{FOLDER}/extension/{entry}.inx" for entry in ("export", "how_much")} <= set(names)


def test_the_bar_moves_while_the_kernels_compile(designer):
    designer.unzip(trial=f"print('{COMPILED} nest')")
    steps = Steps()
    making.set_up(Package.read(designer.extension), Home.of(designer.extension), steps)
    assert making.TRIAL_BEGINS < steps.fraction < 1


def test_only_an_inkscape_with_an_old_python_gets_the_old_pip(monkeypatch):
    pip = Pip(Package(Path(), Path("new"), Path("old"), Path()), Path(), Steps())
    inkscapes, engines = Path(sys.executable), Path("engine/bin/python")
    assert pip.wheel_for(inkscapes).name == "new"
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 8, 10))
        chosen = pip.wheel_for(inkscapes).name, pip.wheel_for(engines).name
    assert chosen == ("old", "new")


def test_another_entry_offers_set_up_and_then_does_its_own_work(designer, display):
    script = designer.start_nest(display)
    focus(display, "Set Up")
    xdotool(display, "key", "Return")
    assert script.communicate(timeout=200) == ("engine 1, shears 1", "")


def test_cancel_in_the_window_stops_it(designer, display, tmp_path):
    designer.unzip(trial=stalling_once(tmp_path / "stalled"))
    script = designer.start_set_up(display=display)
    until((tmp_path / "stalled").exists, 200)
    focus(display, "Set Up")
    xdotool(display, "key", "Escape")
    assert "was cancelled" in script.communicate(timeout=100)[1]
    assert designer.engines() == []


@pytest.mark.parametrize(
    ("minor", "platform", "will_do"),
    [
        (9, "linux-x86_64", False),
        (10, "linux-x86_64", True),
        (12, "mingw_x86_64_ucrt", False),
        (12, "win-amd64", True),
        (14, "macosx-11.0-universal2", False),
        (13, "macosx-11.0-universal2", False),
        (12, "macosx-11.0-universal2", True),
    ],
)
def test_a_python_will_do_if_the_libraries_have_wheels_for_it(minor, platform, will_do):
    assert pythons.Python(Path("python"), minor, True, platform, "/usr", True).has_wheels == will_do


UV = f"""#!{sys.executable}
import pathlib, sys
option = lambda name: pathlib.Path(sys.argv[sys.argv.index(name) + 1])
option("--cache-dir").mkdir(parents=True, exist_ok=True)
python = option("--install-dir") / "cpython-3/bin/python3"
python.parent.mkdir(parents=True)
python.symlink_to(sys.executable)
"""


@posix_only
def test_a_python_is_downloaded_if_inkscapes_will_not_do(tmp_path, pip_wheel, monkeypatch):
    version = pythons.UV.partition("==")[2]
    wheel(tmp_path, "uv", version, {f"uv-{version}.data/scripts/uv": UV})
    for name, value in {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(tmp_path), "PIP_CONFIG_FILE": os.devnull}.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(pythons.Python, "has_wheels", property(lambda python: tmp_path in python.path.parents))
    steps = Steps()
    package = Package(Path(), pip_wheel, pip_wheel, Path())
    chosen = pythons.choose_python(tmp_path / "python", Pip(package, tmp_path / "downloads", steps), steps)
    assert chosen == tmp_path / "python/cpython-3/bin/python3"


@pytest.mark.parametrize(("machine", "release", "needed"), [("arm64", "20.6.0", "12"), ("x86_64", "18.7.0", "10.15")])
def test_a_mac_that_is_too_old_is_told_so_before_any_download(designer, index, monkeypatch, machine, release, needed):
    for name, value in {"system": "Darwin", "machine": machine, "release": release}.items():
        monkeypatch.setattr(making.platform, name, lambda value=value: value)
    with pytest.raises(LaunchError, match=f"macOS {needed} or later"):
        making.set_up(Package.read(designer.extension), Home.of(designer.extension), Steps())
    assert index.asked == []
