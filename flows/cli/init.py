"""`unitplan init`: write a scenario that runs as it is, for the user to edit."""

import argparse
import datetime
import json
import shlex
import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from unitplan.tasks.errors import InputError

if TYPE_CHECKING:
    from unitplan.tasks.ingest.starter.write import Written


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="where to write the scenario")
    parser.add_argument("--timetable", metavar="FILE", help="a GTFS or CIF feed; without it, a small template")
    parser.add_argument("--date", type=_date, metavar="YYYY-MM-DD", help="the operating day")
    for flag, meaning in {
        "--operator": "only this GTFS agency or CIF operator code",
        "--route": "only this GTFS route or CIF service code",
        "--mode": "a GTFS mode, such as tram, in place of rail and metro",
    }.items():
        parser.add_argument(flag, action="append", default=[], metavar="X", help=f"{meaning}; may be repeated")
    parser.add_argument("--speed", type=float, metavar="KMH", help="estimates distances where the feed has none")


def execute(args: argparse.Namespace) -> int:
    # These bring in pandas, which --help should not wait for.
    from unitplan.tasks.ingest.starter.write import write_starter
    from unitplan.tasks.ingest.timetable import TimetableSettings

    if args.speed is not None and not 0 < args.speed < float("inf"):
        raise InputError(f"--speed must be a number above 0, not {args.speed:g}.")
    settings = None
    if args.timetable == "":
        raise InputError("--timetable needs the path of a GTFS or CIF feed.")
    if args.timetable:
        settings = TimetableSettings(args.timetable, args.operator, args.route, args.mode, args.speed)
    elif args.operator or args.route or args.mode or args.speed:
        raise InputError("--operator, --route, --mode and --speed apply to a feed: give --timetable too.")
    written = write_starter(args.folder, settings, args.date)
    for warning in written.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    print(json.dumps({"folder": str(args.folder), **asdict(written)}) if args.json else _summary(args, written))
    return 0


def _summary(args: argparse.Namespace, written: "Written") -> str:
    read = [] if written.trains is None else [f"Read {written.trains:,} trains on {args.date:%A} {args.date}."]
    folder = "./demo" if str(args.folder) == "demo" else str(args.folder)  # plain `demo` is the built-in scenario
    return "\n".join(
        [
            *read,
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
