"""Writes the views into the analysts' database. It also runs as a script, so it imports nothing of unitplan."""

import json
import os
import re
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypedDict

import duckdb

OLDEST_CLIENT = "v1.0.0"
HELD = "it is open elsewhere; close it, and run any query"
LOCKED = "set lock|used by another process|already open"
RUINED = "not a valid DuckDB database|Corrupt database file|Could not read (enough|all) bytes"
OUR_COMMENT = "One row is "


class Outcome(TypedDict):
    """Why the views are not current, if they are not, and what was moved out of their way."""

    failure: str | None
    remarks: list[str]


def write_views(path: str, script: str, stamp: str, views: list[str]) -> Outcome:
    """Run the script in the database, in one transaction, unless it bears the stamp and has all the views."""
    file, remarks = Path(path), []
    try:
        try:
            if file.exists() and _is_current(file, stamp, views):
                return {"failure": None, "remarks": []}
        except duckdb.Error as error:
            if not re.search(RUINED, str(error)):  # such as one that a later DuckDB wrote
                raise
            if not file.stat().st_size:  # as a full disk leaves it
                file.unlink()
            else:
                remarks.append(f"{file} cannot be read. It is kept as {_set_aside(file)}, and a new one is made.")
        if not file.exists() and Path(f"{file}.wal").exists():  # DuckDB would delete it
            remarks.append(f"{file} has gone. Its last changes are kept as {_set_aside(file)}.wal.")
        with (
            _writable(file) as place,
            duckdb.connect(place, config={"storage_compatibility_version": OLDEST_CLIENT}) as db,
        ):
            db.begin()
            renamed = _make_way(db, views)
            db.execute(f"{script}\ncomment on macro table run_files is '{stamp}';")
            db.commit()
        remarks += renamed
    except (OSError, duckdb.Error) as error:
        return {"failure": HELD if re.search(LOCKED, str(error)) else str(error), "remarks": remarks}
    return {"failure": None, "remarks": remarks}


def _is_current(file: Path, stamp: str, views: list[str]) -> bool:
    with duckdb.connect(file, read_only=True) as db:
        found = {name for (name,) in db.execute("select view_name from duckdb_views()").fetchall()}
        stamps = db.execute("select comment from duckdb_functions() where function_name = 'run_files'").fetchall()
    return found.issuperset(views) and stamps == [(stamp,)]


@contextmanager
def _writable(file: Path) -> Iterator[Path]:
    """DuckDB misplaces its log if the path holds `?`. Nobody can write there, so a mended copy loses nobody's work."""
    if "?" not in str(file):
        yield file
        return
    with TemporaryDirectory() as scratch:
        copy, draft = Path(scratch) / file.name, file.with_name(f".{file.name}.{secrets.token_hex(4)}")
        for suffix in ("", ".wal"):
            with suppress(FileNotFoundError):
                shutil.copyfile(f"{file}{suffix}", f"{copy}{suffix}")
        yield copy
        try:
            with copy.open("rb") as source, draft.open("wb") as target:
                shutil.copyfileobj(source, target)
                target.flush()
                os.fsync(target.fileno())
            draft.replace(file)
            Path(f"{file}.wal").unlink(missing_ok=True)
        finally:
            draft.unlink(missing_ok=True)


def _set_aside(file: Path) -> str:
    name = f"{file.stem}-unreadable-{secrets.token_hex(3)}{file.suffix}"
    for suffix in (".wal", ""):
        if (old := Path(f"{file}{suffix}")).exists():
            old.rename(file.with_name(name + suffix))
    return name


def _make_way(db: duckdb.DuckDBPyConnection, views: list[str]) -> list[str]:
    """Rename the analyst's own tables and views that have the name of one of ours."""
    found = db.execute(
        """select 'table', table_name, null from duckdb_tables() where schema_name = 'main'
        union all select 'view', view_name, comment from duckdb_views() where schema_name = 'main' and not internal"""
    ).fetchall()
    taken, remarks = {name.lower() for _, name, _ in found}, []
    for kind, name, comment in found:
        if name.lower() in views and not (comment or "").startswith(OUR_COMMENT):
            new = f"my_{name}"
            while new.lower() in taken:
                new = f"my_{new}"
            db.execute(f"alter {kind} {name} rename to {new}")
            remarks.append(f"Your {kind} {name} has the name of one of unitplan's views, so it is now called {new}.")
    return remarks


if __name__ == "__main__":
    print(json.dumps(write_views(*json.load(sys.stdin))))
