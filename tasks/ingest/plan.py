"""Reads a plan: a run's folder, or a table in any format."""

import logging
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from unitplan.tasks.common.database import Database
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.steps import Step
from unitplan.tasks.ingest.columns import TABLES
from unitplan.tasks.ingest.faults import cell_fault, fault_report, listed
from unitplan.tasks.ingest.moved_steps import settle_steps
from unitplan.tasks.ingest.named_steps import identify_steps
from unitplan.tasks.ingest.names import Trips
from unitplan.tasks.ingest.references import Ids
from unitplan.tasks.ingest.tables.files import read_grid
from unitplan.tasks.ingest.tables.table import read_table

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger(__name__)

PLAN_COLUMNS = [column.name for column in TABLES["operator_plan"] if column.required]
_NEVER_BLANK = ("unit_id", "unit_type", "sequence", "activity")
_ONLY_ON = {
    "position": "trip",
    "departure_s": "empty",
    "service": "service",
    "booking_id": "booking",
    "shift_minutes": "trip",
}
_DEFAULTS = {"day": 1, "shift_minutes": 0}
_DTYPES = {"sequence": "int64", "day": "int64", "position": "Int64", "departure_s": "Int64", "shift_minutes": "int64"}
_IN_A_FOLDER = ("diagrams.parquet", "diagrams.csv", "diagrams.xlsx")
_NAMES = ("train_number", "origin_name", "destination_name")


class PlanRows(NamedTuple):
    """A plan's steps, and where each is written."""

    steps: list[dict[str, Any]]
    label: str  # the file, and in a workbook the sheet: "plan.xlsx, sheet Diagrams"
    rows: list[int]  # each step's, as a spreadsheet numbers them


def read_plan(path: str | Path, *, times: bool | None = None) -> "pd.DataFrame":
    """What `read_steps` gives, as a frame."""
    import pandas as pd

    steps = read_steps(path, times=times)
    columns = list(steps[0]) if steps else PLAN_COLUMNS
    return pd.DataFrame(steps, columns=columns, dtype=object).astype(
        {name: _DTYPES.get(name, "str") for name in columns}
    )


def read_steps(path: str | Path, *, times: bool | None = None, db: Database | None = None) -> list[dict[str, Any]]:
    """The steps that `read_rows` gives."""
    return read_rows(path, times=times, db=db).steps


def read_rows(
    path: str | Path, *, times: bool | None = None, db: Database | None = None, strict: bool = False
) -> PlanRows:
    """The plan's steps in the file's order. Whether they keep the rules is for the plan's check to say.

    A further column is given only where it says something. `times` is whether the empty runs' departure_s is read:
    whatever judges a plan passes True, or the scenario's is_timed. By default it is left out of a one-day table that
    has no other further column and times its trips too, since that is a run's, with times that were worked out.
    With a checked scenario's `db`, train numbers and station names are turned into its ids. One that contradicts the
    id beside it is a warning, or with `strict` an error.
    """
    grid = read_grid(_plan_file(Path(path)), "operator_plan", ("diagrams", "operator_plan"))
    table = read_table(grid, "operator_plan")
    if db is not None:
        _respell(table.records, db)
    columns = PLAN_COLUMNS + _further_columns(table.records, times)
    faults = [] if db is None else identify_steps(table, Trips.of(db), strict)
    settle_steps(table, grid, db)
    for name in (*columns, *(_NAMES if db is not None else ())):
        found = {}
        for record in filter(partial(_is_read, name), table.records):
            blank = "is blank. Every step needs one." if name in _NEVER_BLANK and record.get(name) is None else None
            if reason := record.get(f"{name}_unreadable", blank):
                found[record["row"]] = cell_fault(table, record["row"], name, reason)
        faults += listed(table, name, found)
    if faults:
        raise InputError(fault_report("The plan", faults))
    for note in table.notes:
        log.warning("Warning: %s", note)
    steps = [{name: _value(name, record) for name in columns} for record in table.records]
    return PlanRows(steps, table.label, [record["row"] for record in table.records])


def _respell(records: list[dict[str, Any]], db: Database) -> None:
    homes = {"unit_type": "unit_types", "unit_id": "fleet", "service": "services", "booking_id": "bookings"}
    tables = {name for (name,) in db.execute("show tables").fetchall()}  # a run of format 1 has only the first
    for column, home in homes.items():
        if home in tables:
            Ids(each for (each,) in db.execute(f"select {column} from {home}").fetchall()).respell(records, column)


def _further_columns(records: list[dict[str, Any]], times: bool | None) -> list[str]:
    def says_something(name: str, record: dict[str, Any]) -> bool:
        implied = record.get("unit_id") if name == "diagram_id" else _DEFAULTS.get(name)
        return _value(name, record) not in (None, implied) or (
            _is_read(name, record) and f"{name}_unreadable" in record
        )

    names = [name for name in Step.further if any(says_something(name, record) for record in records)]
    if times is None:
        times = names != ["departure_s"] or not any(
            each.get("activity") == "trip" and "departure_s" in each for each in records
        )
    return [name for name in names if times or name != "departure_s"]


def _is_read(name: str, record: dict[str, Any]) -> bool:
    return name not in _ONLY_ON or record.get("activity") == _ONLY_ON[name]


def _value(name: str, record: dict[str, Any]) -> Any:
    return record.get(name, _DEFAULTS.get(name)) if _is_read(name, record) else _DEFAULTS.get(name)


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
