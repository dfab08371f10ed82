"""A scenario, from its folder to checked tables in DuckDB."""

import datetime
from contextlib import suppress
from pathlib import Path

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.faults import DataFaults
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.ingest.period import PeriodOverride
from unitplan.tasks.ingest.position import FleetPosition
from unitplan.tasks.ingest.stage import Staged, ingest
from unitplan.tasks.validate.run import Scenario, validate
from unitplan.tasks.validate.size import list_formations, may_have_many_formations, refuse_too_many_arcs

__all__ = ["FleetPosition", "Overrides", "PeriodOverride", "Scenario", "load_scenario", "refuse_oversized"]

_QUICK_TO_CHECK = 3000  # trips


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
    """Read the scenario, and `refuse_too_large`. One that cannot be read is left to the flow."""
    try:
        staged = ingest(scenario, date, overrides, period=period)
    except (InputError, OSError):
        return
    with staged.db:
        refuse_too_large(staged)


def refuse_too_large(staged: Staged) -> None:
    """Raise InputError if the day has too many arcs or a trip too many formations, with no need of Prefect.

    Faults in the data are left to the flow, which records them. So are the formations of many trips, which are too
    slow to work out twice.
    """
    refuse_too_many_arcs(staged)
    if len(staged.db.table("draft_trips")) <= _QUICK_TO_CHECK and may_have_many_formations(staged):
        with suppress(DataFaults):
            list_formations(validate(staged, quick=True).db)
