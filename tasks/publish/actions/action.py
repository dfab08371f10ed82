"""One thing to do, and what is needed to put it into words."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.common.situation import Situation
from unitplan.tasks.common.steps import DAY_S, Step
from unitplan.tasks.publish.wording import and_list
from unitplan.tasks.replan.departures import by_unit
from unitplan.tasks.replan.earlier import GONE, EarlierPlan
from unitplan.tasks.replan.running import Times, Work


class Action(NamedTuple):
    """A row of actions.parquet. Its time counts from its own day's midnight, and is None where it is not known."""

    day: int
    at_s: int | None
    location: str
    action: str
    trip_id: str | None
    train_number: str | None
    unit_ids: str | None  # those that do it, joined by |
    instead_of: str | None  # those that were to
    instruction: str


class Change:
    """An earlier plan, and the scenario in which another is to replace it. It holds no connection."""

    def __init__(self, db: Database, earlier: EarlierPlan) -> None:
        self.before, self.gone, self.now = earlier.steps, earlier.gone, earlier.situation or Situation(())
        self.times, self.places = Times(db), place_names(db)
        [(self.date,)] = db.execute("select date from rules").fetchall()
        types = db.execute("select unit_type, seats, first_class_seats from unit_types").fetchall()
        self.seats = {name: (seats, first_class) for name, seats, first_class in types}
        self.past = {unit: own[: self.now.left.get(unit, 0)] for unit, own in by_unit(self.before).items()}
        self.left = {(step.day, step.trip_id) for own in self.past.values() for step in own if step.trip_id}

    def train(self, step: Step) -> Work:
        """That of a trip's step, even if it no longer runs."""
        unknown = Work((step.trip_id or "").removeprefix(GONE), step.origin, step.destination, None, None)
        return self.times.work(step) or self.gone.get((step.day, step.trip_id), unknown)

    def span(self, step: Step) -> tuple[int | None, int | None]:
        """As it runs, from its own day's midnight."""
        if not (span := self.times.span(step)):
            return self.train(step).departure_s if step.trip_id else step.departure_s, None
        late_s = 60 * self.now.late_minutes.get(step.trip_id or "", 0) * (step.day == 1)
        midnight, has_left = (step.day - 1) * DAY_S, (step.day, step.trip_id) in self.left
        return span[0] - midnight + late_s * (not has_left), span[1] - midnight + late_s

    def place(self, location: str) -> str:
        return self.places.get(location, location)

    def action(
        self, kind: str, step: Step, words: str, units: Sequence[str] = (), instead_of: Sequence[str] = (), **at: Any
    ) -> Action:
        """At the step's start, unless `at_s` or `location` says otherwise."""
        train = self.train(step) if step.trip_id else None
        at_s, location = at.get("at_s", self.span(step)[0]), at.get("location", (train or step).origin)
        head = " ".join(filter(None, [None if at_s is None else clock(at_s), self.place(location)]))
        trip = (step.trip_id and step.trip_id.removeprefix(GONE), train.name if train else None)
        ids = ("|".join(units) or None, "|".join(instead_of) or None)
        return Action(step.day, at_s, location, kind, *trip, *ids, f"{head}: {words}" if head else words)


def place_names(db: Database) -> dict[str, str]:
    """By id. No two are the same."""
    run_sql(db, "report/named_locations")
    return dict(db.execute("select location, name from named_locations").fetchall())


def clock(seconds: int) -> str:
    """The minute in which it falls. It may pass 24:00."""
    minutes = (seconds % DAY_S if seconds < 0 else seconds) // 60
    return f"{minutes // 60:02d}:{minutes % 60:02d}" + " the day before" * (seconds < 0)


def do(units: Sequence[str], one: str, several: str | None = None) -> str:
    """Such as `E07 takes` or `E07 and E08 take`."""
    return f"{and_list(units)} {(several or one.removesuffix('s')) if units[1:] else one}"
