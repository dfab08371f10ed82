"""`unitplan replan`: change the current plan as little as will do."""

import argparse
import signal
from dataclasses import fields
from pathlib import Path

from unitplan.flows.cli.flags import add_flags, given
from unitplan.flows.cli.run import date_flag, print_run
from unitplan.flows.replan.request import SEARCH, TIME_LIMIT_S, ReplanRequest
from unitplan.flows.runtime.environment import server_warming
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.replan.disruption import Disruption

*_TOLD, _TRIAL = fields(Disruption)
_SEARCH = [each for each in fields(SearchSettings) if each.name in SEARCH]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", metavar="SCENARIO", help="a scenario's folder, as it now stands")
    parser.add_argument("--date", metavar="D", help="the first day to re-plan, as YYYY-MM-DD")
    parser.add_argument(
        "--from", dest="start_from", metavar="PLAN", help="a run or a table to change (default: the current plan)"
    )
    add_flags(parser, _TOLD)
    parser.add_argument("--trial", action="store_true", help=_TRIAL.metadata["help"])
    parser.add_argument("--out", metavar="DIR", type=Path, default=Path("results"), help="default: results")
    search = parser.add_argument_group("search")
    search.add_argument("--time-limit", metavar="X", help=f"seconds for the search (default: {TIME_LIMIT_S:g})")
    add_flags(search, [each for each in _SEARCH if each.name != "time_limit"])
    search.add_argument("--dask", metavar="ADDRESS", help="send the sub-solves to this Dask scheduler")


def execute(args: argparse.Namespace) -> int:
    """Re-plan, and print what to do or the run's figures."""
    disruption, search = Disruption(**given(args, _TOLD), trial=args.trial), given(args, _SEARCH)
    request = ReplanRequest(
        args.scenario, args.out, date_flag(args.date), args.start_from, disruption, search, args.dask
    )
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # the same as Ctrl-C, before the search too

    with server_warming():
        from unitplan.flows.replan.launch import launch_replan

        run = launch_replan(request)
    print_run(run, args.json)
    return 130 if run.stop_reason == "interrupted" else 0
