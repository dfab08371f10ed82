"""`unitplan check`: judge and score any plan, a planner's own too."""

import argparse
import datetime
import json
import sys
from pathlib import Path

from unitplan.flows.cli.period_flags import add_period_flags, period_flags
from unitplan.tasks.check.judge import judge_file
from unitplan.tasks.check.replanned import restage_situation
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
    scenario = load_scenario(args.scenario, quick=True, **terms)
    restage_situation(scenario.db, args.plan)
    verdict = judge_file(scenario, args.plan)
    for warning in verdict.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    print(json.dumps(verdict.as_json()) if args.json else in_words(verdict, every_fault=args.all))
    return 0 if verdict.valid else 1
