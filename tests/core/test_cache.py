import os
import shutil
import subprocess
import sys
import tempfile

import pytest

from job.drawings import drawing, piece
from marker_core import cache, kernels


@pytest.fixture
def find_folder(monkeypatch, tmp_path):
    (tmp_path / "file").touch()

    def find(numba, user, temporary):
        monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / numba))
        monkeypatch.setattr(cache.platformdirs, "user_cache_dir", lambda *_, **__: str(tmp_path / user))
        monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / temporary))
        folder = cache.kernel_folder.__wrapped__()
        return folder and folder.relative_to(tmp_path).parts[0]

    return find


def test_kernels_go_to_the_first_folder_that_can_be_written(find_folder):
    assert find_folder("numba", "user", ".") == "numba"
    assert find_folder("file/numba", "user", ".") == "user"
    assert find_folder("file/numba", "file/user", ".").startswith("compact-marker-")
    assert find_folder("file/numba", "file/user", "file") is None


def test_on_a_mac_inkscape_and_a_terminal_share_their_kernels(monkeypatch, tmp_path):
    monkeypatch.setattr(cache.sys, "platform", "darwin")
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    in_a_terminal = cache._user_cache()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert cache._user_cache() == in_a_terminal


def test_a_change_to_any_kernel_outdates_them_all(monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "PACKAGE", tmp_path)
    (tmp_path / "callee.py").write_text("from marker_core.jit import hot\nSTEP = 1\n")
    before = cache._fingerprint()
    (tmp_path / "words.py").write_text("GREETING = 'hello'\n")
    assert cache._fingerprint() == before
    (tmp_path / "callee.py").write_text("from marker_core.jit import hot\nSTEP = 2\n")
    assert cache._fingerprint() != before


@pytest.mark.parametrize(
    ("ending", "damaged"),
    [
        ("nbi", lambda _: b""),
        ("nbc", lambda file: file[:1000]),
        ("nbc", lambda file: file[:2000] + bytes(99) + file[2099:]),
    ],
    ids=["emptied", "cut off", "overwritten"],
)
def test_a_damaged_kernel_is_compiled_again(tmp_path, ending, damaged):
    kernels.compile_all()
    copy = shutil.copytree(cache.kernel_folder(), tmp_path / "marker-kernels" / cache.kernel_folder().name)
    (smallest,) = copy.glob(f"regions.new_store-*.{ending}")
    smallest.write_bytes(damaged(smallest.read_bytes()))
    (tmp_path / "in.svg").write_bytes(drawing(piece("Front", label="Cut 2")))
    nest = [sys.executable, "-m", "marker_compact", "nest", "in.svg", "-o", "out.svg", "--width=1m", "--iterations=1"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    runs = [subprocess.run(nest, cwd=tmp_path, env=environment, capture_output=True, text=True) for _ in range(2)]
    assert [(run.returncode, "Compiling" in run.stderr) for run in runs] == [(0, True), (0, False)]
