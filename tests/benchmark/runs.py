"""Runs `unitplan run` as a user would, has the referee judge the plan, and keeps the figures."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
from targets import SCENARIOS, best_known

from support.shared import full_score

UNITPLAN = Path(sys.executable).with_name("unitplan")


def memory_mb():
    """All that this process has started: the command, its workers and the Prefect server."""
    total = 0
    for child in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            total += child.memory_info().rss
    return total / 1e6


def environment_for(source):
    return os.environ | ({"PYTHONPATH": str(source)} if source else {})


def command_seconds(*words, source=None):
    began = time.monotonic()
    subprocess.run([UNITPLAN, *words], check=True, capture_output=True, env=environment_for(source))
    return time.monotonic() - began


def run(out, name, time_limit, seed=0, method="guided", workers=2, flags=(), folder=None, source=None, alone=False):
    """A run's figures. One that `out` already holds is not run again, so the benchmark goes on where it stopped.

    `source` is a folder that holds another version of the package. A run that is `alone` starts its own server.
    """
    known, folder = None if folder else best_known(name), folder or SCENARIOS / name
    kept = out / f"{name}-{method}-{time_limit}s-{workers}w-{seed}.json"
    if kept.exists():
        return json.loads(kept.read_text())
    print(f"running {kept.stem}", file=sys.stderr, flush=True)
    command = [UNITPLAN, "run", folder, "--out", out / "results", "--json", "--method", method, *flags]
    command += ["--time-limit", str(time_limit), "--seed", str(seed), "--workers", str(workers)]
    environment = environment_for(source)
    if alone:
        del environment["PREFECT_API_URL"]
    with tempfile.TemporaryFile("w+") as stdout, kept.with_suffix(".log").open("w") as log:
        began, peak_mb = time.monotonic(), 0.0
        process = subprocess.Popen(command, stdout=stdout, stderr=log, env=environment)
        while process.poll() is None:
            peak_mb = max(peak_mb, memory_mb())
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(0.25)
        if process.returncode:
            sys.exit(f"{kept.stem} failed: see {log.name}")
        stdout.seek(0)
        figures = json.load(stdout) | {"peak_mb": peak_mb, "wall_seconds": time.monotonic() - began}
    # The released version's times for empty runs are only examples, which the further rules' referee would hold it to.
    judged = full_score(
        folder, Path(figures["run_dir"]) / "diagrams.parquet", judge="referee.py" if source else "railway.py"
    )
    assert judged == {key: figures[key] for key in judged}, f"{kept.stem}: the referee scores it {judged}"
    assert figures["units_bound"] <= min(figures["units"], (known or [figures["units"]])[0])
    kept.write_text(json.dumps(figures))
    return figures
