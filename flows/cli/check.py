"""`unitplan check`: judge and score any plan, a planner's own too."""

import argparse
import datetime
import json
import sys
from dataclasses import asdict
from pathlib import Path

from unitplan.flows.cli.period_flags import add_period_flags, period_flags
from unitplan.tasks.check.judge import Verdict, judge_file
from unitplan.tasks.check.run_terms import run_terms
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
    add_period_flags(parser)


def execute(args: argparse.Namespace) -> int:
    terms = run_terms(args.plan, args.date, period_flags(args))
    verdict = judge_file(load_scenario(args.scenario, quick=True, **terms), args.plan)
    for warning in verdict.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    print(json.dumps(asdict(verdict)) if args.json else _in_words(verdict))
    return 0 if verdict.valid else 1


def _in_words(verdict: Verdict) -> str:
    count = f"The plan has {len(verdict.faults)} fault{'' if len(verdict.faults) == 1 else 's'}"
    faults = [f"- {fault}" for fault in verdict.faults]
    if verdict.cost is None:
        return "\n".join([f"{count} in its steps:", *faults, "Mend these first; the rules and the score come after."])
    score = f"Units: {verdict.units:,}. Empty runs: {verdict.empty_runs:,}. Cost: {verdict.cost:,.2f}."
    if verdict.valid and (verdict.cancelled or verdict.crowding):
        score = f"Cancelled trips: {verdict.cancelled:,}. Crowding: {verdict.crowding:,.0f} seat-minutes. {score}"
    if verdict.days > 1:
        score = f"Days: {verdict.days}. {score}"
    if not verdict.valid:
        return "\n".join([f"{count}:", *faults, score])
    delay = f"Knock-on delay: {verdict.knock_on_minutes:,.1f} min, by a model of random delays."
    return "\n".join(["The plan is valid.", score, delay])
