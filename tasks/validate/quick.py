"""Runs a suite in SQL, for commands that cannot wait the seconds that Great Expectations takes to load."""

import json
from collections.abc import Callable
from typing import Any

from unitplan.tasks.common.database import Database
from unitplan.tasks.validate.suites import WHOLE_TABLE, Expectation


def offending_rows(db: Database, table: str, suite: list[Expectation]) -> list[list[int]]:
    """For each expectation, the rows of checked_TABLE that fail it."""
    values: list[object] = []

    def bind(value: object) -> str:
        values.append(value)
        return f"${len(values)}"

    tests = [f"case when {_fails(each.type, each.kwargs, bind)} then {at} end" for at, each in enumerate(suite)]
    query = f"""
        with tested as (select "row", [{", ".join(tests)}]::integer[] as failed from checked_{table})
        select "row", expectation from tested, unnest(failed) as each(expectation)
        where expectation is not null order by all
    """
    found: list[list[int]] = [[] for _ in suite]
    for row, at in db.execute(query, values).fetchall():
        found[at].append(row)
    for at, each in enumerate(suite):
        if each.type == "expect_table_row_count_to_be_between":
            count = db.execute(f"select count(*) from checked_{table}").fetchall()[0][0]
            found[at] = (
                [] if each.kwargs["min_value"] <= count <= each.kwargs.get("max_value", count) else [WHOLE_TABLE]
            )
    return found


def _fails(kind: str, kwargs: dict[str, Any], bind: Callable[[object], str]) -> str:
    """The condition for a row to fail. As in Great Expectations, a null passes all but the test for nulls."""
    column = f'"{kwargs.get("column")}"'
    match kind.removeprefix("expect_"):
        case "table_row_count_to_be_between":
            return "false"
        case "column_values_to_be_null":
            return f"{column} is not null"
        case "column_values_to_not_be_null":
            return f"{column} is null"
        case "column_values_to_be_unique":
            return f"{column} is not null and count(*) over (partition by {column}) > 1"
        case "compound_columns_to_be_unique":
            columns = [f'"{name}"' for name in kwargs["column_list"]]
            filled = " and ".join(f"{name} is not null" for name in columns)
            return f"{filled} and count(*) over (partition by {', '.join(columns)}) > 1"
        case "column_values_to_be_in_set":
            allowed = f"select unnest(from_json({bind(json.dumps(kwargs['value_set']))}, '[\"varchar\"]'))"
            return f"{column} is not null and {column} not in ({allowed})"
        case "column_values_to_be_between":
            ends = (("min_value", "<"), ("max_value", ">"))
            return " or ".join(f"{column} {past} {bind(kwargs[end])}" for end, past in ends if end in kwargs)
        case "column_pair_values_a_to_be_greater_than_b":
            return f'"{kwargs["column_A"]}" {"<" if kwargs.get("or_equal") else "<="} "{kwargs["column_B"]}"'
    raise NotImplementedError(f"{kind} has no translation into SQL")
