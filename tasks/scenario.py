"""A scenario, from its folder to checked tables in DuckDB."""

import datetime
from contextlib import suppress
from pathlib import Path

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.config import read_config
from unitplan.tasks.ingest.faults import DataFaults
from unitplan.tasks.ingest.folder import is_table_file, scenario_folder, visible_files
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.ingest.period import PeriodOverride
from unitplan.tasks.ingest.position import FleetPosition
from unitplan.tasks.ingest.stage import ingest
from unitplan.tasks.ingest.tables.decode import read_bytes
from unitplan.tasks.validate.run import Scenario, validate
from unitplan.tasks.validate.size import SAFE_TRIPS, list_formations, refuse_too_many_arcs

__all__ = ["FleetPosition", "Overrides", "PeriodOverride", "Scenario", "load_scenario", "refuse_oversized"]

_QUICK_TO_READ = 300_000  # bytes: some 3,000 trips


def load_scenario(
    scenario: str | Path,
    date: datetime.date | None = None,
    overrides: Overrides | None = None,
    *,
    quick: bool = False,
    period: PeriodOverride | None = None,
    position: FleetPosition | None = None,
) -> Scenario:
    """Ingest and validate. `quick` gives the same verdict and messages without loading Great Expectations."""
    return validate(ingest(scenario, date, overrides, period=period, position=position), quick=quick)


def refuse_oversized(
    scenario: str | Path,
    date: datetime.date | None = None,
    overrides: Overrides | None = None,
    *,
    period: PeriodOverride | None = None,
) -> None:
    """Raise InputError if the day has too many arcs or a trip too many formations, before Prefect starts.

    Faults in the data are left to the flow, which records them. So are a feed, and the formations of large tables,
    which are too slow to work out twice.
    """
    try:
        folder = scenario_folder(scenario)
        files = [path for path in visible_files(folder) if is_table_file(path)]
        is_small = sum(path.stat().st_size for path in files) <= _QUICK_TO_READ
        if read_config(folder).has_timetable or not (is_small or any(map(_may_have_many_trips, files))):
            return
        staged = ingest(scenario, date, overrides, period=period)
    except (InputError, OSError):
        return
    with staged.db, suppress(DataFaults):
        refuse_too_many_arcs(staged)
        if is_small:
            list_formations(validate(staged, quick=True).db)


def _may_have_many_trips(path: Path) -> bool:
    return path.suffix.lower() != ".csv" or read_bytes(path).count(b"\n") > SAFE_TRIPS
