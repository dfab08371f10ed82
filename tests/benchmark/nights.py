"""Plans night after night with `--after latest`, and has the referee judge their first days as one period.

python tests/benchmark/nights.py [SCENARIO] [--nights 14] [--time-limit 45] [--without-services]
"""

import argparse
import csv
import datetime
import json
import re
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

import pyarrow.parquet as pq

SHARED = Path(__file__).resolve().parents[3] / "shared"
COLUMNS = (
    *("unit_id", "unit_type", "day", "sequence", "activity", "trip_id", "origin", "destination"),
    *("position", "departure_s", "service"),
)
SHOWN = ("cancelled", "units", "units_bound", "empty_runs", "cost", "connections_changed")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("scenario", nargs="?", type=Path, default=SHARED / "railway" / "caltrain-fleet")
    parser.add_argument("--nights", type=int, default=14)
    parser.add_argument("--days", default="3")
    parser.add_argument("--time-limit", default="45")
    parser.add_argument("--workers", default="2")
    parser.add_argument("--without-services", action="store_true", help="leave out services and last_services")
    parser.add_argument("--keep", type=Path, help="a new folder, in which to keep the runs and the joined plan")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.keep or Path(scratch)
        left_out = shutil.ignore_patterns("best_plan.*", *["*services.*"] * args.without_services)
        scenario = shutil.copytree(args.scenario, folder / "scenario", ignore=left_out, copy_function=shutil.copyfile)
        runs = plan_nights(scenario, folder / "results", args)
        is_valid = bool(runs) and judge(scenario, runs, folder / "joined.csv")
    return 0 if is_valid and len(runs) == args.nights else 1


def plan_nights(scenario, out, args):
    """The runs' folders, up to the first night that fails."""
    first = datetime.date.fromisoformat(str(tomllib.loads((scenario / "scenario.toml").read_text())["date"]))
    flags = ["--days", args.days, "--after", "latest", "--time-limit", args.time_limit, "--workers", args.workers]
    print("date      ", *(f"{name:>10}" for name in (*SHOWN, "search_s", "total_s")), " stop_reason")
    runs = []
    for date in (first + datetime.timedelta(days=night) for night in range(args.nights)):
        began = time.monotonic()
        command = [sys.executable, "-m", "unitplan", "run", scenario, "--date", str(date), "--out", out, "--json"]
        ended = subprocess.run([*command, *flags], capture_output=True, text=True)
        if ended.returncode:
            print(f"{date} exit {ended.returncode}:\n{ended.stderr}")
            break
        run = json.loads(ended.stdout)
        figures = ("-" if run[name] is None else f"{run[name]:,.0f}" for name in SHOWN)
        cells = (figure.rjust(max(len(name), 10)) for name, figure in zip(SHOWN, figures, strict=True))
        seconds = f"{run['search_seconds']:10.0f} {time.monotonic() - began:10.0f}"
        print(date, *cells, seconds, f" {run['stop_reason']}", flush=True)
        runs.append(Path(run["run_dir"]))
    return runs


def judge(scenario, runs, plan):
    """Whether the referee accepts the runs' first days, end to end."""
    with plan.open("w", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS, extrasaction="ignore")
        writer.writeheader()
        for day, run in enumerate(runs, 1):
            for step in pq.read_table(run / "diagrams.parquet", filters=[("day", "=", 1)]).to_pylist():
                departure_s = step["departure_s"] if step["activity"] == "empty" else None
                trip_id = step["trip_id"] and step["trip_id"].partition("@")[0]
                writer.writerow(step | {"day": day, "departure_s": departure_s, "trip_id": trip_id})
    settings = scenario / "scenario.toml"
    others = re.sub(r"(?ms)^\[period\].*?(?=^\[|\Z)", "", settings.read_text())
    settings.write_text(f"{others}\n[period]\ndays = {len(runs)}\n")
    print(f"The referee, on the {len(runs)} first days:", flush=True)
    return subprocess.run([sys.executable, SHARED / "referee" / "railway.py", scenario, plan]).returncode == 0


if __name__ == "__main__":
    sys.exit(main())
