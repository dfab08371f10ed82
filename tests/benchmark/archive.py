"""What a long archive costs a night and a question: time and peak memory of a whole process, as a Markdown table.

Run it on a quiet machine: make benchmark ARGS='--parts archive'
"""

import argparse
import datetime
import os
import random
import shutil
import statistics
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))

from ingest import measure
from targets import SCENARIOS

SCENARIO = SCENARIOS / "septa-490"
FIRST_DAY = datetime.date(2016, 1, 1)
UNREAD = ("arcs.parquet", "day_arcs.parquet")  # large, and in no view: the copies share them
UNITPLAN = (sys.executable, "-m", "unitplan")

# All that a night does with the results folder: it chooses the plan to start from, and publishes its own.
NIGHT = """
import shutil, sys
from pathlib import Path
sys.path.append(sys.argv[1])
from support.published import publish_plan
from unitplan.tasks.ingest.plan import read_plan
from unitplan.tasks.replan.earlier import earlier_plan
from unitplan.tasks.scenario import load_scenario
folder, out = map(Path, sys.argv[2:])
scenario, plan = load_scenario(folder, quick=True), read_plan(folder / "best_plan.csv")
assert earlier_plan(scenario.db, scenario.name, "similar", out)
shutil.rmtree(publish_plan(scenario, plan, out))
"""
CLIENT = "import duckdb, sys; print(duckdb.connect(sys.argv[1], read_only=True).sql(sys.argv[2]).fetchall()[0])"


def add_nights(out, days):
    """Copies of one run, each with its own id, date and timetable: on each day five other trips are retimed."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    from support.published import publish_plan
    from unitplan.tasks.ingest.plan import read_plan
    from unitplan.tasks.scenario import load_scenario

    model = publish_plan(load_scenario(SCENARIO, quick=True), read_plan(SCENARIO / "best_plan.csv"), out.parent)
    tables = {file.relative_to(model): pq.read_table(file) for file in model.rglob("*.parquet")}
    for day in days:
        date = FIRST_DAY + datetime.timedelta(day)
        folder = out / "runs" / f"{date:%Y%m%d}-220000-{SCENARIO.name}-{day:06x}"
        (folder / "inputs").mkdir(parents=True)
        for file, table in tables.items():
            if file.name in UNREAD:
                os.link(model / file, folder / file)
                continue
            changes = {"run_id": [folder.name] * len(table)}
            if file.stem == "metrics":
                changes |= {"date": [date], "published_at": [datetime.datetime.combine(date, datetime.time(22))]}
            if file.stem == "trips":
                late = random.Random(day).sample(range(len(table)), 5)
                changes["arrival_s"] = [at + 60 * (i in late) for i, at in enumerate(table["arrival_s"].to_pylist())]
            columns = [pa.array(changes[f.name], f.type) if f.name in changes else table[f.name] for f in table.schema]
            pq.write_table(pa.table(columns, schema=table.schema), folder / file)
    return folder.name


def commands(out, run_id):
    fleet, query = "select sum(units) from fleet_by_type", (*UNITPLAN, "query", "--out", out)
    one = f"{fleet} where run_id = '{run_id}'"
    return {
        "a night, less its search": (sys.executable, "-c", NIGHT, Path(__file__).parents[1], SCENARIO, out),
        "`fleet_by_type`, `--run ID`": (*query, fleet, "--run", run_id),
        "`fleet_by_type where run_id = 'ID'`": (*query, one),
        "the same in a DuckDB client": (sys.executable, "-c", CLIENT, out / "unitplan.duckdb", one),
        "`fleet_by_type`, all runs": (*query, fleet),
    }


def timed(command, repeats):
    """Median seconds, median seconds of CPU, and peak megabytes."""
    figures = []
    for _ in range(repeats):
        before = sum(os.times()[2:4])
        seconds, megabytes, _ = measure(*command)
        figures.append((seconds, sum(os.times()[2:4]) - before, megabytes))
    seconds, cpu, megabytes = zip(*figures, strict=True)
    return f"{statistics.median(seconds):.1f} | {statistics.median(cpu):.1f} | {max(megabytes):,.0f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[365, 3650], help="runs stored (default: 365 3650)")
    parser.add_argument("--runs", type=int, default=3, help="runs of each command (default: 3)")
    args = parser.parse_args()
    if not SCENARIO.is_dir():
        sys.exit("The benchmark needs the scenarios in ../shared/scenarios.")
    print(
        f"\n| runs stored | command | seconds (median of {args.runs}) | CPU seconds | peak MB |\n|--:|---|--:|--:|--:|"
    )
    with tempfile.TemporaryDirectory() as scratch:
        out, stored = Path(scratch) / "results", 0
        for size in sorted(args.sizes):
            with ProcessPoolExecutor(1) as apart:  # a child's peak memory is never less than its parent's
                run_id, stored = apart.submit(add_nights, out, range(stored, size)).result(), size
            shutil.rmtree(out / ".index", ignore_errors=True)
            first = timed((*UNITPLAN, "query", "--out", out, "from damaged_runs"), 1)
            print(f"| {size:,} | making `.index`, once | {first} |", flush=True)
            for name, command in commands(out, run_id).items():
                print(f"| {size:,} | {name} | {timed(command, args.runs)} |", flush=True)


if __name__ == "__main__":
    main()
