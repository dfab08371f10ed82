"""One day of a run, for a format that has room for no more."""

import datetime

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.common.errors import InputError


def narrow_to(db: Database, day: int | None) -> datetime.date:
    """Leave in `trips` and `run_steps` only what runs on the day, and give its date. A period's day must be named."""
    [(first, days)] = db.execute("select date, days from metrics").fetchall()
    if day is None and days > 1:
        raise InputError(
            f"A GTFS trip has one block_id, so a feed can hold only one of this run's {days} days. "
            f"Choose it with --day, from 1 ({first}) to {days}."
        )
    day = require_day(1 if day is None else day, days)
    run_sql(db, "plan/variants")
    run_sql(db, "export/gtfs_one_day", day=day)
    date: datetime.date = first and first + datetime.timedelta(day - 1)
    if not len(db.table("trips")):
        raise InputError(f"No train runs on day {day} of this run, so there is no feed to write.")
    return date


def require_day(day: int, days: int) -> int:
    """The day, if a run of so many days has it."""
    if not 1 <= day <= days:
        raise InputError(f"The run has no day {day}: it has {'only day 1' if days == 1 else f'days 1 to {days}'}.")
    return day
