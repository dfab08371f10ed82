"""`unitplan validate`: ingest, checks and arcs, with no solving."""

import argparse
import datetime
import json
import sys

from unitplan.flows.cli.period_flags import add_period_flags, period_flags
from unitplan.tasks.ingest.resolve.listing import amended_trains, amendment_lines
from unitplan.tasks.ingest.routes import route_lines
from unitplan.tasks.ingest.stage import ingest
from unitplan.tasks.model.instance.arcs import build_arcs
from unitplan.tasks.validate.run import Scenario, validate
from unitplan.tasks.validate.size import refuse_too_many_arcs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", metavar="SCENARIO", help="a scenario's folder, or demo")
    parser.add_argument("--date", type=_date, metavar="YYYY-MM-DD", help="the operating day (default: scenario.toml's)")
    add_period_flags(parser)


def execute(args: argparse.Namespace) -> int:
    staged = ingest(args.scenario, args.date, period=period_flags(args))
    refuse_too_many_arcs(staged)
    scenario = validate(staged)
    for warning in scenario.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    summary = {
        "scenario": scenario.name,
        "date": scenario.date and scenario.date.isoformat(),
        "days": scenario.days,
        "cyclic": scenario.cyclic,
        **{table: len(scenario.db.table(table)) for table in ("trips", "locations", "unit_types")},
        "trains": scenario.trains,
        "routes": scenario.routes,
        "fixed_links": len(scenario.db.table("fixed_links")),
        "amendments": (amended := amended_trains(scenario.db)),
        "arcs": build_arcs(scenario.db),
        "checks": len(scenario.checks),
        "warnings": scenario.warnings,
        "input_hash": scenario.input_hash,
    }
    if args.json:
        print(json.dumps(summary))
        return 0
    print(f"{scenario.name}{_when(scenario)} is ready to plan.")
    for key in (
        "trips",
        "trains",
        "locations",
        "unit_types",
        *["fixed_links"] * bool(summary["fixed_links"]),
        "arcs",
        "checks",
    ):
        print(f"  {key.replace('_', ' '):<11}{summary[key]:>10,}")
    print(f"  {'warnings':<11}{len(scenario.warnings):>10,}")
    for line in route_lines(scenario.routes) + amendment_lines(amended, scenario.days):
        print(line)
    return 0


def _when(scenario: Scenario) -> str:
    cyclic = ", cyclic," * scenario.cyclic
    if scenario.days == 1:
        return (f" on {scenario.date}" if scenario.date else "") + cyclic
    return f" for {scenario.days} days" + (f" from {scenario.date}" if scenario.date else "") + cyclic


def _date(text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date. Write YYYY-MM-DD, such as 2026-03-02.") from None
