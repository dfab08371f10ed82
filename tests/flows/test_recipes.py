"""The manual's recipes for a work pool and for alerts, run as printed, on a server and a webhook of our own."""

import json
import os
import queue
import re
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from types import SimpleNamespace

import pytest

import unitplan
from support.processes import PATIENCE_S, eventually, own_server, post
from support.runs import shuttle
from support.shared import ROOT
from unitplan.flows.runtime.local_server import LocalServer

pytestmark = pytest.mark.slow


def recipe(heading):
    """The blocks of code in that section."""
    section = (ROOT / "docs" / "operations.md").read_text().split(f"## {heading}\n")[1].split("\n## ")[0]
    return re.findall(r"```\w*\n(.*?)```", section, re.DOTALL)


@pytest.fixture(scope="module")
def pool(tmp_path_factory):
    """A server, the scenario deployed to its work pool, and a worker."""
    folder = tmp_path_factory.mktemp("plans")
    shuttle(folder / "north")
    env = own_server(folder / "prefect") | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    server = LocalServer(folder / "prefect", ui=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PREFECT_HOME", env["PREFECT_HOME"])
        with server.starting(PATIENCE_S):
            env["PREFECT_API_URL"] = server.api_url
    script, commands = recipe("Under a work pool")
    (folder / "deploy.py").write_text(script.replace("/srv/plans", str(folder)))
    shell = subprocess.Popen(["sh", "-ec", commands], cwd=folder, env=env, process_group=0)

    def ready():
        assert shell.poll() is None
        return post(server.api_url, "deployments/filter")

    try:
        (deployment,) = eventually(ready, "the deployment")
        yield SimpleNamespace(api=server.api_url, deployment=deployment["id"], folder=folder, env=env)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(shell.pid, signal.SIGKILL)
        shell.wait()
        server.stop()


@pytest.fixture
def webhook():
    received = queue.Queue()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            received.put(json.loads(self.rfile.read(int(self.headers["content-length"]))))
            self.send_response(204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/", received
        server.shutdown()


def carried_out(pool, **parameters):
    flow_run = post(pool.api, f"deployments/{pool.deployment}/create_flow_run", parameters=parameters)["id"]
    where = {"id": {"any_": [flow_run]}, "state": {"type": {"any_": ["COMPLETED", "FAILED", "CRASHED"]}}}
    return eventually(lambda: post(pool.api, "flow_runs/filter", flow_runs=where), "the run's end")[0]


def test_a_worker_of_the_pool_plans_and_publishes(pool):
    flow_run = carried_out(pool, date="2026-03-02", search={"workers": 1})
    assert (flow_run["state_type"], flow_run["work_pool_name"]) == ("COMPLETED", "planning"), flow_run["state"]
    assert unitplan.load_run(out=pool.folder / "results").metrics["flow_run_id"] == flow_run["id"]


def test_a_run_with_no_plan_sends_one_alert_that_says_why(pool, webhook):
    (url, received), (script,) = webhook, recipe("Alerts")
    script, replaced = re.subn(r"https://[^\"]+", url, script)
    assert replaced == 1
    subprocess.run([sys.executable, "-c", script], env=pool.env, check=True, timeout=PATIENCE_S)
    flow_run = carried_out(pool, date="2026-03-02", available="E=0", search={"workers": 1})
    subject, body = received.get(timeout=PATIENCE_S)["text"].split("\n", 1)
    assert subject == "No plan for north 2026-03-02 what-if: 0 × E available"
    assert body.startswith(flow_run["state"]["message"])
    assert body.endswith(f"/runs/flow-run/{flow_run['id']}")
    assert "--" not in body
    assert received.empty()  # the search's sub-flow failed first, and sent none
