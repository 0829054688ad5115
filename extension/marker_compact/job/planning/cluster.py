"""Markers on other machines. A Dask scheduler deals them out, and runs again those of a worker that dies."""

import asyncio
import logging
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib.util import find_spec
from typing import Any
from weakref import WeakValueDictionary

from marker_compact import __version__
from marker_compact.job.planning.workers import Search, ThisMachine
from marker_compact.job.solve import load_engine
from marker_compact.model.message import Refusal, Setting, Text
from marker_compact.model.report import MarkerReport
from marker_compact.order.faults import faults_of
from marker_core import MarkerError
from marker_core.budget import Budget

ANSWER_SECONDS = 5.0
"""For the scheduler to answer, for a first worker to be there, and for a worker to heed a stop."""
POLL_SECONDS = 0.2
SEEDS_APART = 1_000_003
"""Those of cores that search for one marker."""
GET_CLUSTER = 'Install Compact Marker with its extra "cluster", as in: pip install ".[cluster]".'

_stops: WeakValueDictionary[str, threading.Event] = WeakValueDictionary()
"""On a worker, those of the searches that it is running."""


class Cluster:
    """It has a core for each thread of each worker. What the cluster fails to make is made on this machine."""

    def __init__(self, address: str, client: Any, here: ThisMachine) -> None:
        self._address, self._client, self._here = address, client, here
        self._executor = client.get_executor(pure=False)
        self._has_failed = self._is_lost = False

    @property
    def cores(self) -> int:
        return self._threads() or self._here.cores

    @property
    def warnings(self) -> list[Text]:
        lost = f'The cluster at "{self._address}" did not make every marker, so this computer made the rest.'
        return [lost] * self._has_failed

    def load_engine(self, on_compile: Callable[[], None]) -> float:
        """On every worker. Returns the seconds of compiling, on a worker's first start."""
        try:
            found = self._client.run(_state_of_engine, callback_timeout=10 * ANSWER_SECONDS)
        except Exception as error:  # Whatever the worker's import raised.
            raise _refusal(self._address, f"A worker cannot run Compact Marker. {GET_CLUSTER}") from error
        for worker, (version, _) in found.items():
            if version != __version__:
                cause = f"The worker {worker} has Compact Marker {version}, and this is {__version__}."
                raise _refusal(self._address, f"{cause} Install the same release on every machine.")
        started, is_compiled = time.monotonic(), all(is_compiled for _, is_compiled in found.values())
        if not is_compiled:
            on_compile()
        with suppress(OSError):  # A worker has gone.
            self._client.run(_load_engine, on_error="ignore")
        return 0.0 if is_compiled else time.monotonic() - started

    def find(self, search: Search, budget: Budget) -> MarkerReport:
        """Each of its cores tries another seed, and the shortest counts."""
        found = [] if self._is_lost else self._rivals(search, budget)
        if legal := [each for each in found if not faults_of(each.order, each.marker)]:
            return min(legal, key=lambda report: report.marker.length)
        self._has_failed = True
        seconds = max(min(search.options.time, budget.left), POLL_SECONDS)
        return self._here.find(replace(search, options=replace(search.options, time=seconds, threads=1)), budget)

    def _rivals(self, search: Search, budget: Budget) -> list[MarkerReport]:
        name, options = uuid.uuid4().hex, search.options
        seeds = (options.seed + SEEDS_APART * rival for rival in range(options.threads or 1))
        rivals = (replace(search, options=replace(options, seed=seed, threads=1)) for seed in seeds)
        try:
            futures = [self._executor.submit(_run, rival, name) for rival in rivals]
        except Exception:  # Dask has several for a scheduler that is gone.
            self._is_lost = True
            return []
        self._wait_for(futures, name, Budget.of(options.time + ANSWER_SECONDS), budget)
        done = [future for future in futures if future.done() and not future.cancelled()]
        for future in futures:
            future.cancel()
        for error in (future.exception() for future in done):
            if isinstance(error, MarkerError):
                raise error
        return [future.result() for future in done if future.exception() is None]

    def _wait_for(self, futures: list[Future[MarkerReport]], name: str, expected: Budget, budget: Budget) -> None:
        last_call = None
        while wait(futures, POLL_SECONDS).not_done and not self._is_lost:
            if budget.spent:
                last_call = last_call or Budget.of(ANSWER_SECONDS)
                if last_call.spent:
                    return
                with suppress(Exception):
                    self._client.run(_stop, name, on_error="ignore", callback_timeout=1)
            elif expected.spent:
                if not self._threads():
                    return
                expected = Budget.of(ANSWER_SECONDS)

    def _threads(self) -> int:
        """With no scheduler, or no worker, the cluster counts as lost until it is asked again."""
        threads = 0
        with suppress(Exception):
            threads = sum(self._client.nthreads(callback_timeout=ANSWER_SECONDS).values())
        self._is_lost = not threads
        return threads


@contextmanager
def connected(address: str, here: ThisMachine) -> Iterator[Cluster]:
    if not (address := address.strip()):  # Dask would start a cluster of its own.
        raise _refusal(address, "Give the address of a Dask scheduler, like tcp://HOST:8786.")
    if find_spec("distributed") is None:
        raise _refusal(address, f"A cluster needs Dask. {GET_CLUSTER}")
    from distributed import Client

    logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)  # It logs a traceback for each lost connection.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of libraries whose releases differ.
        try:
            asyncio.run(asyncio.wait_for(_greet(address), ANSWER_SECONDS))
            client = Client(address, timeout=ANSWER_SECONDS, set_as_default=False)
        except Exception as error:  # What answers there may be anything.
            way_out = 'Start one with "dask scheduler", and give the address that it prints, like tcp://HOST:8786.'
            raise _refusal(address, f"No Dask scheduler answers there. {way_out}") from error
    try:
        try:
            client.wait_for_workers(1, timeout=ANSWER_SECONDS)
        except (TimeoutError, asyncio.TimeoutError, OSError):
            raise _refusal(address, f'The scheduler has no worker. Start one with "dask worker {address}".') from None
        yield Cluster(address, client, here)
    finally:
        with suppress(Exception):
            client.close(timeout=1)


async def _greet(address: str) -> None:
    """A client's own time limit does not cover a port that takes the connection and then says nothing."""
    from distributed import Security
    from distributed.comm import connect

    (await connect(address, **Security().get_connection_args("client"))).abort()


def _refusal(address: str, cause: str) -> Refusal:
    return Refusal(Setting("cluster", address), f": {cause}")


def _state_of_engine() -> tuple[str, bool]:
    from marker_core import kernels

    return __version__, kernels.compiled()


async def _load_engine() -> None:
    await asyncio.to_thread(load_engine)  # The worker must go on answering its scheduler.


def _run(search: Search, name: str) -> MarkerReport:
    return search.run(_stops.setdefault(name, threading.Event()))


def _stop(name: str) -> None:
    if (stop := _stops.get(name)) is not None:
        stop.set()
