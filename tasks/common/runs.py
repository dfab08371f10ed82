"""Finds and opens published runs."""

import logging
from contextlib import suppress
from pathlib import Path

import duckdb

from unitplan.tasks.common.catalogue import survey
from unitplan.tasks.common.damage import Damaged, examine, stored_tables
from unitplan.tasks.common.database import Database, connect, run_sql
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.formats import FORMAT_VERSION as FORMAT_VERSION
from unitplan.tasks.common.formats import FURTHER_TABLES, derived, lacking, with_further_columns
from unitplan.tasks.common.sql_paths import literal as literal
from unitplan.tasks.common.sql_paths import parquet as parquet
from unitplan.tasks.common.sql_paths import pattern as pattern

log = logging.getLogger(__name__)


def is_run(folder: Path) -> bool:
    """Whether this is a published run's folder. It may be damaged."""
    signs = ("metrics.parquet",), ("inputs/trips.parquet", "iterations.parquet")
    return any(all((folder / file).is_file() for file in files) for files in signs)


def list_runs(out: Path) -> list[Path]:
    """The whole runs of a results folder, in the order that they were published."""
    return [out.resolve() / "runs" / name for name in survey(out).whole]


def find_run(name: str, out: Path) -> Path:
    """The folder of a run, named by that folder, by its id or as `latest`.

    `latest` passes over damaged runs, and warns when it picks a what-if.
    """
    for folder in (Path(name), out / "runs" / name):
        if is_run(folder):
            return folder
    catalogue = survey(out, patrol=True)
    while (runs := catalogue.whole) and not catalogue.verify(runs[-1:]):
        pass
    if name in catalogue.damaged:
        return out / "runs" / name
    catalogue.warn()
    if not runs:
        held = "no whole run." if catalogue.damaged else "no runs. Name the results folder with --out."
        raise InputError(f"Cannot find the run {name!r}: {out} holds {held}")
    if name != "latest":
        raise InputError(f"{name!r} is neither a run's folder nor a run in {out}, where the latest is {runs[-1]}.")
    if notice := catalogue.what_if_notice(runs[-1]):
        log.warning("Warning: %s", notice)
    return out.resolve() / "runs" / runs[-1]


def require_whole(run_dir: Path) -> None:
    """Refuse a damaged run."""
    try:
        examine(run_dir)
    except Damaged as damage:
        raise InputError(f"{run_dir} is not a whole run: its {damage}. Restore it, or name another run.") from None


def open_run(run_dir: Path) -> Database:
    """A database of one run: its result tables, and its inputs as in schema.sql.

    A run of an earlier format has all of today's tables and columns, as formats.py gives them.
    """
    db = connect()
    try:
        with suppress(duckdb.IOException, duckdb.InvalidInputException):  # require_whole has plainer words
            for (version,) in db.execute(
                f"select format_version from {parquet(run_dir, 'metrics.parquet')}"
            ).fetchall():
                if version > FORMAT_VERSION:
                    raise InputError(f"{run_dir} has format_version {version}. Upgrade unitplan to read it.")
        require_whole(run_dir)
        run_sql(db, "staging/schema")
        tables = stored_tables(run_dir)
        is_format_1 = "stands" not in tables
        for table in tables:
            if not table.startswith("inputs/"):  # views, since the arc table can be large and is seldom read
                rows = stored_rows(db, run_dir, table)
                db.execute(f'create {"table" if table == "metrics" else "view"} "{table}" as {rows}')
            elif table != "inputs/days":  # which schema.sql derives from the rules
                _load_input(db, table.removeprefix("inputs/"), parquet(run_dir, f"{table}.parquet"))
        for table in FURTHER_TABLES if is_format_1 else ():
            rows = derived(table, lambda name: "(from " + parquet(run_dir, f"{name}.parquet") + ")")
            db.execute(f"create view {table} as {rows}")
        db.execute("update metrics set run_dir = ?", [str(run_dir.resolve())])  # it may have moved
        db.execute("update rules set date = (select date from metrics) where date is null")
    except duckdb.Error as error:
        raise InputError(f"{run_dir} is not a whole run: {error}") from None
    return db


def stored_rows(db: Database, run_dir: Path, table: str) -> str:
    """A query for a table that the run has, with any of today's columns that it lacks."""
    source = parquet(run_dir, f"{table}.parquet")
    lacks = lacking(table, db.sql(f"from {source}").columns) if lacking(table, ()) else ()
    return with_further_columns(table, source, (), lacks)


def _load_input(db: Database, name: str, source: str) -> None:
    stored = f"select * exclude (run_id) from {source}"
    known = db.execute("select column_name from duckdb_columns() where table_name = ?", [name]).fetchall()
    if set(db.sql(stored).columns) < {column for (column,) in known}:
        db.execute(f'insert into "{name}" by name {stored}')
    else:
        db.execute(f'create or replace table "{name}" as {stored}')
