"""`unitplan check`: judge and score any plan, a planner's own too."""

import argparse
import datetime
import json
import sys
from dataclasses import asdict
from pathlib import Path

from unitplan.flows.cli.period_flags import add_period_flags, period_flags
from unitplan.tasks.check.judge import judge_file
from unitplan.tasks.check.run_terms import run_terms
from unitplan.tasks.check.verdict_words import in_words
from unitplan.tasks.scenario import load_scenario


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_plan_arguments(parser)
    parser.add_argument("--all", action="store_true", help="list every fault, also those that follow from another")


def add_plan_arguments(parser: argparse.ArgumentParser) -> None:
    """A plan, and the scenario and days that it is held against."""
    parser.add_argument("scenario", metavar="SCENARIO", help="a scenario's folder, or demo")
    parser.add_argument("plan", metavar="PLAN", type=Path, help="a run's folder, or a table of diagrams")
    parser.add_argument(
        "--date",
        type=datetime.date.fromisoformat,
        metavar="YYYY-MM-DD",
        help="the operating day (default: the run's or the export's, or else the scenario's)",
    )
    add_period_flags(parser)


def execute(args: argparse.Namespace) -> int:
    terms = run_terms(args.plan, args.date, period_flags(args), args.scenario)
    verdict = judge_file(load_scenario(args.scenario, quick=True, **terms), args.plan)
    for warning in verdict.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    print(json.dumps(asdict(verdict)) if args.json else in_words(verdict, every_fault=args.all))
    return 0 if verdict.valid else 1
