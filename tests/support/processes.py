"""The command line in a process of its own, and the means to wait for what it does."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import httpx
import psutil

PATIENCE_S = 240


def eventually(probe, what):
    """The probe's first truthy answer."""
    deadline = time.monotonic() + PATIENCE_S
    while not (answer := probe()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.1)
    return answer


def own_server(home):
    """An environment in which a command starts its own Prefect server."""
    return {name: value for name, value in os.environ.items() if name != "PREFECT_API_URL"} | {
        "PREFECT_HOME": str(home)
    }


@contextmanager
def started(*arguments, prelude="", env=None, stderr=None):
    """`unitplan ARGUMENTS --json` in its own process group, as a shell starts it. `prelude` is Python to run first."""
    script = f"{prelude}\nfrom unitplan.flows.cli.main import main\nraise SystemExit(main())"
    command = [sys.executable, "-c", script, *map(str, arguments), "--json"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=stderr, text=True, env=env, process_group=0
    ) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def finished(process, status=0):
    """The JSON that the process printed."""
    output, errors = process.communicate(timeout=PATIENCE_S)
    assert process.returncode == status, (output, errors)
    return json.loads(output)


def family(process):
    """The processes that it has started, and theirs."""
    return psutil.Process(process.pid).children(recursive=True)


def server_of(process):
    """The Prefect server that it has started."""
    living = [child for child in family(process) if child.status() != psutil.STATUS_ZOMBIE]
    (server,) = [child for child in living if "unitplan.flows.runtime.local_server" in child.cmdline()]
    return server


def all_gone(processes):
    def gone(process):
        try:
            return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return eventually(lambda: all(map(gone, processes)), f"the end of {processes}")


def request(method, url, body):
    """A call to Prefect's REST API. It answers 503 while its database is busy, and its own client then asks again."""

    def answer():
        response = httpx.request(method, url, json=body, timeout=60, trust_env=False)
        return response.status_code != httpx.codes.SERVICE_UNAVAILABLE and response

    return eventually(answer, f"an answer from {url}").raise_for_status()


def post(api_url, path, **body):
    return request("POST", f"{api_url}/{path}", body).json()


def of_flow_run(api_url, kind, flow_run_id):
    """Its task_runs or its artifacts."""
    return post(api_url, f"{kind}/filter", flow_runs={"id": {"any_": [flow_run_id]}})
