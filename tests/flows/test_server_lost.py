"""A real Prefect server that is killed in mid-run, and a real lock on its database."""

import json
import re
import socket
import sqlite3
import subprocess
import time
from contextlib import closing
from pathlib import Path

import pytest

import unitplan
from support.processes import all_gone, eventually, family, finished, own_server, server_of, started
from support.runs import shuttle

pytestmark = pytest.mark.slow

LIMIT_S = 20
WORKER = "unitplan.tasks.slim.engine.worker"
RUN = ("run", "demo", "--workers", 1, "--time-limit", LIMIT_S)


def test_a_run_behind_a_proxy_loses_its_server_and_still_publishes_within_a_minute(tmp_path):
    home = tmp_path / "prefect"
    with socket.socket() as proxy:  # bound and not listening, so that whatever went through it would fail
        proxy.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{proxy.getsockname()[1]}"
        office = {"all_proxy": f"socks5://{address}", "http_proxy": f"http://{address}", "no_proxy": "[::1]"}
        with started(*RUN, "--out", tmp_path, env=own_server(home) | office, stderr=subprocess.PIPE) as process:
            before = [next(process.stderr)]
            while "Searching" not in before[-1]:
                before.append(next(process.stderr))
            began = time.time()
            eventually(lambda: any(WORKER in child.cmdline() for child in family(process)), "the sub-flow's start")
            children = family(process)
            server_of(process).kill()
            output, errors = process.communicate(timeout=LIMIT_S + 120)
            all_gone(children)
    assert process.returncode == 0, errors
    figures = json.loads(output)
    assert (Path(figures["run_dir"]) / "metrics.parquet").stat().st_mtime < began + LIMIT_S + 60
    assert "lost" not in "".join(before)
    assert "The Prefect server was lost" in errors
    assert not re.search("Traceback|ERROR|Error logging", errors), errors
    assert any("The Prefect server was lost" in warning for warning in figures["warnings"])
    assert figures["iterations"] > figures["failed_iterations"] == 0  # the search went on
    assert unitplan.check("demo", figures["run_dir"]).valid

    with started("run", shuttle(tmp_path / "north"), "--workers", 1, "--out", tmp_path, env=own_server(home)) as later:
        finished(later)
    with closing(sqlite3.connect(home / "prefect.db")) as db:  # the next run there has completed the record
        for table in ("flow_run", "task_run"):
            assert db.execute(f"select distinct state_type from {table}").fetchall() == [("COMPLETED",)]
        summaries = db.execute("select flow_run_id from artifact where key = 'summary'").fetchall()
        assert summaries.count((figures["flow_run_id"],)) == 1
        assert db.execute("select count(*) from log where message like 'Finished in state%'").fetchall()[0][0] > 6
    assert not list((home / "unitplan-runs").iterdir())


def test_a_locked_database_gets_one_sentence(tmp_path):
    with closing(sqlite3.connect(tmp_path / "prefect.db", isolation_level=None)) as other:
        other.execute("begin exclusive")
        with started(*RUN, "--out", tmp_path / "out", env=own_server(tmp_path)) as process:
            (line,) = finished(process, status=2)["error"].splitlines()
    assert "is locked by another program" in line
