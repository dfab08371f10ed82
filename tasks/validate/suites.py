"""The Great Expectations suites in expectations/, which are the one statement of what is checked.

A suite runs on checked_TABLE (sql/staging/checked/). An expectation's `meta` holds the user's `column`, the `message`
for an offending row, with that row's fields in braces, and what it `needs` in order to make sense. A message with
`{all}` is said once for the table, and lists the offending values. `value` shows a field in place of the cell.
`suggest` names the ids of which the nearest is offered, and `each` gives a warning's rows a line each. An error that
is said `once` names only its first row. One that is `about` a column is left out where nothing is written in that.
"""

import json
from dataclasses import dataclass, field, replace
from importlib.resources import files
from typing import Any

from unitplan.tasks.ingest.columns import ALL_TABLES
from unitplan.tasks.ingest.stage import Staged
from unitplan.tasks.ingest.tables.table import Table

WHOLE_TABLE = -1  # stands for the offending row when a table fails as a whole


@dataclass(frozen=True)
class Expectation:
    """One expectation of a suite, in Great Expectations' own terms."""

    type: str
    kwargs: dict[str, Any]
    severity: str
    description: str
    meta: dict[str, Any]
    known: list[str] = field(default_factory=list)  # the ids from which to suggest the nearest


def load_suite(table: str) -> list[Expectation]:
    """The table's expectations, in order: a cell's first failure is the one reported."""
    suite = json.loads(files("unitplan.expectations").joinpath(f"{table}.json").read_text(encoding="utf-8"))
    return [Expectation(**expectation) for expectation in suite["expectations"]]


def applicable(table: str, staged: Staged, parameters: dict[str, list[str]]) -> list[Expectation]:
    """The expectations that make sense for this scenario, with their parameters filled in.

    A reference to a table that could not be read is not checked: every row would fail for that one cause.
    """
    given = {name for name, each in staged.tables.items() if each.records}
    facts = given | {"timetable" if staged.config.has_timetable else "no timetable"}
    facts |= {"places"} if "trips" in given and "locations" not in staged.unread else set()
    facts |= set() if staged.config.faults or "trip_rules" in staged.unread else {"settings"}
    facts |= {f"known {name}" for name in ("fleet", "services") if name not in staged.unread}  # perhaps to be none
    facts |= {"period"} if staged.period.days > 1 or staged.period.cyclic else set()
    idle = _idle_columns(table, staged.tables[table])
    return [
        replace(each, kwargs=_filled(each.kwargs, parameters), known=parameters.get(each.meta.get("suggest", ""), []))
        for each in load_suite(table)
        if facts.issuperset(each.meta.get("needs", ()))
        and (table in given or "column" not in each.meta)
        and idle.isdisjoint((each.kwargs.get("column"), each.meta.get("about")))
    ]


def _idle_columns(name: str, table: Table) -> set[str]:
    """The optional columns in which nothing is written, as checked_TABLE names them. They hold nothing to check."""
    written = {column for cells in table.written.values() for column in cells}
    idle = [column for column in ALL_TABLES[name] if not column.required and column.name not in written]
    return {
        each
        for column in idle
        for each in (column.staged_name, f"own_{column.staged_name}", f"{column.name}_unreadable")
    }


def _filled(kwargs: dict[str, Any], parameters: dict[str, list[str]]) -> dict[str, Any]:
    return {key: parameters[value["$PARAMETER"]] if isinstance(value, dict) else value for key, value in kwargs.items()}
