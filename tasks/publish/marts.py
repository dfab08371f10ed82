"""The analysts' views over all the runs of a results folder. Each is a file of sql/marts."""

import re
from collections.abc import Collection
from pathlib import Path

import duckdb

from unitplan.tasks.common.database import Database, connect, sql_text
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.runs import literal, pattern

# Each reads only those before it.
VIEWS = (
    "runs",
    "latest_runs",
    "diagrams",
    "formations",
    "connections",
    "empty_runs",
    "unit_utilisation",
    "fleet_by_type",
    "stabling_by_hour",
    "seat_load",
    "convergence",
    "data_checks",
)


def definitions(out: Path, views: Collection[str] = VIEWS) -> str:
    """The SQL that makes the views. The path is absolute, so that they work from any folder."""
    files = f"{literal(pattern(out, 'runs/*/'))} || file_name || '.parquet'"
    macro = f"""create or replace macro run_files(file_name) as table
        select * from read_parquet({files}, union_by_name = true, hive_partitioning = false);"""
    return "\n".join([macro, *(sql_text(f"marts/{view}") for view in VIEWS if view in views)])


def open_results(out: Path, query: str = "") -> Database:
    """The views in a database of their own, straight over the Parquet files; for a query, only those it may need."""
    if not any(out.glob("runs/*/metrics.parquet")):
        raise InputError(f"{out} holds no runs. Plan a day with `unitplan run`, or name the results folder with --out.")
    db = connect()
    try:
        db.execute(definitions(out, _needed(query)))
    except duckdb.Error as error:
        raise InputError(f"A run in {out} is damaged; move it out of runs/. {error}") from None
    return db


def _needed(query: str) -> set[str]:
    """Making a view opens a file of every run, which tells after a year of nights."""
    words = set(re.findall(r"\w+", query.lower()))
    if words.isdisjoint(VIEWS) or re.search("information_schema|duckdb_|sqlite_|pg_|show", query, re.IGNORECASE):
        return set(VIEWS)
    for view in reversed(VIEWS):
        if view in words:
            words |= set(re.findall(r"(?:from|join) (\w+)", sql_text(f"marts/{view}")))
    return words
