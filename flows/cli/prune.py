"""`unitplan prune`: delete the reports of old runs. Nothing else ever deletes a run's file."""

import argparse
import json
from pathlib import Path

from unitplan.tasks.publish.prune import prune_reports
from unitplan.tasks.publish.wording import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    keep = "keep the reports of the runs published in the last N days (default: %(default)s)"
    parser.add_argument("--keep-days", type=int, default=30, metavar="N", help=keep)
    parser.add_argument("--out", type=Path, default=Path("results"), metavar="DIR", help="the results folder")
    parser.add_argument("--dry-run", action="store_true", help="say what would be deleted, and delete nothing")


def execute(args: argparse.Namespace) -> int:
    freed = prune_reports(args.out, args.keep_days, dry_run=args.dry_run)
    if args.json:
        print(json.dumps({"runs": list(freed), "bytes": sum(freed.values()), "dry_run": args.dry_run}))
    elif not freed:
        print(f"No report to delete is {counted(args.keep_days, 'day')} old or more.")
    else:
        what = f"{counted(len(freed), 'report')}, {sum(freed.values()) / 1e6:,.1f} MB"
        print(f"{'Would delete' if args.dry_run else 'Deleted'} {what}. `unitplan report RUN` writes one again.")
    return 0
