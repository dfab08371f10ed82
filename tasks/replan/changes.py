"""What a re-plan has changed of the earlier plan's empty runs, and how many connections a plan has."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from unitplan.tasks.common.database import Database
from unitplan.tasks.common.steps import Step
from unitplan.tasks.replan.earlier import GONE

MOST_NAMED = 5


class EmptyRun(NamedTuple):
    """Known by its ends and the trips on either side, whichever units make it."""

    day: int
    origin: str
    destination: str
    after_trip: str | None
    before_trip: str | None


def connections(steps: Iterable[Step]) -> set[tuple[int, str | None, str | None]]:
    """Each day's pairs of trips that some unit works in turn."""
    turns = (pairwise(step for step in diagram if step.activity == "trip") for diagram in diagrams_of(steps))
    return {(one.day, one.trip_id, other.trip_id) for pairs in turns for one, other in pairs}


def empty_run_changes(db: Database, earlier: list[Step], later: list[Step]) -> str:
    """Such as `1 dropped (...) and 0 added`, on the days that both plans have. Blank if they are the same."""
    days = {step.day for step in earlier}
    before, after = _empty_runs(earlier), {run for run in _empty_runs(later) if run.day in days}
    if before == after:
        return ""
    places = dict(db.execute("select location, name from locations").fetchall())
    trains = dict(db.execute("select trip_id, coalesce(train_number, trip_id) from trips").fetchall())
    has_days = any(step.day > 1 for step in later)

    def named(run: EmptyRun) -> str:
        side, trip = ("after", run.after_trip) if run.after_trip else ("before", run.before_trip)
        beside = f" {side} train {trains.get(trip, trip.removeprefix(GONE))}" if trip else ""
        ends = f"{places.get(run.origin, run.origin)} to {places.get(run.destination, run.destination)}"
        return ends + beside + f" on day {run.day}" * has_days

    def listed(runs: set[EmptyRun], verb: str) -> str:
        words = sorted(map(named, runs))
        if len(words) > MOST_NAMED:
            words[MOST_NAMED:] = [f"and {len(words) - MOST_NAMED:,} more"]
        return f"{len(runs):,} {verb}" + (f" ({'; '.join(words)})" if words else "")

    return f"{listed(before - after, 'dropped')} and {listed(after - before, 'added')}"


def _empty_runs(steps: list[Step]) -> set[EmptyRun]:
    def first_trip(among: Iterable[Step]) -> str | None:
        return next((step.trip_id for step in among if step.activity == "trip"), None)

    return {
        EmptyRun(step.day, step.origin, step.destination, first_trip(reversed(day[:at])), first_trip(day[at:]))
        for day in diagrams_of(steps)
        for at, step in enumerate(day)
        if step.activity == "empty"
    }


def diagrams_of(steps: Iterable[Step]) -> Iterator[list[Step]]:
    """Each unit's steps on each day, in order."""
    days = defaultdict(list)
    for step in steps:
        days[step.unit_id, step.day].append(step)
    return (sorted(day, key=lambda step: step.sequence) for day in days.values())
