"""What a run was planned for, so that it is judged on the same days and from the same start."""

import datetime
import logging
from dataclasses import asdict
from pathlib import Path
from typing import Any

from unitplan.tasks.check.exported_run import Export, read_export
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.outline import outline_of
from unitplan.tasks.ingest.period import PeriodOverride
from unitplan.tasks.ingest.position import CARRIED, FleetPosition

log = logging.getLogger(__name__)


def run_terms(
    plan: Path, date: datetime.date | None, period: PeriodOverride | None, scenario: str | Path | None = None
) -> dict[str, Any]:
    """Arguments for `load_scenario`: the date and the period as given, or else the run's, and where its fleet stood."""
    folder = plan.expanduser()
    run: dict[str, Any] = {}
    if export := read_export(plan):
        say_what_differs(export, scenario, date)
        folder, date, run = export.folder or folder, date or export.date, {"days": export.days}
    metrics = folder / "metrics.parquet"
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
            carried = folder / "inputs" / "carried_bookings.parquet"
            bookings = _rows(carried, list(CARRIED)) if carried.is_file() else []
        except (OSError, ValueError) as error:
            raise InputError(
                f"{folder} was planned after the run {after}, but its inputs do not say where that left the fleet. "
                "Restore inputs/fleet.parquet and inputs/last_services.parquet."
            ) from error
        terms["position"] = FleetPosition(fleet, last_services, f"the run {after}", bookings=bookings)
    return terms


def say_what_differs(export: Export, scenario: str | Path | None, date: datetime.date | None) -> None:
    """Log where an export is not of this scenario or of the date that is given, or is taken on a date of its own."""
    outline = outline_of(scenario) if scenario else None
    if outline and outline.name != export.scenario:
        log.warning(
            "Warning: %s is a plan of the scenario %s, but is used here for %s.",
            *(export.name, export.scenario, outline.name),
        )
    if date and export.date not in (None, date):
        log.warning(
            "Warning: %s is the plan of %s, but is used here for %s, as asked. With no date given, it keeps its own.",
            *(export.name, export.date, date),
        )
    elif not date and outline and export.date not in (None, outline.date):
        log.info("%s is the plan of %s, so that date is taken, and not the scenario's.", export.name, export.date)
    if export.named_folder and not export.folder:
        log.warning(
            "Warning: %s came from the run %s, which is not there. So its fleet starts as the scenario has it, and it "
            "is cyclic only if the scenario or --cyclic says so.",
            *(export.name, export.named_folder),
        )


def _rows(file: Path, wanted: list[str] | None = None) -> list[dict[str, Any]]:
    import pyarrow.parquet as pq

    with pq.ParquetFile(file) as table:
        columns = [name for name in table.schema_arrow.names if wanted is None or name in wanted]
        return list(table.read(columns=columns).to_pylist())
