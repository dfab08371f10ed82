"""`unitplan run`: the whole planning flow."""

import argparse
import datetime
import json
import signal
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from unitplan.flows.cli.flags import add_flags, given
from unitplan.flows.cli.period_flags import add_period_flags, period_flags
from unitplan.flows.request import RunRequest
from unitplan.flows.runtime.environment import server_warming
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.ingest.overrides import Overrides

if TYPE_CHECKING:
    from unitplan.tasks.publish.result import Run


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_request_arguments(parser)
    parser.add_argument(
        "--from",
        dest="start_from",
        metavar="PLAN",
        help="keep close to an earlier plan: a run, a table, latest, or similar (the run of the most similar day)",
    )


def add_request_arguments(parser: argparse.ArgumentParser) -> None:
    """What `run_request` reads."""
    parser.add_argument("scenario", metavar="SCENARIO", help="a scenario's folder, or demo")
    parser.add_argument("--date", metavar="D", help="the operating day, or a period's first, as YYYY-MM-DD")
    add_period_flags(parser)
    parser.add_argument(
        "--after", metavar="RUN", help="take the fleet from where this run leaves it on the eve; RUN may be latest"
    )
    parser.add_argument("--out", metavar="DIR", type=Path, default=Path("results"), help="default: results")
    parser.add_argument("--dask", metavar="ADDRESS", help="send the sub-solves to this Dask scheduler")
    add_flags(parser.add_argument_group("what if"), fields(Overrides))
    add_search_arguments(parser)


def add_search_arguments(parser: argparse.ArgumentParser) -> None:
    papers = [setting for setting in fields(SearchSettings) if setting.metadata["help"].startswith("paper:")]
    common = [setting for setting in fields(SearchSettings) if setting not in papers]
    add_flags(parser.add_argument_group("search (these override [search] in scenario.toml)"), common)
    add_flags(parser.add_argument_group("for research, with --method paper"), papers)


def search_flags(args: argparse.Namespace) -> dict[str, Any]:
    """The search settings that were given, checked."""
    search = given(args, fields(SearchSettings))
    SearchSettings(**search)
    return search


def what_if_flags(args: argparse.Namespace) -> Overrides | None:
    """The what-if that was asked for, checked; None if there is none."""
    what_if = Overrides(**given(args, fields(Overrides)))
    return None if what_if == Overrides() else what_if


def run_request(args: argparse.Namespace, start_from: str | None = None) -> RunRequest:
    """What the flags ask for, checked."""
    search, date, what_if = search_flags(args), date_flag(args.date), what_if_flags(args)
    request = (args.scenario, args.out, date, search, what_if, start_from, args.dask)
    return RunRequest(*request, period=period_flags(args), after=args.after)


def execute(args: argparse.Namespace) -> int:
    """Plan, and print the summary or the run's figures."""
    request = run_request(args, args.start_from)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # the same as Ctrl-C, before the search too

    with server_warming():
        from unitplan.flows.launch import launch

        run = launch(request)
    print_run(run, args.json)
    return 130 if run.stop_reason == "interrupted" else 0


def print_run(run: "Run", as_json: bool) -> None:
    """Its summary, or all its figures."""
    from unitplan.tasks.publish.summary import summary_text

    figures = run.metrics | {"units_by_type": run.units_by_type, "warnings": run.warnings}
    print(json.dumps(figures, default=str) if as_json else summary_text(run), flush=True)


def date_flag(text: str | None) -> datetime.date | None:
    try:
        return None if text is None else datetime.date.fromisoformat(text)
    except ValueError:
        raise InputError(f"--date must be a date such as 2026-03-02, not {text!r}.") from None
