"""Runs that are killed, stopped, starved of disk or started together: real processes, signals and servers."""

import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import unitplan
from support.processes import all_gone, eventually, family, finished, own_server, started
from support.runs import checked, publish_run, shuttle

pytestmark = pytest.mark.slow

AROUND_THE_SEARCH = """
from unitplan.flows import environment
environment.prepare_prefect()
from unitplan.flows import searching
real = searching.slim_flow
def around(network, settings, hooks):
    save, plans = hooks.on_best, []
    {}
    return real(network, settings, hooks)
searching.slim_flow = around
"""
# Saves only the first plan that improves on the start, and holds the search there, so that a test cannot come too late.
PAUSE_AT_A_BETTER_PLAN = AROUND_THE_SEARCH.format(
    "hooks.on_best = lambda steps: (save(steps), hooks.stop.wait()) if plans else plans.append(steps)"
)
STOP_AT_ONCE = AROUND_THE_SEARCH.format("hooks.stop.set()")

DIE_AFTER = """
import os, {module} as module
real = module.{function}
module.{function} = lambda *arguments, **named: (real(*arguments, **named), os.kill(os.getpid(), 9))
"""

# Past this size every write to a file fails, in DuckDB too. The checkpoint is smaller than either size.
SMALL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size}))"


def checkpoint(out):
    return eventually(lambda: next(out.glob(".work/*/best.json"), None), "a checkpoint")


def run_ids(out):
    ids = sorted(unitplan.query("select distinct run_id from diagrams", out=out)["run_id"])
    assert ids == sorted(folder.name for folder in (out / "runs").iterdir())
    return ids


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("prefect")


def test_two_runs_at_once_both_appear_though_each_starts_its_own_server(tmp_path, home):
    shutil.rmtree(home)  # the first start of all, when Prefect has yet to make its database
    command = ("run", shuttle(tmp_path / "north"), "--out", tmp_path / "out", "--workers", 1)
    with started(*command, env=own_server(home)) as one, started(*command, env=own_server(home)) as other:
        ids = sorted(finished(process)["run_id"] for process in (one, other))
    assert run_ids(tmp_path / "out") == ids


def test_a_killed_run_leaves_no_process_and_its_rerun_goes_on_from_its_best_plan(tmp_path, home, prefect_server):
    command = ("run", "demo", "--out", tmp_path, "--workers", 2)
    with started(*command, prelude=PAUSE_AT_A_BETTER_PLAN, env=own_server(home)) as process:
        file, children = checkpoint(tmp_path), family(process)
        process.kill()
        assert children
        all_gone(children)
    assert not list(tmp_path.glob("runs/*"))
    saved = [list(step.values())[:5] for step in json.loads(file.read_text())["steps"]]

    with started(*command, prelude=STOP_AT_ONCE) as process:  # so all that it has is from the checkpoint
        rerun = finished(process, status=130)
    assert rerun["resumed_from"] == file.parent.name
    steps = "select unit_id, unit_type, sequence, activity, coalesce(trip_id, '') from diagrams"
    assert sorted(unitplan.query(steps, out=tmp_path).to_numpy().tolist()) == sorted(
        [*s[:4], s[4] or ""] for s in saved
    )
    assert run_ids(tmp_path) == [rerun["run_id"]]
    assert not list(tmp_path.glob(".work/*/"))


def test_kill_9_at_any_stage_leaves_earlier_runs_whole_and_no_half_run(tmp_path, prefect_server):
    out = tmp_path / "out"
    earlier = publish_run(checked(tmp_path / "north"), out)
    before = contents(out / "runs")
    for step in ["ingest.stage.ingest", "publish.parquet.write_parquet", "publish.workspace._flush"]:
        module, _, function = f"unitplan.tasks.{step}".rpartition(".")
        prelude = DIE_AFTER.format(module=module, function=function)
        with started("run", tmp_path / "north", "--out", out, "--workers", 1, prelude=prelude) as process:
            assert process.wait() == -signal.SIGKILL
        assert contents(out / "runs") == before
        assert run_ids(out) == [earlier.name]


@pytest.mark.parametrize("size", [2_000, 200_000], ids=["at a table", "at the report"])
def test_a_full_disk_costs_only_the_publishing(tmp_path, prefect_server, size):
    out = tmp_path / "out"
    earlier = publish_run(checked(tmp_path / "north"), out)
    prelude = SMALL_DISK.format(size=size)
    with started(
        "run", tmp_path / "north", "--out", out, "--workers", 1, prelude=prelude, stderr=subprocess.PIPE
    ) as process:
        assert "Cannot write the results" in finished(process, status=2)["error"]
    assert run_ids(out) == [earlier.name]
    assert {file.name for file in out.glob(".work/*/*")} - {"lock"} == {"best.json"}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["Ctrl-C", "SIGTERM"])
def test_a_stopped_run_publishes_its_best_plan_as_interrupted(tmp_path, home, number):
    command = ("run", "demo", "--out", tmp_path, "--workers", 2)
    with started(*command, prelude=PAUSE_AT_A_BETTER_PLAN, env=own_server(home)) as process:
        checkpoint(tmp_path)
        children = family(process)
        os.killpg(process.pid, number)  # the whole group, as a terminal does
        figures = finished(process, status=130)
        all_gone(children)
    assert list(pd.read_parquet(Path(figures["run_dir"]) / "metrics.parquet")["stop_reason"]) == ["interrupted"]
    assert unitplan.check("demo", figures["run_dir"]).valid
    assert not list(tmp_path.glob(".work/*/"))
