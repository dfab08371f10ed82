"""`unitplan run`: the whole planning flow."""

import argparse
import datetime
import json
import os
import signal
import threading
import time
from dataclasses import fields
from pathlib import Path
from typing import Any

from unitplan.tasks.errors import InputError
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.slim.settings import SearchSettings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Values are read as text and checked in `execute`, so that a bad one gets a line and not the whole usage."""
    parser.add_argument("scenario", metavar="SCENARIO", help="a scenario's folder, or demo")
    parser.add_argument("--date", metavar="D", help="the operating day, as YYYY-MM-DD")
    parser.add_argument("--out", metavar="DIR", type=Path, default=Path("results"), help="default: results")
    parser.add_argument(
        "--from",
        dest="start_from",
        metavar="PLAN",
        help="keep close to an earlier plan: a run, a table, latest, or similar (the run of the most similar day)",
    )
    parser.add_argument("--dask", metavar="ADDRESS", help="send the sub-solves to this Dask scheduler")
    what_if = parser.add_argument_group("what if")
    what_if.add_argument("--available", metavar="TYPE=N", action="append", help="units available; may be repeated")
    what_if.add_argument("--demand-scale", metavar="X", help="multiply every trip's demand")
    what_if.add_argument("--min-turnaround", metavar="MINUTES", help="the least turnaround, everywhere")
    what_if.add_argument("--cancel", metavar="TRIP,...", action="append", help="leave trips out; may be repeated")
    add_search_arguments(parser)


def add_search_arguments(parser: argparse.ArgumentParser) -> None:
    """A flag for each field of SearchSettings."""
    group = parser.add_argument_group("search (these override [search] in scenario.toml)")
    for setting in fields(SearchSettings):
        about = setting.metadata
        value = "|".join(about.get("choices", ())) or {int: "N", float: "X", str: "TEXT"}[about["type"]]
        default = "" if setting.default is None or "default" in about["help"] else f" (default: {setting.default})"
        group.add_argument(f"--{setting.name.replace('_', '-')}", metavar=value, help=about["help"] + default)


def search_flags(args: argparse.Namespace) -> dict[str, Any]:
    """The search settings that were given, checked."""
    given = [setting for setting in fields(SearchSettings) if getattr(args, setting.name) is not None]
    search = {setting.name: _read(getattr(args, setting.name), setting.metadata["type"]) for setting in given}
    SearchSettings(**search)
    return search


def execute(args: argparse.Namespace) -> int:
    """Plan, and print the summary or the run's figures."""
    began = time.time()
    search, date, what_if = search_flags(args), _date(args.date), what_if_flags(args)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # the same as Ctrl-C, before the search too

    from unitplan.flows.launch import ServerLost, launch
    from unitplan.flows.request import RunRequest
    from unitplan.tasks.publish.summary import summary_text

    try:
        run = launch(RunRequest(args.scenario, args.out, date, search, what_if, args.start_from, args.dask, began))
    except ServerLost as error:  # at exit, Prefect would spend seconds on each event that it could not send
        deadline = threading.Timer(3, os._exit, [error.exit_status])
        deadline.daemon = True
        deadline.start()
        raise
    figures = run.metrics | {"units_by_type": run.units_by_type, "warnings": run.warnings}
    print(json.dumps(figures, default=str) if args.json else summary_text(run), flush=True)
    return 130 if run.stop_reason == "interrupted" else 0


def _read(text: str, kind: type) -> Any:
    try:
        return kind(text)
    except ValueError:
        return text  # for its owner to refuse, in its own words


def _date(text: str | None) -> datetime.date | None:
    try:
        return None if text is None else datetime.date.fromisoformat(text)
    except ValueError:
        raise InputError(f"--date must be a date such as 2026-03-02, not {text!r}.") from None


def what_if_flags(args: argparse.Namespace) -> Overrides | None:
    """The what-if that was asked for, checked; None if there is none."""
    changes: dict[str, Any] = {}
    for item in _items(args.available):
        unit_type, _, count = item.rpartition("=")
        if not unit_type or not count.strip().isdecimal():
            raise InputError(f"--available must be a type and a whole number, such as E4=12, not {item!r}.")
        changes.setdefault("available", {})[unit_type.strip()] = int(count)
    for name in ("demand_scale", "min_turnaround"):
        if (text := getattr(args, name)) is not None:
            changes[name] = _read(text, float)
    if trips := _items(args.cancel):
        changes["cancel"] = tuple(trips)
    return Overrides(**changes) if changes else None


def _items(lists: list[str] | None) -> list[str]:
    """Each list's items. A list that holds a `|` is split there alone, so that an id may hold a comma."""
    items = (item.strip() for text in lists or [] for item in text.split("|" if "|" in text else ","))
    return [item for item in items if item]
