"""Rows that keep a unit from leaving before it is ready, however many nights it rests."""

from collections.abc import Callable

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.link import END, START
from unitplan.tasks.model.mip.conditional import ALWAYS
from unitplan.tasks.model.mip.linear import Sum
from unitplan.tasks.model.unit_model.program import UnitProgram

Needs = Callable[[int, int], Sum]  # seconds, by unit and day


def require_rests(model: UnitProgram, name: str, on_arrival: Needs, when_idle: Needs) -> None:
    """A unit is ready so long after it comes in, and so much later again for each further night."""
    dawn_s, dusk_s = model.horizon_s
    span_s = DAY_S * len(model.days)
    never_s = dawn_s - sum(max(when_idle(rank, day).most for rank in range(len(model.units))) for day in model.days)
    first_s, last_s = [], []
    for rank, days in enumerate(model.units):
        first_s.append(model.ranged(("ready",), never_s, dusk_s if model.successors else never_s))
        ready_s = first_s[-1]
        for day in model.days:
            times = [(ALWAYS - days.works[day], ready_s + when_idle(rank, day))]
            if leaves_s := model.day_ends_s.get((rank, START, day)):
                if (leaves_s - ready_s).least < 0:
                    model.require((name,), leaves_s - ready_s, days.works[day] - model.excess((name,)))
                times.append((days.works[day], model.day_ends_s[rank, END, day] + on_arrival(rank, day)))
            ready_s = _no_sooner(model, [(when, time_s) for when, time_s in times if when.most >= 1])
        last_s.append(ready_s)
    for (rank, successor), follows in model.successors.items():
        model.require((name,), first_s[successor] + span_s - last_s[rank], follows)


def _no_sooner(model: UnitProgram, times: list[tuple[Sum, Sum]]) -> Sum:
    if len(times) == 1:
        return times[0][1]
    ready_s = model.ranged(("ready",), min(each.least for _, each in times), max(each.most for _, each in times))
    for when, time_s in times:
        model.require(("ready",), ready_s - time_s, when)
    return ready_s
