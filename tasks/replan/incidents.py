"""What has gone wrong, with the units and trains that people name turned into ids."""

import datetime
import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from unitplan.tasks.common.database import Database
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.faults import fault_report
from unitplan.tasks.ingest.names import Trip, Trips, first_legs, last_legs, on_day
from unitplan.tasks.ingest.references import Ids
from unitplan.tasks.ingest.suggest import did_you_mean
from unitplan.tasks.replan.disruption import Disruption
from unitplan.tasks.replan.spans import Span

Kind = Literal["failed", "late", "cancelled"]
_DATED = re.compile(r"(.+)@(\d{4}-\d\d-\d\d)")


class Incident(NamedTuple):
    """One thing that has gone wrong. Minutes count from the timetable."""

    incident: Kind
    unit_id: str | None = None
    trip_id: str | None = None
    minutes: int | None = None
    day: int = 1


class Unknown(Exception):
    """A name that means no one thing. The message goes on from the name."""


def plain_id(trip_id: str) -> str:
    """Without the date of a later variant, which depends on the day on which a period starts."""
    return match[1] if (match := _DATED.fullmatch(trip_id)) else trip_id


class Names:
    """The units and the trains that an incident may name."""

    def __init__(self, db: Database, planned_units: Iterable[str], at_s: int | None = None) -> None:
        self.units = sorted({*planned_units, *(unit for (unit,) in db.execute("select unit_id from fleet").fetchall())})
        self.trips, self.at_s = Trips.of(db), at_s
        self.span = Span(*db.execute("select date, days from rules").fetchall()[0])

    def unit(self, name: str) -> str:
        if (unit := Ids(self.units).spelt(name)) not in self.units:
            raise Unknown(f"is no unit of the plan or the fleet. {did_you_mean(name, self.units)}")
        return unit

    def incidents(self, kind: Kind, name: str, minutes: int | None = None) -> list[Incident]:
        """A train's number stands for all its legs, but those that are over cannot be late any more."""
        if kind == "failed":
            return [Incident(kind, unit_id=self.unit(name))]
        day, legs = self._train(name)
        if kind == "cancelled":
            return [Incident(kind, trip_id=leg.trip_id, day=day) for leg in legs]
        if day != 1:
            raise Unknown("is on a later day, when no train is late yet. To retime it, add a row to amendments.")
        since_s = (self.at_s or 0) - 60 * (minutes or 0)
        running = [leg for leg in legs if (leg.arrival_s or 0) > since_s] or last_legs(legs)
        return [Incident(kind, trip_id=leg.trip_id, minutes=minutes) for leg in running]

    def _train(self, name: str) -> tuple[int, list[Trip]]:
        day = 1
        if (match := _DATED.fullmatch(name)) and not on_day(self.trips.matches(name), 1):
            name, day = match[1], self._day(match[2])
        found = self.trips.matches(name)
        if legs := on_day(found, day):
            if min(len(first_legs(legs)), len(last_legs(legs))) > 1:
                raise Unknown(self.trips.several(legs))
            return day, legs
        if found and self.span.date:
            other = self.span.date + datetime.timedelta(min(each for trip in found for each in trip.days) - 1)
            raise Unknown(f"does not run on that day. For the one of {other:%A}, write {name}@{other}.")
        running = on_day(self.trips.all, day)
        known = dict.fromkeys([*(trip.name for trip in running), *(trip.trip_id for trip in running)])
        raise Unknown(f"is no train of that day. {did_you_mean(name, known)}")

    def _day(self, text: str) -> int:
        try:
            day = self.span.day_of(datetime.date.fromisoformat(text))
        except ValueError:
            raise Unknown("has a date that is not in the calendar.") from None
        if day is None:
            raise Unknown(f"is not on the days that are re-planned, {self.span.words}.")
        return day


def from_flags(given: Disruption, names: Names) -> list[Incident]:
    """Raises InputError with every name that is unknown."""
    asked: list[tuple[str, Kind, str, int | None]] = []
    asked += [("--failed", "failed", name, None) for name in given.failed]
    asked += [("--late", "late", name, minutes) for name, minutes in given.late.items()]
    asked += [("--cancel", "cancelled", name, None) for name in given.cancel]
    incidents, faults = [], []
    for flag, kind, name, minutes in asked:
        try:
            incidents += names.incidents(kind, name, minutes)
        except Unknown as reason:
            faults.append(f"{flag}: {name!r} {reason}")
    if faults:
        raise InputError(fault_report("The incidents", faults))
    return incidents


def latest_of(incidents: Iterable[Incident]) -> list[Incident]:
    """Each once. The last word on a train's lateness holds, and 0 minutes ends it."""
    latest = {each._replace(minutes=None): each for each in incidents}
    return [each for each in latest.values() if each.minutes != 0]
