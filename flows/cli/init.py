"""`unitplan init`: write a scenario that runs as it is, for the user to edit."""

import argparse
import datetime
import json
import shlex
import sys
from dataclasses import asdict, fields
from pathlib import Path
from typing import TYPE_CHECKING

from unitplan.flows.cli.flags import add_flags, flag_of, given
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.routes import route_lines
from unitplan.tasks.ingest.timetable import TimetableSettings

if TYPE_CHECKING:
    from unitplan.tasks.ingest.starter.write import Written

FEED_FLAGS = [setting for setting in fields(TimetableSettings) if "flag" in setting.metadata]
_NARROW = "To plan only some of them, set operator or routes in scenario.toml."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="where to write the scenario")
    parser.add_argument("--timetable", metavar="FILE", help="a GTFS or CIF feed; without it, a small template")
    parser.add_argument("--date", type=_date, metavar="YYYY-MM-DD", help="the operating day")
    add_flags(parser, FEED_FLAGS)


def execute(args: argparse.Namespace) -> int:
    from unitplan.tasks.ingest.starter.write import write_starter  # it brings in pandas, which --help should not

    settings = _feed_settings(args)
    written = write_starter(args.folder, settings, args.date)
    for warning in written.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    print(json.dumps({"folder": str(args.folder), **asdict(written)}) if args.json else _summary(args, written))
    return 0


def _feed_settings(args: argparse.Namespace) -> TimetableSettings | None:
    values, flags = given(args, FEED_FLAGS), [flag_of(setting) for setting in FEED_FLAGS]
    if args.timetable == "":
        raise InputError("--timetable needs the path of a GTFS or CIF feed.")
    if not args.timetable:
        if values:
            raise InputError(f"{', '.join(flags[:-1])} and {flags[-1]} apply to a feed: give --timetable too.")
        return None
    try:
        return TimetableSettings(args.timetable, **values)
    except InputError as error:
        message = str(error)
        for setting, flag in zip(FEED_FLAGS, flags, strict=True):
            message = message.replace(f"scenario.toml: {setting.name} in [timetable]", flag)
        raise InputError(message) from None


def _summary(args: argparse.Namespace, written: "Written") -> str:
    read = [] if written.trains is None else [f"Read {written.trains:,} trains on {args.date:%A} {args.date}."]
    folder = "./demo" if str(args.folder) == "demo" else str(args.folder)  # plain `demo` is the built-in scenario
    return "\n".join(
        [
            *read,
            *route_lines(written.routes),
            *[_NARROW] * (len(written.routes) > 1),
            f"Wrote {', '.join(written.files)} in {args.folder}.",
            "",
            "Assumed, for you to correct:",
            *(f"- {assumption}" for assumption in written.assumptions),
            "",
            f"Next: unitplan run {shlex.quote(folder)}",
        ]
    )


def _date(text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date such as 2026-03-02") from None
