"""`unitplan sweep`: what would one unit fewer, or two minutes more, cost?"""

import argparse
import json
import signal
from dataclasses import replace

from unitplan.flows.chaining import handover_for, ingest_request
from unitplan.flows.cli.run import add_request_arguments, run_request
from unitplan.flows.launch import SLOW_IMPORTS, refuse_early
from unitplan.flows.runtime.environment import prepare_prefect
from unitplan.tasks.common.errors import NoPlanError
from unitplan.tasks.sweep.ledger import Ledger
from unitplan.tasks.sweep.results import table_text
from unitplan.tasks.sweep.values import VARIED, read_sweep
from unitplan.tasks.validate.run import validate


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_request_arguments(parser)
    parser.add_argument("sweep", metavar="NAME=V,V,...", help=f"the values of one of {', '.join(VARIED)}")


def execute(args: argparse.Namespace) -> int:
    """Plan each value, and print the table. A scenario that is wrong at its easiest value is refused at once."""
    request = run_request(args)
    sweep = read_sweep(args.sweep, request.what_if)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    easiest = replace(request, what_if=sweep.what_if(sweep.hardest_first[-1]))
    refuse_early(easiest)
    scenario = validate(ingest_request(easiest, handover_for(easiest)), quick=True)
    with scenario.db:
        ledger = Ledger(request.out, sweep, scenario, request.search)

    prepare_prefect(meanwhile=SLOW_IMPORTS)
    from unitplan.flows.sweep import sweep_flow

    rows = sweep_flow(request, ledger)
    files = {"table": str(ledger.folder / "table.csv"), "chart": str(ledger.folder / "chart.png")}
    text = f"{table_text(sweep.name, rows)}\n\nTable: {files['table']}\nChart: {files['chart']}"
    if all("error" in row for row in rows):
        raise NoPlanError(f"No value of {sweep.name} has a valid plan.\n{text}")
    figures = {"name": sweep.name, "folder": str(ledger.folder), **files, "rows": rows}
    print(json.dumps(figures, default=str) if args.json else f"{ledger.title}\n\n{text}")
    return 0
