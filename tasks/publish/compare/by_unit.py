"""Two plans unit by unit: each diagram that differs, with its steps in A and in B lined up."""

from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import zip_longest

from unitplan.tasks.common.steps import Step
from unitplan.tasks.publish.actions.action import clock
from unitplan.tasks.publish.compare.sides import Side
from unitplan.tasks.publish.report.changes import day_words
from unitplan.tasks.replan.changes import diagrams_of
from unitplan.tasks.replan.difference import Difference, difference
from unitplan.tasks.replan.earlier import GONE


@dataclass(frozen=True)
class Cell:
    """A step in words."""

    what: str
    when: str
    where: str


@dataclass(frozen=True)
class UnitDay:
    unit_id: str
    day: int  # of B
    on_day: str  # blank where B has one day
    columns: list[tuple[Cell | None, Cell | None, bool]]  # A's step, B's, and whether they differ

    def steps(self, letter: str) -> list[Cell]:
        return [cell for column in self.columns if isinstance(cell := column["AB".index(letter)], Cell)]


def by_unit(a: Side, b: Side) -> tuple[Difference, list[UnitDay]]:
    """Counted as B would be, had it been planned from A."""
    earlier = a.steps if b.carried is None else b.carried
    days = {step.day for step in earlier}
    before, after = (
        {(each[0].unit_id, each[0].day): each for each in diagrams_of(plan)} for plan in (earlier, b.steps)
    )
    numbers = {GONE + trip: number for trip, number in a.numbers.items()} | b.numbers
    places, changed = a.places | b.places, []

    def cell(step: Step) -> Cell:
        names = {"trip": numbers.get(trip := step.trip_id or "", trip.removeprefix(GONE)), "service": step.service}
        ends = dict.fromkeys(places.get(place, place) for place in (step.origin, step.destination) if place)
        when = "" if step.departure_s is None else clock(step.departure_s)
        return Cell(names.get(step.activity) or step.booking_id or step.activity, when, " → ".join(ends))

    for unit, day in sorted(key for key in before.keys() | after.keys() if key[1] in days):
        old, new = ([*map(cell, plan.get((unit, day), []))] for plan in (before, after))
        if old != new:
            blocks = SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
            columns = [
                (*pair, tag != "equal") for tag, i, j, k, m in blocks for pair in zip_longest(old[i:j], new[k:m])
            ]
            changed.append(UnitDay(unit, day, day_words(day, b.date) if b.days > 1 else "", columns))
    return difference(earlier, b.steps), changed
