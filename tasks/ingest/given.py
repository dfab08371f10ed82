"""Loads the tables into DuckDB as they were given, as given_TABLE."""

import json
from typing import Any

from unitplan.tasks.common.database import Database
from unitplan.tasks.ingest.columns import ALL_TABLES

_SQL_TYPES = {
    "id": "varchar",
    "text": "varchar",
    "label": "varchar",
    "activity": "varchar",
    "action": "varchar",
    "list": ["varchar"],
    "formation": ["varchar"],
    "flag": "boolean",
    "side": "varchar",
    "link": "varchar",
    "days": ["integer"],
    "dates": [["date"]],  # each span's first and last
    "whole": "integer",
    "seats": "double",
    "number": "double",
    "minutes": "double",
    "time": "integer",
    "moment": "integer",
    "start": "integer",
    "end": "integer",
    "degrees": "double",
}


def load_given(db: Database, table: str, records: list[dict[str, Any]]) -> None:
    """Make given_TABLE: `row`, each column's value, and for each the reason if it could not be read."""
    types: dict[str, object] = {"row": "integer"}
    for column in ALL_TABLES[table]:
        types |= {column.staged_name: _SQL_TYPES[column.kind], f"{column.name}_unreadable": "varchar"}
    if table == "trips":
        types |= {"train_id": "varchar", "feed_days": ["integer"]}  # the days of the period on which a feed has it
    load_records(db, f"given_{table}", types, records)


def load_records(db: Database, name: str, types: dict[str, object], records: list[dict[str, Any]]) -> None:
    """Make a table. One JSON parameter is far quicker than an insert for each row."""
    if not records:
        declared = ", ".join(f'"{column}" {_spelt(kind)}' for column, kind in types.items())
        db.execute(f"create or replace table {name} ({declared})")
        return
    filled = set().union(*records)
    given = {column: kind for column, kind in types.items() if column in filled} or types
    columns = (
        f'"{column}"' if column in given else f'null::{_spelt(kind)} as "{column}"' for column, kind in types.items()
    )
    db.execute(
        f"create or replace table {name} as select {', '.join(columns)} "
        "from (select unnest(from_json($records, $types), max_depth := 2))",
        {"records": json.dumps(records), "types": json.dumps([given])},
    )


def _spelt(kind: object) -> str:
    return f"{_spelt(kind[0])}[]" if isinstance(kind, list) else str(kind)
