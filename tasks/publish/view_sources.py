"""The macros through which the views read the runs, and the small files in DIR/.index that they rest on.

A view's text must not change from night to night, since an analyst may hold the database. So it reads a pattern, and:

- A run's id comes from its file's path. DuckDB applies a filter on the path before it opens any file.
- DuckDB opens a pattern's first file to learn the columns. An empty table of ours comes first.
- Such a filter must be constant, so it cannot hold a subquery. A column's type is constant, though, and is read anew
  for each query. So the damaged runs are spelt out in the type of a column of left_out.parquet.

`unitplan_rows` works in every client, and reads the columns that all runs have. `run_files` also reads a column that
some runs predate, as null, but needs a later client. So the views read each format apart: see view_tables.py.
"""

import glob
import hashlib
import json
from contextlib import suppress
from pathlib import Path

import duckdb

from unitplan.tasks.common.catalogue import Catalogue
from unitplan.tasks.common.catalogue_entry import Columns
from unitplan.tasks.common.damage import FIRST_TABLES
from unitplan.tasks.common.database import connect
from unitplan.tasks.common.disk import replacing
from unitplan.tasks.common.sql_paths import duckdb_path, literal, parquet, pattern
from unitplan.tasks.publish.view_tables import replaced_days

LEFT_OUT = "left_out.parquet"


def macros(catalogue: Catalogue, index: Path, only: str | None = None) -> str:
    """The SQL that makes them, for all runs or `only` one. Paths are absolute, so that they work from any folder."""
    runs = catalogue.out / "runs"
    each_run = pattern(runs, f"{glob.escape(only) if only else '*'}/")
    root = duckdb_path(runs) + "/"
    tables = pattern(index, "tables/")

    def inside(path: str) -> str:
        return f"replace({path}, '\\', '/')[{len(root) + 1}:]"

    def ours(path: str) -> str:
        return f"starts_with(replace({path}, '\\', '/'), {literal(root)})"

    def reader(name: str, options: str) -> str:
        files = ", ".join(f"{literal(folder)} || file_name || '.parquet'" for folder in (tables, each_run))
        return f"""create or replace macro {name}(file_name) as table
            select found.* from (
                select string_split({inside("filename")}, '/')[1] as run_id, * exclude (run_id, filename)
                from read_parquet([{files}], filename = true, hive_partitioning = false{options})
                where {ours("filename")}
            ) as found, unitplan_left_out() as left_out
            where not contains(typeof(left_out.hashes), md5(found.run_id));"""

    listed = [f"from glob({literal(each_run + files)})" for files in ("*", "inputs/*")]
    columns, mixed = _columns(catalogue)
    return f"""-- The runs' columns, which views are bound to: {_md5(columns)}
        create or replace macro unitplan_left_out() as table
            from read_parquet({literal(pattern(index, LEFT_OUT))}, hive_partitioning = false);
        create or replace macro unitplan_files() as table
            select {inside("file")} as inside from ({" union all ".join(listed)}) where {ours("file")};
        {reader("unitplan_rows", "")}
        {reader("run_files", _by_name(columns) if mixed else "")}"""


def write_sources(catalogue: Catalogue, index: Path) -> None:
    """Bring the files in `index` up to date with the catalogue."""
    columns, damaged = _columns(catalogue)[0], catalogue.damaged
    replaced = replaced_days(catalogue)
    key = _md5([columns, damaged, replaced])
    with connect() as db:
        with suppress(duckdb.Error):
            stored = db.execute(f"select key from {parquet(index, LEFT_OUT)}").fetchall()
            if stored == [(key,)] and all(_is_parquet(index / f"tables/{table}.parquet") for table in columns):
                return
        (index / "tables" / "inputs").mkdir(parents=True, exist_ok=True)
        for table, types in columns.items():
            blanks = ", ".join(f'null::{type_} as "{name}"' for name, type_ in types.items())
            with replacing(index / f"tables/{table}.parquet") as draft:
                db.execute(f"copy (select {blanks} limit 0) to {literal(duckdb_path(draft))} (format parquet)")
        hashes = "x" + "x".join(hashlib.md5(name.encode(), usedforsecurity=False).hexdigest() for name in damaged)
        rows = ", ".join(f"({literal(name)}, {literal(damage)})" for name, damage in damaged.items())
        needed = ", ".join(literal(f"{table}.parquet") for table in FIRST_TABLES)
        days = ", ".join(f"({literal(name)}, {day})" for name, day in replaced)
        row = f"""select '{key}' as key, {{'{hashes}': 0}} as hashes, [{needed}] as needed,
            [{rows}]::struct(run_id varchar, damage varchar)[] as runs,
            [{days}]::struct(run_id varchar, day integer)[] as replaced"""
        with replacing(index / LEFT_OUT) as draft:
            db.execute(f"copy ({row}) to {literal(duckdb_path(draft))} (format parquet)")


def _columns(catalogue: Catalogue) -> tuple[Columns, bool]:
    """Every column of every layout yet seen, and whether some runs lack any."""
    columns: Columns = {}
    for layout in catalogue.layouts.values():
        for table, types in layout.items():
            known = columns.setdefault(table, {})
            known |= {name: _wider(known.get(name), type_) for name, type_ in types.items()}
    layouts = catalogue.layouts.values()
    return columns, any(len(types) < len(columns[table]) for layout in layouts for table, types in layout.items())


def _wider(known: str | None, type_: str) -> str:
    if known in (None, type_):
        return type_
    with connect() as db:
        return str(db.sql(f"select null::{known} union all select null::{type_}").types[0])


def _by_name(columns: Columns) -> str:
    """The option that gives null for a column that a run predates. It needs a client of DuckDB 1.2 or later."""

    def schema(types: dict[str, str]) -> str:
        fields = (
            f"{literal(n)}: {{name: {literal(n)}, type: {literal(t)}, default_value: null}}" for n, t in types.items()
        )
        return f"map {{{', '.join(fields)}}}"

    cases = " ".join(f"when {literal(table)} then {schema(types)}" for table, types in columns.items())
    return f", schema = case file_name {cases} end"


def _is_parquet(file: Path) -> bool:
    return file.is_file() and file.read_bytes().endswith(b"PAR1")


def _md5(value: object) -> str:
    return hashlib.md5(json.dumps(value).encode(), usedforsecurity=False).hexdigest()
