"""The last move that each unit has left on. In a re-plan it stands for all of that unit's past."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from unitplan.tasks.common.situation import Situation
from unitplan.tasks.common.steps import Step
from unitplan.tasks.roster.reference import work_id


class Way(NamedTuple):
    """A unit's link on one day, by ids."""

    day: int
    tail: str | None
    places: tuple[str, ...]
    head: str | None
    departures_s: tuple[int | None, ...]


@dataclass(eq=False)
class Departure:
    """A trip or a booking, or the empty runs after one or after the night, with the units whose last move it is."""

    tail: str | None
    places: tuple[str, ...]  # where it arrives, and then where each run goes
    departures_s: tuple[int | None, ...]
    steps: list[Step] = field(default_factory=list)  # each unit's on `tail`, or else its last; from the front

    @property
    def units(self) -> tuple[str, ...]:
        return tuple(step.unit_id for step in self.steps)


def by_unit(steps: Sequence[Step]) -> dict[str, list[Step]]:
    ordered = sorted(steps, key=lambda step: (step.unit_id, step.day, step.sequence))
    return {name: list(its) for name, its in groupby(ordered, lambda step: step.unit_id)}


def ways_of(steps: Sequence[Step]) -> Iterator[Way]:
    """Of one unit."""
    for day, group in groupby((step for step in steps if step.activity != "service"), lambda step: step.day):
        its = list(group)
        tail, places, times = None, [its[0].origin], list[int | None]()
        for step in its:
            if (head := work_id(step)) is None:
                places, times = [*places, step.destination], [*times, step.departure_s]
                continue
            yield Way(day, tail, tuple(places), head, tuple(times))
            tail, places, times = head, [step.destination], []
        yield Way(day, tail, tuple(places), None, tuple(times))


def pasts(situation: Situation) -> dict[str, list[Step]]:
    """Of the units that have one."""
    left = ((name, steps[: situation.left.get(name, 0)]) for name, steps in by_unit(situation.steps).items())
    return {name: steps for name, steps in left if steps}


def departures(past: Mapping[str, list[Step]]) -> list[Departure]:
    found: dict[Way, list[Step]] = defaultdict(list)
    for steps in past.values():
        *_, last = ways_of(steps)
        found[last].append(next((step for step in reversed(steps) if work_id(step)), steps[-1]))
    return [
        Departure(way.tail, way.places, way.departures_s, sorted(steps, key=lambda step: step.position or 0))
        for way, steps in found.items()
    ]
