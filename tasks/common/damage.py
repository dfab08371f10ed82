"""What makes a stored run whole: every table that it was published with is there, and can be read."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

# A run lists its tables in this file, so that a later release can add to them. One without the file has the first ones.
CONTENTS = "tables.json"
FIRST_TABLES = (
    *("metrics", "diagrams", "formations", "connections", "iterations", "checks", "warnings", "arcs", "day_arcs"),
    *(f"inputs/{name}" for name in ("trips", "unit_types", "locations", "empty_runs", "rules", "operator_plan")),
)


class Damaged(Exception):
    """The message names the file, and says what is wrong with it."""


def stored_tables(run_dir: Path) -> dict[str, os.stat_result]:
    """The tables in a run's folder, such as `diagrams` and `inputs/trips`. No file is opened."""
    found = {}
    for inside in ("", "inputs/"):
        with suppress(OSError), os.scandir(run_dir / inside) as files:
            for file in files:
                if file.name.endswith(".parquet") and not file.name.startswith("."):
                    with suppress(OSError):
                        found[inside + file.name.removesuffix(".parquet")] = file.stat()
    return dict(sorted(found.items()))


def write_contents(run_dir: Path) -> None:
    """List the tables that the folder now holds, with their columns' types, as the ones that it must keep."""
    listed = {}
    for table in stored_tables(run_dir):
        with opened(run_dir, table) as file:
            listed[table] = {column.name: str(column.type) for column in file.schema_arrow}
    (run_dir / CONTENTS).write_text(json.dumps(listed), encoding="utf-8")


def contents(run_dir: Path) -> dict[str, object]:
    """The tables that the run was published with, and what it says of their columns."""
    tables: dict[str, object] = dict.fromkeys(FIRST_TABLES)
    with suppress(OSError, ValueError, TypeError):
        tables |= dict(json.loads((run_dir / CONTENTS).read_bytes()))
    return tables


def examine(run_dir: Path) -> dict[str, Any]:
    """Read every row, and give each table's Arrow schema, or raise `Damaged`."""
    schemas = {}
    for table in contents(run_dir):
        with opened(run_dir, table) as file:
            schemas[table] = file.schema_arrow
            for batch in file.iter_batches(use_threads=False):
                batch.validate(full=True)
        if "run_id" not in schemas[table].names:
            raise Damaged(f"{table}.parquet is not a run's table")
    return schemas


def glance_at(run_dir: Path, table: str) -> None:
    """Raise `Damaged` if the file is missing or does not end as Parquet does, as when it is cut short."""
    with _blaming(table), open(f"{run_dir}/{table}.parquet", "rb", buffering=0) as file:
        file.seek(-4, os.SEEK_END)
        if file.read() != b"PAR1":
            raise ValueError


@contextmanager
def opened(run_dir: Path, table: str) -> Iterator[Any]:
    """The table's ParquetFile. A failure to read it in the block is `Damaged`."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    with _blaming(table, pa.ArrowException), pa.OSFile(f"{run_dir}/{table}.parquet") as file:
        yield pq.ParquetFile(file)


@contextmanager
def _blaming(table: str, library_error: type[Exception] = ValueError) -> Iterator[None]:
    try:
        yield
    except (FileNotFoundError, NotADirectoryError):
        raise Damaged(f"{table}.parquet is missing") from None
    except PermissionError:
        raise Damaged(f"{table}.parquet may not be read") from None
    except (OSError, ValueError, KeyError, library_error):
        raise Damaged(f"{table}.parquet is cut short or corrupt") from None
