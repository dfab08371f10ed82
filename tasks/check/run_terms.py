"""What a run was planned for, so that it is judged on the same days and from the same start."""

import datetime
from dataclasses import asdict
from pathlib import Path
from typing import Any

from unitplan.tasks.check.exported_run import exported_run
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.period import PeriodOverride
from unitplan.tasks.ingest.position import FleetPosition


def run_terms(plan: Path, date: datetime.date | None, period: PeriodOverride | None) -> dict[str, Any]:
    """Arguments for `load_scenario`: the date and the period as given, or else the run's, and where its fleet stood."""
    folder = exported_run(plan.expanduser()) or plan.expanduser()
    metrics, run = folder / "metrics.parquet", {}
    if metrics.is_file():
        try:
            run = _rows(metrics, ["date", "days", "cyclic", "after_run_id"])[0]
            if date is None and run["date"]:
                date = datetime.date.fromisoformat(str(run["date"])[:10])
        except (OSError, LookupError, ValueError) as error:
            if date is None:
                raise InputError(f"{metrics} does not give the run's date. Give --date.") from error
    terms: dict[str, Any] = {"date": date}
    given = asdict(period or PeriodOverride())
    period = PeriodOverride(**{name: run.get(name) if value is None else value for name, value in given.items()})
    if period != PeriodOverride():
        terms["period"] = period
    if after := run.get("after_run_id"):
        try:
            fleet, last_services = (_rows(folder / "inputs" / f"{name}.parquet") for name in ("fleet", "last_services"))
        except (OSError, ValueError) as error:
            raise InputError(
                f"{folder} was planned after the run {after}, but its inputs do not say where that left the fleet. "
                "Restore inputs/fleet.parquet and inputs/last_services.parquet."
            ) from error
        terms["position"] = FleetPosition(fleet, last_services, f"the run {after}")
    return terms


def _rows(file: Path, wanted: list[str] | None = None) -> list[dict[str, Any]]:
    import pyarrow.parquet as pq

    with pq.ParquetFile(file) as table:
        columns = [name for name in table.schema_arrow.names if wanted is None or name in wanted]
        return list(table.read(columns=columns).to_pylist())
