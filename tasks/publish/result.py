"""A published run, as Python sees it."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from unitplan.tasks.common.damage import stored_tables
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.formats import FORMAT_VERSION, FURTHER_INPUTS, FURTHER_TABLES, OPTIONAL_FIGURES, lacking
from unitplan.tasks.common.runs import open_run
from unitplan.tasks.publish.backlog import backlog
from unitplan.tasks.publish.report.changes import action_lines, changes_of

if TYPE_CHECKING:
    import pandas as pd

JSON_COLUMNS = ("settings", "what_if", "timetable", "versions")
CURRENT = "current"  # the source of a warning on what a run did to the current plans


@dataclass(frozen=True)
class Run:
    """The main figures of a run. `metrics` holds them all, and `table` reads the rest of its folder."""

    run_id: str
    units: int
    empty_runs: int
    cost: float
    units_bound: int
    stop_reason: str
    folder: Path = field(repr=False)
    units_by_type: dict[str, int] = field(repr=False)
    warnings: list[str] = field(repr=False)
    metrics: dict[str, Any] = field(repr=False)
    notices: list[str] = field(default_factory=list, repr=False)  # the leading warnings: those on the current plans

    @classmethod
    def open(cls, folder: Path) -> "Run":
        """The run in this folder."""
        folder = folder.resolve()
        with open_run(folder) as db:
            (row,) = db.execute("from metrics").fetchall()
            metrics = {column[0]: value for column, value in zip(db.description, row, strict=True)}
            moves = "diagrams where activity = 'trip'"
            fleet = db.execute(f"select unit_type, count(distinct unit_id) from {moves} group by 1 order by 1")
            units_by_type = dict(fleet.fetchall())
            warnings = db.execute("select source, message from warnings").fetchall()
            metrics["backlog_units"] = backlog(db)
            metrics |= changes_of(db)
        metrics = {name: value for name, value in metrics.items() if value is not None or name not in OPTIONAL_FIGURES}
        metrics |= {name: json.loads(metrics[name]) for name in JSON_COLUMNS if metrics[name]}
        figures = {name: metrics[name] for name in ("run_id", "units", "empty_runs", "cost", "units_bound")}
        return cls(
            **figures,
            stop_reason=metrics["stop_reason"],
            folder=folder,
            units_by_type=units_by_type,
            warnings=[message for _, message in warnings],
            metrics=metrics,
            notices=[message for source, message in warnings if source == CURRENT],
        )

    @property
    def title(self) -> str:
        """The scenario, and its date if it has one."""
        return ", ".join(str(self.metrics[name]) for name in ("scenario", "date") if self.metrics[name])

    @property
    def cancelled(self) -> int:
        """How many trips the plan leaves without units."""
        return int(self.metrics["cancelled"])

    @property
    def crowding(self) -> float:
        """Missing seats times minutes."""
        return float(self.metrics["crowding"])

    @property
    def actions(self) -> list[str]:
        """What to do, in order of time, so that the plan that it started from becomes this one."""
        return action_lines(self.metrics)

    @property
    def report(self) -> Path:
        """The run's report.html."""
        return self.folder / "report.html"

    def table(self, name: str) -> "pd.DataFrame":
        """One of the run's Parquet files, such as `diagrams` or `inputs/trips`."""
        import pandas as pd

        stored = stored_tables(self.folder)
        if name not in (names := sorted({*stored, *FURTHER_TABLES, *FURTHER_INPUTS})):
            raise InputError(f"A run has no table {name!r}. It has {', '.join(names)}.")
        if name in stored and self.metrics["format_version"] == FORMAT_VERSION:
            whole = pd.read_parquet(self.folder / f"{name}.parquet")
            if name == "metrics" or not lacking(name, list(map(str, whole))):
                return whole
        with open_run(self.folder) as db:
            rows = f"select ? as run_id, columns(lambda name: name != 'run_id') from \"{name.removeprefix('inputs/')}\""
            table: pd.DataFrame = db.sql(rows, params=[self.run_id]).to_arrow_table().to_pandas()
        return table
