"""`unitplan experiment`: rerun one of the paper's studies."""

import argparse
import json
import logging
import signal
from itertools import product
from pathlib import Path

from unitplan.flows.cli.run import add_search_arguments, search_flags
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.experiments.studies import FIGURE_4_WORKERS, STUDIES, study

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", metavar="|".join(STUDIES), help="the paper's Table 2, Figure 4 or Table 3")
    parser.add_argument("scenarios", metavar="SCENARIO", nargs="+", help="a scenario's folder, or demo")
    parser.add_argument("--seeds", metavar="N", default="3", help="runs of each variant (default: 3; the paper has 10)")
    parser.add_argument(
        "--worker-counts",
        metavar="K,...",
        help=f"what the workers study compares (default: {','.join(map(str, FIGURE_4_WORKERS))})",
    )
    parser.add_argument(
        "--out", metavar="DIR", type=Path, default=Path("results"), help="write to DIR/experiments (default: results)"
    )
    add_search_arguments(parser)


def execute(args: argparse.Namespace) -> int:
    """Run the study, and print its table. What can be refused without Prefect is refused before it starts."""
    search, seeds = search_flags(args), _count("--seeds", args.seeds)
    counts = args.worker_counts and [_count("each of --worker-counts", text) for text in args.worker_counts.split(",")]
    chosen = study(args.study, search, counts)
    signal.signal(signal.SIGTERM, signal.default_int_handler)

    from unitplan.flows.launch import refuse_early
    from unitplan.flows.request import RunRequest
    from unitplan.flows.runtime.environment import prepare_prefect

    for scenario, method in product(args.scenarios, dict.fromkeys(each.search["method"] for each in chosen.variants)):
        refuse_early(RunRequest(scenario, search={"method": method}))
    folder = args.out.resolve() / "experiments" / chosen.name
    try:
        (folder / "trials").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from None
    prepare_prefect(meanwhile=["unitplan.flows.experiments.study"])
    from unitplan.flows.experiments.study import StudyRequest, study_flow
    from unitplan.flows.runtime.recording import recorded

    summary = recorded(study_flow, StudyRequest(chosen, args.scenarios, folder, seeds, search))
    log.info("The table, the plot and the Parquet files are in %s.", folder)
    figures = {"study": chosen.name, "folder": str(folder), "summary": summary}
    print(json.dumps(figures) if args.json else (folder / "table.md").read_text(encoding="utf-8").rstrip())
    return 0


def _count(flag: str, text: str) -> int:
    if not text.strip().isdecimal() or not int(text):
        raise InputError(f"{flag} must be a whole number of at least 1, not {text!r}.")
    return int(text)
