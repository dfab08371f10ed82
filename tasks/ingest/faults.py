"""Faults in the data, as the user reads them."""

from typing import TYPE_CHECKING

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.tables.grid import spans
from unitplan.tasks.ingest.tables.table import Table

if TYPE_CHECKING:
    import pandas as pd

IN_FULL = 50  # faults of one kind in one column; the rest are given by row number


class DataFaults(InputError):
    """A scenario failed its checks. `checks` holds every expectation's result, as in checks.parquet."""

    def __init__(self, message: str, checks: "pd.DataFrame | None" = None) -> None:
        super().__init__(message)
        self.checks = checks


def cell_fault(table: Table, row: int, column: str, reason: str, value: str = "") -> str:
    """One line: the file, row, column and value (by default as written), what is wrong, and what to do."""
    written = table.written[row]
    place = f"trip {trip_named(table, row)}" if table.from_feed else f"row {row}"
    place = table.elsewhere.get(row, f"{table.label}, {place}")
    if not column:
        return f"{place}: {reason}"
    value = value or written.get(column, "")
    subject = "the cell" if not value else repr(value if len(value) <= 60 else f"{value[:60]}...")
    return f"{place}, column {column}: {subject} {reason}"


def trip_named(table: Table, row: int) -> str:
    """A feed's trip by its number, with its id beside that where the two differ."""
    trip, number = table.written[row]["trip_id"], table.written[row].get("train_number")
    return f"{number} (id {trip})" if number and number != trip else trip


def listed(table: Table, column: str, faults: dict[int, str]) -> list[str]:
    """The lines for faults of one kind, by row. A mistake that runs down a whole column must not bury the others."""
    lines, rest = list(faults.values())[:IN_FULL], list(faults)[IN_FULL:]
    if rest:
        rows = "trips." if table.from_feed else f"rows: {spans(rest)}."
        lines.append(f"{table.label}, column {column}: likewise in {len(rest):,} more {rows}")
    return lines


def fault_report(subject: str, faults: list[str]) -> str:
    """All the faults, a line each."""
    lines = [line for fault in faults for line in fault.split("\n")]
    return "\n  ".join([f"{subject} cannot be used until {'these are' if lines[1:] else 'this is'} mended:", *lines])
