"""Which run is a date's current plan. sql/marts/latest_runs.sql ranks them in the same way.

A searched run's days after its first only look ahead. They rank below a plan that was made for the date, and below
any day of a planner's. Among the rest, the run that begins nearest to the date wins, and then the last published.
"""

import datetime
from collections.abc import Iterator

from unitplan.tasks.common.catalogue import Catalogue
from unitplan.tasks.common.catalogue_entry import Entry


def day_of(run: Entry, date: datetime.date) -> int:
    """From 1. It is the run's own only up to `run.days`."""
    return (date - datetime.date.fromisoformat(run.first_date)).days + 1


def dates_of(run: Entry) -> list[datetime.date]:
    """Those that it plans."""
    first = datetime.date.fromisoformat(run.first_date)
    return [first + datetime.timedelta(days) for days in range(run.days)]


def plans_of(catalogue: Catalogue, scenario: str, date: datetime.date) -> list[str]:
    """The whole runs that plan this date and are no what-ifs: the current plan first, and then each one's heir."""
    claims = _claims(catalogue, scenario)
    return [name for _, name in sorted((claim for key, claim in claims if key[1] == date), reverse=True)]


def current_plans(catalogue: Catalogue, scenario: str | None = None) -> dict[tuple[str, datetime.date], str]:
    """The current plan of each scenario and date, or of each date of one scenario."""
    return {key: name for key, (_, name) in sorted(_claims(catalogue, scenario))}


def _claims(
    catalogue: Catalogue, scenario: str | None
) -> Iterator[tuple[tuple[str, datetime.date], tuple[tuple[bool, int, str], str]]]:
    for name, run in catalogue.runs.items():
        if not run.damage and not run.is_what_if and scenario in (None, run.scenario):
            for ahead, date in enumerate(dates_of(run)):
                yield (run.scenario, date), ((not ahead or run.is_planners, -ahead, run.published_at), name)
