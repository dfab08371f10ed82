"""When and where a plan's steps run, by the timetable as it now stands."""

from typing import NamedTuple

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.common.steps import DAY_S, Step


class Work(NamedTuple):
    """A trip, with times from its own day's midnight; or a booking, with times from the first day's."""

    name: str
    origin: str
    destination: str
    departure_s: int | None
    arrival_s: int | None
    demand: float = 0
    first_class_demand: float = 0


class Times:
    """It holds no connection, so any thread may ask it."""

    def __init__(self, db: Database) -> None:
        self.trips: dict[tuple[int, str | None], Work] = {
            (day, trip): Work(*rest) for day, trip, *rest in run_sql(db, "replan/trips_by_day").fetchall()
        }
        bookings = db.execute("select booking_id, location, location, starts_s, ends_s from bookings").fetchall()
        self.bookings: dict[str | None, Work] = {row[0]: Work(*row) for row in bookings}
        runs = db.execute("select origin, destination, duration_s from empty_runs").fetchall()
        self.runs = {(origin, destination): duration_s for origin, destination, duration_s in runs}

    def work(self, step: Step) -> Work | None:
        """None for an empty run or a service, and for a trip or booking that is gone."""
        if step.activity == "booking":
            return self.bookings.get(step.booking_id)
        return self.trips.get((step.day, step.trip_id))

    def span(self, step: Step) -> tuple[int, int] | None:
        """Its start and end from the first day's midnight, with its shift. None where that is not known."""
        midnight = 0 if step.activity == "booking" else (step.day - 1) * DAY_S + 60 * step.shift_minutes
        if (work := self.work(step)) and work.departure_s is not None and work.arrival_s is not None:
            return midnight + work.departure_s, midnight + work.arrival_s
        duration_s = self.runs.get((step.origin, step.destination))
        if step.activity != "empty" or step.departure_s is None or duration_s is None:
            return None
        return midnight + step.departure_s, midnight + step.departure_s + duration_s
