"""A scenario, from its folder to checked tables in DuckDB."""

import datetime
from pathlib import Path

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.config import read_config
from unitplan.tasks.ingest.folder import is_table_file, scenario_folder, visible_files
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.ingest.period import PeriodOverride
from unitplan.tasks.ingest.position import FleetPosition
from unitplan.tasks.ingest.stage import ingest
from unitplan.tasks.validate.run import Scenario, validate
from unitplan.tasks.validate.size import list_formations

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
    """Raise InputError if a trip is past a limit on formations, without waiting for Prefect to start.

    Faults in the data are left to the flow, which records them. So are a feed and large tables, which are too slow to
    read twice.
    """
    try:
        folder = scenario_folder(scenario)
        size = sum(path.stat().st_size for path in visible_files(folder) if is_table_file(path))
        if size > _QUICK_TO_READ or read_config(folder).has_timetable:
            return
        db = load_scenario(scenario, date, overrides, quick=True, period=period).db
    except (InputError, OSError):
        return
    with db:
        list_formations(db)
