"""`unitplan publish`: make a planner's plan the current one, unchanged."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path

from unitplan.flows.cli.check import add_plan_arguments
from unitplan.flows.cli.period_flags import period_flags
from unitplan.flows.cli.run import print_run
from unitplan.flows.launch import launch_publishing
from unitplan.flows.request import RunRequest
from unitplan.tasks.check.verdict_words import PlanFaults


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_plan_arguments(parser)
    parser.add_argument(
        "--after", metavar="RUN", help="take the fleet from where this run leaves it on the eve; RUN may be latest"
    )
    parser.add_argument("--out", metavar="DIR", type=Path, default=Path("results"), help="default: results")


def execute(args: argparse.Namespace) -> int:
    request = RunRequest(args.scenario, args.out, args.date, period=period_flags(args), after=args.after)
    try:
        print_run(launch_publishing(request, args.plan), args.json)
    except PlanFaults as faults:
        failure = {"error": str(faults), "exit_status": faults.exit_status}
        print(json.dumps(asdict(faults.verdict) | failure) if args.json else faults)
        return faults.exit_status
    return 0
