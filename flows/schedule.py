"""Reads a cron schedule as the Prefect server will."""

import asyncio
import datetime
import logging

from unitplan.flows.runtime.environment import import_prefect
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.imports import importing

log = logging.getLogger(__name__)


def check_cron(cron: str, timezone: str) -> None:
    """Raises InputError if the schedule never fires, or cannot be what was meant."""
    wrong = f'--cron must be a schedule such as "0 22 * * *" (22:00 daily), not {cron!r}'
    order = "Prefect reads minute, hour, day, month and weekday, and a sixth field as the second"
    fields = cron.split()
    if len(fields) < 5 and not cron.strip().startswith("@"):  # known without the seconds that Prefect takes to import
        raise InputError(f"{wrong}.")
    if len(fields) > 5 and not fields[5].isdecimal():  # many schedulers put the second first, and the weekday sixth
        raise InputError(f"{wrong}: {order}.")
    try:
        next_run(cron, timezone)
    except ValueError:  # from pydantic or croniter, or no date at all
        raise InputError(f"{wrong}.") from None
    if len(fields) > 5:
        log.warning("%s. See that the next run is when you expect.", order)


def next_run(cron: str, timezone: str, after: datetime.datetime | None = None) -> datetime.datetime:
    """When the schedule next fires, in that zone."""
    with importing():
        import_prefect()
        from prefect.server.schemas.schedules import CronSchedule

    (moment,) = asyncio.run(CronSchedule(cron=cron, timezone=timezone).get_dates(n=1, start=after))
    return moment
