"""The analysts' views over all the runs of a results folder. Each is a file of sql/marts."""

import re
from collections.abc import Collection
from pathlib import Path

import duckdb

from unitplan.tasks.common.catalogue import INDEX, Catalogue, survey
from unitplan.tasks.common.database import Database, connect, sql_text
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.sql_paths import scratch_folder
from unitplan.tasks.publish.view_sources import macros, write_sources
from unitplan.tasks.publish.view_tables import table_macros

# Each reads only those before it.
VIEWS = (
    "runs",
    "run_days",
    "latest_runs",
    "diagrams",
    "formations",
    "connections",
    "empty_runs",
    "unit_utilisation",
    "fleet_by_type",
    "stabling_by_hour",
    "stands",
    "night_counts",
    "seat_load",
    "convergence",
    "data_checks",
)
# Most runs have no rows in these.
FURTHER_VIEWS = ("shunts", "services_done", "services_due", "short_trains")
ALL_VIEWS = (*VIEWS, *FURTHER_VIEWS, "diagram_days", "fixed_links", "bookings", "amendments", "actions", "damaged_runs")


def definitions(out: Path, views: Collection[str] = ALL_VIEWS, catalogue: Catalogue | None = None) -> str:
    """The SQL that makes the views. The files that they rest on are brought up to date."""
    catalogue = catalogue or survey(out)
    write_sources(catalogue, out / INDEX)
    return _script(catalogue, out / INDEX, views)


def open_results(
    out: Path, query: str = "", catalogue: Catalogue | None = None, only: str | None = None, named: Collection[str] = ()
) -> Database:
    """The views in a database of their own, over all runs or `only` one; for a query, only the views it may need.

    That one, and any `named` run, has all its days, even those that a later run has replaced.
    """
    catalogue = catalogue or survey(out)
    views = _needed(query)
    if not catalogue.runs:
        raise InputError(f"{out} holds no runs. Plan a day with `unitplan run`, or name the results folder with --out.")
    if not catalogue.whole and views != {"damaged_runs"}:
        raise InputError(f"{out} holds no whole run. `select * from damaged_runs` says what is wrong with each.")
    try:
        write_sources(catalogue, index := out / INDEX)
    except (OSError, duckdb.IOException):  # the folder is read-only, or its disk is full
        write_sources(catalogue, index := scratch_folder())
    db = connect()
    db.execute(_script(catalogue, index, views, only, named))
    return db


def _script(
    catalogue: Catalogue, index: Path, views: Collection[str], only: str | None = None, named: Collection[str] = ()
) -> str:
    texts = (sql_text(f"marts/{view}") for view in ALL_VIEWS if view in views)
    return "\n".join([macros(catalogue, index, only), table_macros(catalogue, only, named), *texts])


def _needed(query: str) -> set[str]:
    """Making a view lists every run's folder, which tells after a year of nights."""
    words = set(re.findall(r"\w+", query.lower()))
    if words.isdisjoint(ALL_VIEWS) or re.search("information_schema|duckdb_|sqlite_|pg_|show", query, re.IGNORECASE):
        return set(ALL_VIEWS)
    for view in reversed(ALL_VIEWS):
        if view in words:
            words |= set(re.findall(r"(?:from|join) (\w+)", sql_text(f"marts/{view}")))
    return words.intersection(ALL_VIEWS)
