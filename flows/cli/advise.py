"""`unitplan advise`: what would it take to need one unit fewer, or two?"""

import argparse
import json
import signal

from unitplan.flows.advising import launch_advice
from unitplan.flows.cli.run import add_request_arguments, run_request


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_request_arguments(parser)


def execute(args: argparse.Namespace) -> int:
    """Climb the ladder, and print it."""
    request = run_request(args)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    advice = launch_advice(request)
    figures = advice.as_json()
    text = f"{advice}\n\nTable: {figures['table']}\nChart: {figures['chart']}"
    print(json.dumps(figures, default=str) if args.json else text)
    return 0
