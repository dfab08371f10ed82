"""What is known of a scenario before its timetable is read: enough to choose an earlier run, or to refuse a method."""

import datetime
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.config import read_config
from unitplan.tasks.ingest.folder import find_tables, scenario_folder
from unitplan.tasks.ingest.period import PeriodOverride, PeriodSettings


@dataclass(frozen=True)
class Outline:
    folder: Path
    name: str
    date: datetime.date | None
    period: PeriodSettings
    search: dict[str, Any]

    @property
    def has_fleet(self) -> bool:
        return "fleet" in self._tables

    @property
    def links_days(self) -> bool:
        """Whether it has a period, a fleet table or services."""
        return self.period != PeriodSettings() or self.has_fleet or "services" in self._tables

    @cached_property
    def _tables(self) -> set[str]:
        """Those with a row under the header, or that cannot be read."""
        found = find_tables(self.folder, has_timetable=True)
        return {name for name, grid in found.grids.items() if len(grid.rows) > 1} | found.faults.keys()


def outline_of(
    scenario: str | Path, date: datetime.date | None = None, period: PeriodOverride | None = None
) -> Outline | None:
    """None if scenario.toml has a fault, which ingest reports with all the others."""
    folder = scenario_folder(scenario)
    try:
        config = read_config(folder)
    except InputError:
        return None
    if config.faults:
        return None
    return Outline(folder, config.name, date or config.date, config.period.under(period), config.search)
