"""A Dask scheduler and its workers on this machine's loopback, started with Dask's own commands."""

import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[3]
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Processes:
    def __init__(self, stack, folder):
        self._stack, self._folder = stack, folder
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file)
        until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_worker(self):
        """Of one thread, with no nanny to start it again."""
        return self._start("worker", self.address, "--nthreads", "1", "--no-nanny", "--local-directory", self._folder)

    def _start(self, *words):
        paths = {"PYTHONPATH": os.pathsep.join(map(str, (ROOT, ROOT / "extension")))}
        command = [sys.executable, "-m", "dask", *map(str, words), *LOCAL]
        process = subprocess.Popen(command, env=os.environ | paths, cwd=self._folder, stderr=subprocess.DEVNULL)
        self._stack.callback(process.wait)
        self._stack.callback(process.kill)
        return process


@contextmanager
def cluster_in(folder):
    with ExitStack() as stack:
        yield Processes(stack, folder)


def until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found
