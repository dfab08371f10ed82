"""`unitplan report`: write a run's report again, from its tables."""

import argparse
import json
from pathlib import Path

from unitplan.tasks.common.disk import reason
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.runs import find_run
from unitplan.tasks.publish.export.target import writing
from unitplan.tasks.publish.report.page import report_text, write_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("run", metavar="RUN", help="a run's folder, its id, or latest")
    parser.add_argument("--out", type=Path, default=Path("results"), metavar="DIR", help="the results folder")
    parser.add_argument("--to", type=Path, metavar="FILE", help="where to write (default: the run's own report.html)")


def execute(args: argparse.Namespace) -> int:
    run_dir = find_run(args.run, args.out)
    if args.to:
        path = args.to / f"{run_dir.resolve().name}.html" if args.to.is_dir() else args.to
        with writing(path, overwrite=path.suffix.lower() in (".html", ".htm")) as draft:
            draft.write_text(report_text(run_dir), encoding="utf-8")
    else:
        try:
            path = write_report(run_dir)
        except OSError as error:
            raise InputError(f"Cannot write in {run_dir} ({reason(error)}): name another place with --to.") from None
    print(json.dumps({"path": str(path)}) if args.json else f"Wrote {path}.")
    return 0
