import ctypes
import os
import select
import sys
import threading

import pytest

from marker_compact.launcher.processes import start, when_pipe_breaks


@pytest.mark.skipif(not hasattr(select, "poll"), reason="needs poll")
def test_a_broken_pipe_is_seen_where_an_empty_mask_watches_nothing(monkeypatch):
    class PollOfMacos:
        def __init__(self):
            self.poll = watched.poll

        def register(self, descriptor, mask):
            if mask:
                watched.register(descriptor, mask)

    watched, broke = select.poll(), threading.Event()
    monkeypatch.setattr(select, "poll", PollOfMacos)
    reader, writer = os.pipe()
    when_pipe_breaks(writer, broke.set)
    assert not broke.wait(0.5)
    os.close(reader)
    assert broke.wait(60)
    os.close(writer)


@pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")
def test_inkscapes_folder_of_dlls_is_dropped_before_the_engine_starts(tmp_path):
    kernel32, folder = ctypes.windll.kernel32, ctypes.create_unicode_buffer(1000)
    kernel32.SetDllDirectoryW(str(tmp_path))
    start([sys.executable, "-c", ""], dict(os.environ)).communicate()
    kernel32.GetDllDirectoryW(len(folder), folder)
    assert folder.value == ""
