"""How far a plan is from an earlier one. Every summary gives these two counts."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from unitplan.tasks.common.steps import Step
from unitplan.tasks.replan.changes import diagrams_of

Crews = dict[tuple[int, str], list[Step]]


class Difference(NamedTuple):
    changes: int  # links that the earlier plan has not
    reassigned: int  # trips that have units in both plans, but not the same ones


def difference(earlier: Sequence[Step], later: Sequence[Step]) -> Difference:
    """On the days that the earlier plan has. Both go by the later one's days and trips' ids."""
    days = {step.day for step in earlier}
    before, after = crews(earlier), crews(later)
    return Difference(
        len(links(step for step in later if step.day in days) - links(earlier)),
        sum(units_of(before[trip]) != units_of(after[trip]) for trip in before.keys() & after.keys()),
    )


def links(steps: Iterable[Step]) -> set[tuple[object, ...]]:
    """Each block's way from one trip, booking or night to the next, by the places that its empty runs go to."""
    found: set[tuple[object, ...]] = set()
    for diagram in diagrams_of(step for step in steps if step.activity != "service"):
        day, tail, way = diagram[0].day, ("night", diagram[0].origin), list[str]()
        for step in diagram:
            if step.activity == "empty":
                way.append(step.destination)
            else:
                found.add((day, tail, head := (step.activity, step.trip_id or step.booking_id or ""), *way))
                tail, way = head, []
        found.add((day, tail, ("night", diagram[-1].destination), *way))
    return found


def crews(steps: Iterable[Step], activity: str = "trip") -> Crews:
    """By day and trip, or booking, its units' steps from the front."""
    found = defaultdict(list)
    for step in sorted(steps, key=lambda step: (step.position or 0, step.unit_id)):
        if step.activity == activity:
            found[step.day, step.trip_id or step.booking_id or ""].append(step)
    return dict(found)


def units_of(steps: Iterable[Step]) -> list[str]:
    return sorted(step.unit_id for step in steps)
