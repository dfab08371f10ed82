"""Parquet files whose column types are the same in every run, even where a column or a table is empty."""

import json
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from unitplan.tasks.common.database import Database
from unitplan.tasks.common.formats import OPTIONAL_FIGURES
from unitplan.tasks.common.sql_paths import duckdb_path, literal

TEXT, WHOLE, NUMBER, FLAG = pa.string(), pa.int64(), pa.float64(), pa.bool_()
STAGES = ("prefect", "ingest", "validate", "arcs", "search", "check", "publish", "total")

COLUMNS = {
    "warnings": {"source": TEXT, "message": TEXT},
    "actions": {
        **dict.fromkeys(("turn", "day", "at_s"), WHOLE),
        **dict.fromkeys(
            ("location", "action", "trip_id", "train_number", "unit_ids", "instead_of", "instruction"), TEXT
        ),
    },
    "iterations": {
        "iteration": WHOLE,
        "heuristic": TEXT,
        "size_offered": WHOLE,
        "solver_status": TEXT,
        "seconds": NUMBER,
        "elapsed_seconds": NUMBER,
        "units": WHOLE,
        "empty_runs": WHOLE,
        "cost": NUMBER,
        "improved": FLAG,
        "best_units": WHOLE,
        "best_empty_runs": WHOLE,
        "best_cost": NUMBER,
        "units_bound": WHOLE,
        "best_cancelled": WHOLE,
        "best_crowding": NUMBER,
        "best_price": NUMBER,
        "best_moved_minutes": WHOLE,
    },
    "metrics": {
        "format_version": WHOLE,
        "scenario": TEXT,
        "date": pa.date32(),
        "published_at": pa.timestamp("us"),
        **dict.fromkeys(("trips", "trains", "arcs", "units", "empty_runs"), WHOLE),
        "cost": NUMBER,
        **dict.fromkeys(("units_bound", "empty_runs_bound"), WHOLE),
        "proved": pa.list_(TEXT),
        **dict.fromkeys(("stop_reason", "method"), TEXT),
        **dict.fromkeys(("seed", "iterations", "failed_iterations"), WHOLE),
        **dict.fromkeys(("what_if", "resumed_from", "from_plan"), TEXT),
        **dict.fromkeys(("trips_matched", "connections_kept", "connections_changed"), WHOLE),
        **dict.fromkeys(("seconds_to_plan", "seconds_to_fleet", *(f"{stage}_seconds" for stage in STAGES)), NUMBER),
        **dict.fromkeys(("settings", "input_hash", "versions", "timetable"), TEXT),
        "operator_plan_is_blocks": FLAG,
        **dict.fromkeys(("scenario_folder", "run_dir", "flow_run_id"), TEXT),
        **dict.fromkeys(("cancelled", "cancelled_bound"), WHOLE),
        **dict.fromkeys(("crowding", "crowding_bound", "knock_on_minutes"), NUMBER),
        **dict.fromkeys(("backlog", "days"), WHOLE),
        "cyclic": FLAG,
        **dict.fromkeys(("when_short", "after_run_id"), TEXT),
        **{f"{name}_by_day": pa.list_(WHOLE) for name in ("trips", "units", "empty_runs", "cancelled")},
        **{f"{name}_by_day": pa.list_(NUMBER) for name in ("cost", "crowding")},
        **{name: {"bigint": WHOLE, "double": NUMBER}[type_] for name, type_ in OPTIONAL_FIGURES.items()},
    },
}


def arrow_table(name: str, rows: list[dict[str, Any]]) -> Any:
    """The rows under the named table's columns. A dict becomes JSON text, and a value that is left out null."""
    rows = [
        {key: json.dumps(value, default=str) if isinstance(value, dict) else value for key, value in row.items()}
        for row in rows
    ]
    return pa.Table.from_pylist(rows, schema=pa.schema(COLUMNS[name].items()))


def write_parquet(db: Database, table: str | pd.DataFrame | Any, file: Path, run_id: str) -> None:
    """Write a DataFrame, an Arrow table or the database's table of that name, with run_id as the first column."""
    if not isinstance(table, str):
        db.register("to_publish", table)
        table = "to_publish"
    rows = f"select {literal(run_id)} as run_id, * from {table}"
    db.execute(f"copy ({rows}) to {literal(duckdb_path(file))} (format parquet)")
