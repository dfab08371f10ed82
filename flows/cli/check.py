"""`unitplan check`: judge and score any plan, a planner's own too."""

import argparse
import datetime
import json
import sys
from dataclasses import asdict, replace
from pathlib import Path

from unitplan.tasks.check.judge import Verdict, judge
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.plan import read_steps
from unitplan.tasks.scenario import load_scenario


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", metavar="SCENARIO", help="a scenario's folder, or demo")
    parser.add_argument("plan", metavar="PLAN", type=Path, help="a run's folder, or a table of diagrams")
    parser.add_argument(
        "--date",
        type=datetime.date.fromisoformat,
        metavar="YYYY-MM-DD",
        help="the operating day (default: the run's, or else the scenario's)",
    )


def execute(args: argparse.Namespace) -> int:
    plan = read_steps(args.plan)
    scenario = load_scenario(args.scenario, args.date or _date_of_run(args.plan), quick=True)
    verdict = judge(scenario.db, plan)
    verdict = replace(verdict, warnings=scenario.warnings + verdict.warnings)
    for warning in verdict.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    print(json.dumps(asdict(verdict)) if args.json else _in_words(verdict))
    return 0 if verdict.valid else 1


def _date_of_run(plan: Path) -> datetime.date | None:
    metrics = plan / "metrics.parquet"
    if not metrics.is_file():
        return None
    import pyarrow.parquet as pq

    try:
        date = pq.ParquetFile(metrics).read(columns=["date"])["date"][0].as_py()
        return datetime.date.fromisoformat(str(date)[:10]) if date else None
    except (OSError, LookupError, ValueError) as error:
        raise InputError(f"{metrics} does not give the run's date. Give --date.") from error


def _in_words(verdict: Verdict) -> str:
    count = f"The plan has {len(verdict.faults)} fault{'' if len(verdict.faults) == 1 else 's'}"
    faults = [f"- {fault}" for fault in verdict.faults]
    if verdict.cost is None:
        return "\n".join([f"{count} in its steps:", *faults, "Mend these first; the rules and the score come after."])
    score = f"Units: {verdict.units:,}. Empty runs: {verdict.empty_runs:,}. Cost: {verdict.cost:,.2f}."
    return "\n".join(["The plan is valid." if verdict.valid else f"{count}:", *faults, score])
