"""What makes a stored run whole: every table that it was published with is there, and can be read."""

import json
import os
from contextlib import suppress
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
    """List the tables that the folder now holds as the ones that it must keep."""
    (run_dir / CONTENTS).write_text(json.dumps(list(stored_tables(run_dir))), encoding="utf-8")


def examine(run_dir: Path, *, every_row: bool = True) -> dict[str, Any]:
    """Each table's Arrow schema, or `Damaged`. Without `every_row` it reads footers, which show a file cut short."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    stored, schemas = stored_tables(run_dir), {}
    for table in _published_tables(run_dir):
        if table not in stored:
            raise Damaged(f"{table}.parquet is missing")
        try:
            with pq.ParquetFile(run_dir / f"{table}.parquet") as file:
                schemas[table] = file.schema_arrow
                for batch in file.iter_batches(use_threads=False) if every_row else ():
                    batch.validate(full=True)
        except PermissionError:
            raise Damaged(f"{table}.parquet may not be read") from None
        except (OSError, ValueError, pa.ArrowException):
            raise Damaged(f"{table}.parquet is cut short or corrupt") from None
        if "run_id" not in schemas[table].names:
            raise Damaged(f"{table}.parquet is not a run's table")
    return schemas


def _published_tables(run_dir: Path) -> list[str]:
    try:
        listed = [str(table) for table in json.loads((run_dir / CONTENTS).read_bytes())]
    except (OSError, ValueError, TypeError):
        listed = []
    return list(dict.fromkeys([*FIRST_TABLES, *listed]))
