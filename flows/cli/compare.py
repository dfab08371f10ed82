"""`unitplan compare`: set two runs, or a run and a planner's own plan, side by side."""

import argparse
import json
from pathlib import Path

from unitplan.tasks.publish.compare.differences import compare
from unitplan.tasks.publish.compare.output import as_html, as_json, as_text
from unitplan.tasks.publish.compare.sides import read_sides
from unitplan.tasks.publish.export.target import writing


def add_arguments(parser: argparse.ArgumentParser) -> None:
    plan = "a run (its folder, its id or latest), a table of diagrams, or operator for the run's operator_plan"
    parser.add_argument("a", metavar="A", help=plan)
    parser.add_argument("b", metavar="B", help="the same; at least one of the two is a run")
    parser.add_argument("--out", type=Path, default=Path("results"), metavar="DIR", help="the results folder")
    parser.add_argument(
        "--to", type=Path, default=Path("compare.html"), metavar="FILE", help="the page to write (default: %(default)s)"
    )
    parser.add_argument(
        "--counts",
        choices=("units", "blocks"),
        help="whether the table's diagrams are whole days of units, or blocks (default: judged from the table)",
    )


def execute(args: argparse.Namespace) -> int:
    comparison = compare(*read_sides(args.a, args.b, args.out, args.counts))
    with writing(args.to, overwrite=args.to.suffix.lower() in (".html", ".htm")) as draft:
        draft.write_text(as_html(comparison, args.to.parent), encoding="utf-8")
    if args.json:
        print(json.dumps({**as_json(comparison), "html": str(args.to)}))
    else:
        print(f"{as_text(comparison)}\n\nEvery change is in {args.to}.")
    return 0
