"""The working DuckDB database, and the .sql files that run in it."""

from functools import cache
from importlib.resources import files

import duckdb

Database = duckdb.DuckDBPyConnection


def connect() -> Database:
    """An empty in-memory database that never downloads an extension."""
    db = duckdb.connect(config={"autoinstall_known_extensions": False})
    db.execute("set enable_progress_bar = false")
    return db


def for_small_tables(db: Database) -> Database:
    """A scenario's queries are long and its tables short, so these optimizers take more time than they save."""
    unhelpful = "name in ('compressed_materialization', 'common_subplan', 'statistics_propagation')"
    [(names,)] = db.execute(f"select string_agg(name, ',') from duckdb_optimizers() where {unhelpful}").fetchall()
    return db.execute("set disabled_optimizers = ?", [names or ""])


@cache
def sql_text(name: str) -> str:
    """The text of sql/NAME.sql."""
    return files("unitplan.sql").joinpath(f"{name}.sql").read_text(encoding="utf-8")


def run_sql(db: Database, name: str, **parameters: object) -> Database:
    """Run sql/NAME.sql, binding to each statement the $parameters that it names. Fetch from the result."""
    for statement in db.extract_statements(sql_text(name)):
        db.execute(statement, {key: parameters[key] for key in statement.named_parameters})
    return db
