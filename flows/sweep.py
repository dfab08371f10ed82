"""A sweep as a flow: the planning flow once for each value, each run starting from its neighbour's plan."""

import logging
import time
from dataclasses import replace
from typing import Any

from prefect import flow

from unitplan.flows.artifacts import show_markdown
from unitplan.flows.plan import plan_flow
from unitplan.flows.request import RunRequest
from unitplan.flows.runtime.executor import Opaque
from unitplan.flows.runtime.interrupts import Interrupted, stop_on_signals
from unitplan.flows.runtime.recording import recorded, recording
from unitplan.tasks.common.errors import NoPlanError
from unitplan.tasks.ingest.faults import DataFaults
from unitplan.tasks.publish.result import Run
from unitplan.tasks.sweep.ledger import Ledger
from unitplan.tasks.sweep.results import table_text, write_results

log = logging.getLogger(__name__)


def sweep_flow(request: RunRequest, ledger: Ledger) -> list[dict[str, Any]]:
    """A row for each value, in the order given. Those that the ledger has are not planned again."""
    rows: list[dict[str, Any]] = recorded(
        _sweep, f"{ledger.title}: {ledger.sweep.name}", Opaque((request, ledger))
    ).value
    return rows


@flow(name="sweep", flow_run_name="{title} sweep", validate_parameters=False, persist_result=False)
def _sweep(title: str, arguments: Opaque) -> Opaque:
    """Plan a what-if for each value of a setting, and write what each costs."""
    request, ledger = arguments.value
    sweep, neighbour, rows = ledger.sweep, None, {}
    with recording(), stop_on_signals() as stop:
        for number, value in enumerate(sweep.hardest_first, 1):
            is_done = ledger.row(value) is not None
            log.info("[%d/%d] %s = %g%s", number, len(sweep.values), sweep.name, value, ", done before" * is_done)
            if not (is_done or stop.is_set()):
                _plan(request, ledger, value, ledger.run(value) or neighbour)
            if (row := ledger.row(value)) is None:
                left = f"{len(sweep.values) - number + 1} of {len(sweep.values)}"
                raise Interrupted(f"Interrupted with {left} runs to go. The same command goes on from here.")
            rows[value], neighbour = row, ledger.run(value) or neighbour
        in_order = [rows[value] for value in sweep.values]
        write_results(ledger, in_order)
        show_markdown(table_text(sweep.name, in_order), "sweep")
    return Opaque(in_order)


def _plan(request: RunRequest, ledger: Ledger, value: float, start: Run | None) -> None:
    """A value that allows no plan is a finding. One that is interrupted is left to do."""
    what_if, resume_from = ledger.sweep.what_if(value), str(start.folder) if start else None
    request = replace(request, what_if=what_if, resume_from=resume_from, is_afresh=True, began=time.time())
    try:
        ledger.note_run(value, Run.open(recorded(plan_flow, request)), start)
    except (NoPlanError, DataFaults) as error:
        ledger.note_failure(value, error)
    except Interrupted:
        pass
