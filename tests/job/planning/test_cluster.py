"""Plans and tables whose markers are made by Dask's workers."""

import os
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import Client

from job.alterations import shirt
from job.drawings import opened
from job.planning.clusters import cluster_in, until
from marker_compact.job.planning import cluster as product
from marker_compact.job.planning import workers
from marker_compact.job.planning.cut_plan import CuttingRoom, plan_cutting
from marker_compact.job.planning.nester import Listener
from marker_compact.job.planning.plan import PlanLimits
from marker_compact.job.solve import judged
from marker_compact.settings.options import Options

PLAN = ["plan", "--order", "3", "--width", "70cm", "-o", "out"]


@pytest.fixture
def dask(tmp_path):
    """With two workers, by their addresses, and a client to watch them by."""
    with cluster_in(tmp_path) as cluster:
        processes = {each.pid: each for each in (cluster.add_worker(), cluster.add_worker())}
        with Client(cluster.address, set_as_default=False) as cluster.client:
            cluster.client.wait_for_workers(2, timeout=120)
            cluster.workers = {address: processes[pid] for address, pid in cluster.client.run(os.getpid).items()}
            yield cluster


@pytest.fixture
def made_here(monkeypatch):
    searches, find = [], workers.ThisMachine.find
    monkeypatch.setattr(workers.ThisMachine, "find", lambda *given: searches.append(given) or find(*given))
    return searches


def planning(pool, address, stop=None, **search):
    project = opened(shirt()).project
    order, listener = {project.patterns[0].id: "11"}, Listener(stop=stop or threading.Event())
    room = CuttingRoom(cluster=address)
    return pool.submit(plan_cutting, project, order, Options(**search), PlanLimits(max_garments=2), listener, room=room)


def a_busy_worker(dask):
    return until(lambda: next((address for address, tasks in dask.client.processing().items() if tasks), None))


def assert_whole(plan):
    for lays in plan.by_material.values():
        assert sum(lay.plies * sum(lay.of.ratio.values()) for lay in lays) == 11
    assert len(plan.by_material) == 2
    for marker in (marker for project in plan.markers.values() for marker in judged(project).markers):
        assert (marker.faults, marker.complete) == ((), True)


def test_a_worker_that_is_killed_loses_only_its_marker_which_another_makes(dask, made_here):
    with ThreadPoolExecutor() as pool:
        future = planning(pool, dask.address, iterations=20)
        dask.workers[a_busy_worker(dask)].kill()
        plan = future.result(timeout=300)
    assert_whole(plan)
    assert (made_here, plan.warnings, len(dask.client.nthreads())) == ([], (), 1)


@pytest.mark.parametrize("victims", ["workers", "scheduler"])
def test_with_the_whole_cluster_gone_this_machine_finishes_the_plan_and_says_so(dask, made_here, monkeypatch, victims):
    with ThreadPoolExecutor() as pool:
        future = planning(pool, dask.address, iterations=20, time=0.5)
        a_busy_worker(dask)
        dask.client.close()
        for process in dask.workers.values() if victims == "workers" else [dask.scheduler]:
            process.kill()
        plan = future.result(timeout=300)
    assert_whole(plan)
    assert made_here
    assert plan.warnings == (
        f'The cluster at "{dask.address}" did not make every marker, so this computer made the rest.',
    )


def test_a_stop_reaches_the_workers_and_a_table_is_made_there_too(dask, made_here, cli):
    with ThreadPoolExecutor() as pool:
        future = planning(pool, dask.address, stop := threading.Event(), iterations=10**6)
        a_busy_worker(dask)
        stop.set()
        plan = future.result(timeout=300)
    assert_whole(plan)
    rows = cli(shirt(), "yardage", "--widths", "70cm,90cm", "--cluster", dask.address, "--json").report["rows"]
    assert len([row for row in rows if row["length_mm"]]) == 8
    assert (plan.stopped, made_here) == (True, [])


def test_a_worker_of_another_release_or_none_at_all_is_named(tmp_path, cli, monkeypatch):
    with cluster_in(tmp_path) as cluster:
        with monkeypatch.context() as patch:
            patch.setattr(product, "ANSWER_SECONDS", 2.0)
            assert "has no worker" in cli(shirt(), *PLAN, "--cluster", cluster.address, exits=2).stderr
        cluster.add_worker()
        with Client(cluster.address, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=120)
        monkeypatch.setattr(product, "__version__", "9.9")
        assert "this is 9.9. Install the same" in cli(shirt(), *PLAN, "--cluster", cluster.address, exits=2).stderr


@pytest.mark.parametrize("listens", [False, True], ids=["closed", "silent"])
def test_a_scheduler_that_does_not_answer_is_named(cli, monkeypatch, listens):
    monkeypatch.setattr(product, "ANSWER_SECONDS", 0.5)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        if listens:
            own.listen()
        address = f"tcp://127.0.0.1:{own.getsockname()[1]}"
        refusal = cli(shirt(), *PLAN, "--cluster", address, exits=2).stderr
    assert refusal.startswith(f"Error: --cluster {address}: No Dask scheduler answers there.")
    assert len(refusal.splitlines()) == 1


def test_an_empty_address_and_a_missing_extra_are_named(cli, monkeypatch):
    assert "--cluster: Give the address" in cli(shirt(), *PLAN, "--cluster", " ", exits=2).stderr
    monkeypatch.setattr(product, "find_spec", lambda name: None)
    assert 'its extra "cluster"' in cli(shirt(), *PLAN, "--cluster", "tcp://127.0.0.1:0", exits=2).stderr
