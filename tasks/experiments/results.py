"""A study's files: Parquet, the Markdown table and the plot."""

from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from unitplan.tasks.common.database import connect, sql_text
from unitplan.tasks.experiments.plot import plot
from unitplan.tasks.experiments.studies import Study
from unitplan.tasks.experiments.table import markdown
from unitplan.tasks.experiments.trials import Trial
from unitplan.tasks.publish.parquet import FLAG, NUMBER, TEXT, WHOLE

_TRIAL = {"scenario": TEXT, "variant": TEXT, "seed": WHOLE}
COLUMNS = {
    "scenarios": {
        "scenario": TEXT,
        **dict.fromkeys(("trips", "arcs", "unit_types", "operator_diagrams", "operator_empty_runs"), WHOLE),
        "operator_cost": NUMBER,
        "operator_faults": WHOLE,
        "operator_plan_is_blocks": FLAG,
        "input_hash": TEXT,
    },
    "trials": {
        "trial": WHOLE,
        **_TRIAL,
        **dict.fromkeys(("units", "empty_runs", "units_bound", "iterations"), WHOLE),
        **dict.fromkeys(("cost", "seconds_to_fleet", "search_seconds"), NUMBER),
        **dict.fromkeys(("stop_reason", "settings"), TEXT),
    },
    "progress": {**_TRIAL, "seconds": NUMBER, "units": WHOLE},
}


def write_results(study: Study, trials: list[Trial], folder: Path) -> list[dict[str, Any]]:
    """Write the files from the saved trials, and return the summary's rows."""
    saved: list[dict[str, Any]]
    saved = [row | {"trial": number} for number, trial in enumerate(trials, 1) if (row := trial.saved())]
    rows = {
        "scenarios": [case.facts for case in dict.fromkeys(trial.case for trial in trials)],
        "trials": saved,
        "progress": [row | point for row in saved for point in row["progress"]],
    }
    tables = {name: pa.Table.from_pylist(rows[name], pa.schema(COLUMNS[name].items())) for name in COLUMNS}
    with connect() as db:
        for name, table in tables.items():
            db.register(name, table)
        tables |= {name: db.sql(sql_text(f"experiments/{name}")).to_arrow_table() for name in ("summary", "curves")}
    for name, table in tables.items():
        pq.write_table(table, folder / f"{name}.parquet")
    summary: list[dict[str, Any]] = tables["summary"].to_pylist()
    text = markdown(study, rows["scenarios"], summary, [trial.settings for trial in trials])
    (folder / "table.md").write_text(text, encoding="utf-8")
    plot(study, [case["scenario"] for case in rows["scenarios"]], tables["curves"].to_pylist(), folder / "plot.png")
    return summary
