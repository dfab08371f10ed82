"""Which schedules and associations apply on a date, and which trains make up an operating day."""

import datetime
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from unitplan.tasks.ingest.cif.extract import Extract
from unitplan.tasks.ingest.cif.records import DAY_S, Association, Schedule
from unitplan.tasks.ingest.timetable import TimetableSettings

# Days from the operating day on which a train may set out and belong to it, or take a portion away from it.
OFFSETS = (-1, 0, 1, 2)
DAYS_LATER = {"N": 1, "P": -1}


@dataclass(eq=False)
class Train:
    """A schedule on one date."""

    schedule: Schedule
    offset: int  # days from the operating day to the date on which it sets out
    rivals: list[Schedule]  # the schedules that it won over, best first

    @property
    def departure_s(self) -> int:
        return self.offset * DAY_S + self.schedule.departure_s


class Meeting(NamedTuple):
    """A join or a divide of two trains that both run."""

    base: Train
    other: Train
    association: Association


def operating_day(
    extract: Extract, date: datetime.date, settings: TimetableSettings
) -> tuple[list[Train], list[Meeting]]:
    """Every operator's passenger trains of the day. Trains that join or divide go with the first of them to set out."""
    dates = {offset: date + datetime.timedelta(offset) for offset in OFFSETS}
    trains = {
        (schedule.uid, offset): Train(schedule, offset, rivals)
        for offset, day in dates.items()
        for schedule, *rivals in _ranked_schedules(extract, day, settings)
        if schedule.points  # only now: a cancellation, or an overlay by a bus, has had its say
    }
    meetings = [
        Meeting(base, other, association)
        for offset, day in dates.items()
        for association in _associations(extract, day)
        if (base := trains.get((association.base_uid, offset)))
        and (other := trains.get((association.other_uid, offset + DAYS_LATER.get(association.indicator, 0))))
    ]
    starts = {train: train.departure_s for train in trains.values()}
    while apart := [meeting for meeting in meetings if starts[meeting.base] != starts[meeting.other]]:
        for base, other, _ in apart:
            starts[base] = starts[other] = min(starts[base], starts[other])
    return [train for train, start in starts.items() if 0 <= start - settings.day_starts_s < DAY_S], meetings


def _ranked_schedules(extract: Extract, date: datetime.date, settings: TimetableSettings) -> list[list[Schedule]]:
    """For each UID, the schedules that hold on the date, the winner first. Of equal rank, the later record wins."""
    holidays = {"X": settings.bank_holidays, "G": settings.glasgow_holidays}
    resting = {mark for mark, days in holidays.items() if date.isoformat() in days}
    by_uid = defaultdict(list)
    for schedule in reversed(extract.schedules.values()):
        if schedule.validity.holds(date) and schedule.holiday not in resting:
            by_uid[schedule.uid].append(schedule)
    return [sorted(schedules, key=lambda schedule: schedule.validity.stp) for schedules in by_uid.values()]


def _associations(extract: Extract, date: datetime.date) -> list[Association]:
    """The joins and divides of base trains that set out on the date.

    Those of one rank all hold. A higher one replaces those of its trains and place, or just those of the visit that it
    names. An overlay's blanks keep what it overlays.
    """
    winners: dict[tuple[str, str, str], list[Association]] = defaultdict(list)
    holding = [association for association in extract.associations.values() if association.validity.holds(date)]
    for new in sorted(holding, key=lambda association: association.validity.stp, reverse=True):
        held = winners[new.base_uid, new.other_uid, new.tiploc]
        lower = [old for old in held if old.validity.stp != new.validity.stp]
        under = [old for old in lower if old.base_suffix == new.base_suffix] or lower
        held[:] = [old for old in held if old not in under] + [
            new._replace(category=new.category or old.category, indicator=new.indicator or old.indicator)
            for old in under or [new]
        ]
    made = (each for held in winners.values() for each in held if each.validity.stp != "C")
    return list({each[:-1]: each for each in made if each.category in ("JJ", "VV")}.values())
