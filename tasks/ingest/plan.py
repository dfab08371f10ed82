"""Reads a plan: a run's folder, or a table in any format."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING, Any

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.columns import TABLES
from unitplan.tasks.ingest.faults import cell_fault, fault_report, listed
from unitplan.tasks.ingest.tables.files import read_grid
from unitplan.tasks.ingest.tables.table import read_table

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger(__name__)

PLAN_COLUMNS = [column.name for column in TABLES["operator_plan"] if column.required]
_NEVER_BLANK = ("unit_id", "unit_type", "sequence", "activity")
_IN_A_FOLDER = ("diagrams.parquet", "diagrams.csv", "diagrams.xlsx")


def read_plan(path: str | Path) -> "pd.DataFrame":
    """The plan's steps as a frame."""
    import pandas as pd

    frame = pd.DataFrame(read_steps(path), columns=PLAN_COLUMNS, dtype=object)
    return frame.astype(dict.fromkeys(PLAN_COLUMNS, "str") | {"sequence": "int64"})


def read_steps(path: str | Path) -> list[dict[str, Any]]:
    """The plan's steps in the file's order. Whether they keep the rules is for the plan's check to say."""
    table = read_table(
        read_grid(_plan_file(Path(path)), "operator_plan", ("diagrams", "operator_plan")), "operator_plan"
    )
    faults = []
    for name in PLAN_COLUMNS:
        found = {}
        for record in table.records:
            blank = "is blank. Every step needs one." if name in _NEVER_BLANK and record.get(name) is None else None
            if reason := record.get(f"{name}_unreadable", blank):
                found[record["row"]] = cell_fault(table, record["row"], name, reason)
        faults += listed(table, name, found)
    if faults:
        raise InputError(fault_report("The plan", faults))
    for note in table.notes:
        log.warning("Warning: %s", note)
    return [{name: record.get(name) for name in PLAN_COLUMNS} for record in table.records]


def _plan_file(path: Path) -> Path:
    path = path.expanduser()
    if not path.exists():
        raise InputError(f"There is no plan {path}. Give a run's folder, or a CSV, Excel or Parquet table.")
    if not path.is_dir():
        return path
    for name in _IN_A_FOLDER:
        if (path / name).is_file():
            return path / name
    raise InputError(f"{path} has no diagrams.parquet, so it is not a run's folder. Give one, or a plan's table.")
