"""Query results as plain dictionaries, for templates and JSON."""

from typing import Any

from unitplan.tasks.common.database import Database, run_sql

Row = dict[str, Any]


def fetch(result: Database) -> list[Row]:
    """The rows of the query just run."""
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def rows(db: Database, name: str, **parameters: object) -> list[Row]:
    """The rows of sql/NAME.sql."""
    return fetch(run_sql(db, name, **parameters))
