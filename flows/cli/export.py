"""`unitplan export`: write a run as files to hand on."""

import argparse
import json
import re
from importlib import import_module
from pathlib import Path

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.runs import find_run
from unitplan.tasks.publish.export.target import writing
from unitplan.tasks.publish.report.summary import open_described, summarise

# For each format, its module in tasks/publish/export and how its default name ends.
FORMATS = {
    "xlsx": ("workbook", ".xlsx"),
    "pdf": ("pdf", ".pdf"),
    "csv": ("csv_files", "-csv"),
    "gtfs": ("gtfs", "-gtfs.zip"),
    "tods": ("tods", "-tods.zip"),
    "amendments": ("amendments", "-amendments.csv"),
}
OF_ONE_DAY = ("gtfs", "tods", "pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("run", metavar="RUN", help="a run's folder, its id, or latest")
    parser.add_argument(
        "--format",
        choices=FORMATS,
        default="xlsx",
        help="a workbook (the default), a diagram book to print, a folder of CSV files, the day's GTFS feed with "
        "block_id filled in, that feed with vehicles, assignments and deadheads in TODS, or the plan's shifts as "
        "amendments",
    )
    parser.add_argument("--day", type=int, metavar="N", help="for gtfs, tods and pdf, which day of a period, from 1")
    parser.add_argument(
        "--location",
        action="append",
        metavar="PLACE",
        help="for pdf, a depot's or station's sheets in place of the book: its id or name, or all; may be repeated",
    )
    parser.add_argument("--out", type=Path, default=Path("results"), metavar="DIR", help="the results folder")
    parser.add_argument("--to", type=Path, metavar="PATH", help="where to write (default: here, named after the run)")
    parser.add_argument("--force", action="store_true", help="replace what is already there")


def execute(args: argparse.Namespace) -> int:
    if args.day is not None and args.format not in OF_ONE_DAY:
        raise InputError("--day is for --format gtfs, tods or pdf. A workbook and the CSV files hold every day.")
    if args.location and args.format != "pdf":
        raise InputError("--location is for --format pdf. A workbook's Station workings hold every location.")
    chosen = {} if args.day is None else {"day": args.day}
    run_dir = find_run(args.run, args.out)
    module, ending = FORMATS[args.format]
    if chosen:
        ending = f"-day-{args.day}{ending}"
    if args.location:
        chosen["locations"] = args.location
        ending = "-" + re.sub(r"\W+", "-", "-".join(args.location))[:40].strip("-") + ending
    target = args.to or Path(run_dir.resolve().name + ending)
    if args.format != "csv" and target.is_dir():
        target /= run_dir.resolve().name + ending
    with open_described(run_dir) as db, writing(target, overwrite=args.force, advice=", or give --force") as draft:
        what_if = summarise(db)["what_if_words"]
        notes = import_module(f"unitplan.tasks.publish.export.{module}").export(db, draft, **chosen)
    if what_if:
        notes.insert(0, f"{what_if} It is no day's current plan.")
    if args.json:
        print(json.dumps({"format": args.format, "path": str(target), "what_if": bool(what_if), "notes": notes}))
    else:
        print("\n".join([f"Wrote {target}.", *notes]))
    return 0
