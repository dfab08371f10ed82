"""Whole-process time and peak memory of ingesting the two national feeds, as a Markdown table.

Run it on a quiet machine: .venv/bin/python tests/benchmark/ingest.py
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FEEDS = Path(__file__).resolve().parents[3] / "shared" / "feeds"
DAYS = {"ter.zip": "2019-10-24", "gb-national.zip": "2020-03-21"}  # every operator in each
UNITPLAN = Path(sys.executable).with_name("unitplan")
INGEST = "import sys; from unitplan.tasks.ingest.stage import ingest; ingest(sys.argv[1])"


def measure(*command):
    """The command's seconds, peak megabytes and standard output."""
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as log:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=out, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        log.seek(0)
        if process.returncode:
            sys.exit(f"{' '.join(map(str, command))} failed:\n{log.read()}")
        return seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6, out.read()


def rows(feed, date, runs, scratch):
    folders = [scratch / f"{feed}-{run}" for run in range(runs)]
    steps = {
        "`init`": lambda folder: (UNITPLAN, "init", folder, "--timetable", FEEDS / feed, "--date", date, "--json"),
        "ingest alone": lambda folder: (sys.executable, "-c", INGEST, folder),
        "`validate`: ingest, checks and arcs": lambda folder: (UNITPLAN, "validate", folder, "--json"),
    }
    results = {step: [measure(*command(folder)) for folder in folders] for step, command in steps.items()}
    trains = json.loads(results["`init`"][0][2])["trains"]
    for step, measured in results.items():
        seconds, megabytes, _ = zip(*measured, strict=True)
        yield f"| {feed} | {trains:,} | {step} | {statistics.median(seconds):.1f} | {max(megabytes):,.0f} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3, help="runs of each command (default: 3)")
    runs = parser.parse_args().runs
    if not FEEDS.is_dir():
        sys.exit("The benchmark needs the feeds in ../shared/feeds.")
    print(f"| feed | trains | step | seconds (median of {runs}) | peak MB |\n|---|--:|---|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        for feed, date in DAYS.items():
            print(*rows(feed, date, runs, Path(scratch)), sep="\n", flush=True)


if __name__ == "__main__":
    main()
