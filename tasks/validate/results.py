"""Turns the rows that fail an expectation into messages, and into the table of checks."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from unitplan.tasks.common.database import Database
from unitplan.tasks.ingest.faults import IN_FULL, cell_fault, listed, trip_named
from unitplan.tasks.ingest.gravity import Grave, Minor
from unitplan.tasks.ingest.suggest import nearest
from unitplan.tasks.ingest.tables.grid import rows_named, spans
from unitplan.tasks.ingest.tables.table import Table
from unitplan.tasks.validate.suites import WHOLE_TABLE, Expectation

if TYPE_CHECKING:
    import pandas as pd

_EACH = 10  # rows of a warning that get a line each, where each has its own to say
_WEIGHTS: dict[str | None, type[str]] = {"grave": Grave, None: str, "minor": Minor}


@dataclass(frozen=True)
class Result:
    """An expectation's outcome."""

    table: str
    expectation: Expectation
    rows: list[int]
    lines: list[str]  # for the user

    @property
    def is_error(self) -> bool:
        return self.expectation.severity == "critical"

    @property
    def warnings(self) -> list[str]:
        """The lines by their gravity. Only the first is more than minor, so that one kind cannot bury the others."""
        weight = _WEIGHTS[self.expectation.meta.get("gravity")]
        return [*map(weight, self.lines[:1]), *map(Minor, self.lines[1:])]


def explain(db: Database, name: str, table: Table, suite: list[Expectation], found: list[list[int]]) -> list[Result]:
    """A result for each expectation. A cell is reported once, for its first error."""
    fields = _checked_rows(db, name) if any(found) else {}
    reported: set[tuple[int, str]] = set()
    results = []
    for expectation, rows in zip(suite, found, strict=True):
        column, message = expectation.meta.get("column", ""), expectation.meta["message"]
        if rows == [WHOLE_TABLE]:
            results.append(Result(name, expectation, rows, [f"{table.label} {message}"]))
            continue
        if rows and "{all}" in message:
            items = [item for row in rows for item in fields[row][expectation.kwargs["column"]].split("\n")]
            results.append(Result(name, expectation, rows, [f"{table.label}: {message.format(all=_some(items))}"]))
            continue
        rows = [row for row in rows if (row, column) not in reported]
        faults = {row: _fault(table, expectation, fields[row]) for row in rows}
        shown = IN_FULL if expectation.severity == "critical" else _EACH if expectation.meta.get("each") else 1
        for row in rows[:shown]:
            faults[row] += _suggestion(expectation, fields[row])
        if expectation.severity == "critical":
            reported |= {(row, column) for row in rows}
            lines = listed(table, column, faults)[: 1 if expectation.meta.get("once") else None]
        else:
            lines = [faults[row] for row in rows[:shown]]
            lines[-1:] = [line + _likewise(table, rows[shown:]) for line in lines[-1:]]
        results.append(Result(name, expectation, rows, lines))
    return results


def checks_frame(results: list[Result]) -> "pd.DataFrame":
    """One row is an expectation's result."""
    import pandas as pd

    return pd.DataFrame(
        [
            (
                result.table,
                result.expectation.description,
                result.expectation.type,
                result.expectation.meta.get("column", ""),
                "error" if result.is_error else "warning",
                not result.rows,
                len(result.rows),
                spans([row for row in result.rows if row != WHOLE_TABLE]),
                "\n".join(result.lines),
            )
            for result in results
        ],
        columns=["table", "expectation", "type", "column", "severity", "passed", "offending_rows", "rows", "message"],
    )


class _Cells(dict[str, str]):
    """A row's cells as they were written."""

    def __missing__(self, column: str) -> str:
        return "(blank)"


def _fault(table: Table, expectation: Expectation, fields: dict[str, Any]) -> str:
    meta, row = expectation.meta, fields["row"]
    reason = meta["message"].format(**fields, written=_Cells(table.written[row]))
    return cell_fault(table, row, meta["column"], reason, meta.get("value", "").format(**fields))


def _suggestion(expectation: Expectation, fields: dict[str, Any]) -> str:
    """The nearest known id to the unknown one, or to each of a list of them."""
    if not expectation.known:
        return ""
    known, value = sorted(expectation.known), str(fields[expectation.kwargs["column"]])
    names = value.split(", ") if expectation.kwargs["column"].startswith("unknown_") else [value]
    meant = dict.fromkeys(match for name in names if (match := nearest(name, known)))
    return f" Did you mean {', '.join(meant)}?" if meant else ""


def _checked_rows(db: Database, table: str) -> dict[int, dict[str, Any]]:
    relation = db.table(f"checked_{table}")
    rows = [dict(zip(relation.columns, values, strict=True)) for values in relation.fetchall()]
    return {row["row"]: row for row in rows}


def _likewise(table: Table, rows: list[int]) -> str:
    """The rest of a warning's rows, which share its one line."""
    if not rows:
        return ""
    return f" Likewise {_some([trip_named(table, row) for row in rows]) if table.from_feed else rows_named(rows)}."


def _some(items: list[str]) -> str:
    return "; ".join(items[:8]) + (f"; and {len(items) - 8:,} more" if items[8:] else "")
