"""Finds and opens published runs."""

import glob
from pathlib import Path

import duckdb

from unitplan.tasks.common.database import Database, connect
from unitplan.tasks.common.errors import InputError

FORMAT_VERSION = 1


def literal(text: object) -> str:
    """Text as an SQL literal, for the statements that take no parameters: views, comments and copy."""
    return "'" + str(text).replace("'", "''") + "'"


def pattern(folder: Path, inside: str) -> str:
    """A path as DuckDB must be given it: its readers take `[`, `*` and `?` for wildcards."""
    return f"{glob.escape(folder.resolve().as_posix())}/{inside}"


def parquet(folder: Path, inside: str) -> str:
    """The SQL that reads the folder's files matching `inside`. A folder named like `date=x` must not set a column."""
    return f"read_parquet({literal(pattern(folder, inside))}, union_by_name = true, hive_partitioning = false)"


def is_run(folder: Path) -> bool:
    """Whether this is a published run's folder."""
    return (folder / "metrics.parquet").is_file()


def list_runs(out: Path) -> list[Path]:
    """The runs of a results folder, in the order that they were published."""
    if not any(out.glob("runs/*/metrics.parquet")):
        return []
    query = f"select filename from {parquet(out, 'runs/*/metrics.parquet')} order by published_at, run_id"
    try:
        with connect() as db:
            return [Path(file).parent for (file,) in db.execute(query).fetchall()]
    except duckdb.Error as error:
        raise InputError(f"A run in {out} is damaged; move it out of runs/. {error}") from None


def find_run(name: str, out: Path) -> Path:
    """The folder of a run, named by that folder, by its id or as `latest`."""
    for folder in (Path(name), out / "runs" / name):
        if is_run(folder):
            return folder
    runs = list_runs(out)
    if not runs:
        raise InputError(f"Cannot find the run {name!r}: {out} holds no runs. Name the results folder with --out.")
    if name != "latest":
        raise InputError(f"{name!r} is neither a run's folder nor a run in {out}, where the latest is {runs[-1].name}.")
    return runs[-1]


def open_run(run_dir: Path) -> Database:
    """A database of one run: its inputs under their names in schema.sql, and its result tables."""
    db = connect()
    try:
        db.execute(f"create table metrics as from {parquet(run_dir, 'metrics.parquet')}")
        ((version,),) = db.execute("select format_version from metrics").fetchall()
        if version > FORMAT_VERSION:
            raise InputError(f"{run_dir} has format_version {version}. Upgrade unitplan to read it.")
        for file in run_dir.glob("inputs/*.parquet"):
            source = parquet(run_dir / "inputs", file.name)
            db.execute(f'create table "{file.stem}" as select * exclude (run_id) from {source}')
        for file in run_dir.glob("*.parquet"):  # views, since the arc table can be large and is seldom read
            if file.stem != "metrics":
                db.execute(f'create view "{file.stem}" as from {parquet(run_dir, file.name)}')
    except duckdb.Error as error:
        raise InputError(f"{run_dir} is not a whole run: {error}") from None
    return db
