"""The whole list, in order of time."""

from collections.abc import Sequence

from unitplan.tasks.check.structure import lay_out
from unitplan.tasks.common.database import Database
from unitplan.tasks.common.steps import DAY_S, Step
from unitplan.tasks.publish.actions.action import Action, Change
from unitplan.tasks.publish.actions.trains import train_actions
from unitplan.tasks.publish.actions.units import bookings, empty_runs, failures, services

# In which order things of one minute are said.
KINDS = ("failed", "cancel", "cut", "swap", "order", "short", "hold", "empty_run", "booking", "service")


def what_to_do(change: Change, steps: Sequence[Step]) -> list[Action]:
    """On the days that the earlier plan has. The steps' empty runs have their times."""
    days = {step.day for step in change.before}
    steps = [step for step in steps if step.day in days]
    found = [*failures(change)]
    for kind in (train_actions, empty_runs, services, bookings):
        found += kind(change, steps)

    def turn(each: Action) -> tuple[int, int, str]:
        at_s = each.at_s if each.at_s is not None else DAY_S - 1 if each.action == "service" else 0
        return (each.day - 1) * DAY_S + at_s - at_s % 60, KINDS.index(each.action), each.instruction

    return sorted(found, key=turn)


def with_times(db: Database, steps: Sequence[Step], *, is_laid_out: bool = False) -> list[Step]:
    """An empty run that has no time gets the one that the check gives it."""
    if all(step.departure_s is not None for step in steps if step.activity == "empty"):
        return list(steps)
    if not is_laid_out:
        lay_out(db, [step.record() for step in steps], without=("nights", "shunts", "clocks"))
    times = dict(db.execute("select line, departure_s from plan_diagrams where activity = 'empty'").fetchall())
    return [
        step._replace(departure_s=times.get(line) or 0)
        if step.activity == "empty" and step.departure_s is None
        else step
        for line, step in enumerate(steps)
    ]
