"""A real Dask cluster of two processes."""

import time

import psutil
import pytest
from distributed import Client, LocalCluster

import unitplan
from support.dask_jobs import Crash, Report, Sleep
from support.processes import all_gone, eventually
from support.runs import checked
from unitplan.flows.runtime import dask
from unitplan.tasks.model.instance.loading import load_network

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture
def cluster(client, tmp_path):
    with dask.connected(client.scheduler.address) as cluster:
        cluster.executor(load_network(checked(tmp_path).db))
        yield cluster


def solvers(client):
    names = client.run(lambda dask_worker: list(dask_worker.plugins))
    return [name for plugins in names.values() for name in plugins if name.startswith("unitplan")]


def test_a_plan_is_solved_on_both_workers_and_the_cluster_is_left_clean(client, tmp_path, prefect_server):
    def executed():
        return client.run(lambda dask_worker: dask_worker.state.executed_count)

    before = executed()
    run = unitplan.run("demo", out=tmp_path, dask=client.scheduler.address, max_iterations=6, time_limit=60)
    assert unitplan.check("demo", run).valid
    assert (run.metrics["settings"]["workers"], run.metrics["failed_iterations"]) == (2, 0)
    assert all(count > before[worker] for worker, count in executed().items())
    eventually(lambda: not solvers(client), "the network to be dropped")


def test_interim_outcomes_arrive_once_each_while_the_job_runs(cluster):
    arrivals = []
    outcome = cluster.run(1, Report(), 60, lambda interim: arrivals.append((interim.work, time.monotonic())))
    assert [work for work, _ in arrivals] == [1, 2]
    assert arrivals[0][1] < arrivals[1][1] - 1  # the job waits between them
    assert outcome.work == 4  # the network's trips


def test_a_crash_costs_one_round(cluster):
    assert cluster.run(1, Crash(), 60, print).status == "crashed"
    assert cluster.run(2, Report(pause_s=0), 60, print).status == "optimal"


def test_a_cancelled_job_s_process_is_ended(cluster):
    processes = []

    def cancel(interim):
        processes.append(psutil.Process(interim.work))
        cluster.cancel(1)

    assert cluster.run(1, Sleep(), 600, cancel).status == "stopped"
    assert all_gone(processes)


def test_an_address_that_is_no_address_is_bad_input():
    with pytest.raises(unitplan.InputError, match="Cannot reach a Dask scheduler"), dask.connected("nonsense://"):
        pass
