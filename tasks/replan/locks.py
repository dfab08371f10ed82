"""From locked days and units, and failed ones, to what the search must keep of each unit's day."""

from collections import Counter, defaultdict
from itertools import pairwise

from unitplan.tasks.common.errors import NoPlanError
from unitplan.tasks.common.situation import Situation
from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.instance.link import EmptyRun, Link
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.replan import Lock
from unitplan.tasks.replan.departures import by_unit
from unitplan.tasks.roster.links import unit_links
from unitplan.tasks.roster.reference import work_id


def add_locks(network: Network, situation: Situation) -> None:
    """A locked trip keeps its hold, and is offered only formations that have its locked units."""
    assert network.replan and network.period
    replan, period, units = network.replan, network.period, by_unit(network.replan.steps)
    _refuse_failed(situation)
    number = {(network.day_type_of_trip(n) + 1, trip.id): n for n, trip in enumerate(network.trips)}
    pinned: dict[int, Counter[int]] = defaultdict(Counter)
    for unit, day in ((unit, day) for unit in period.fleet for day in period.days):
        if why := "it has failed" if unit.id in situation.failed else _why(situation, unit.id, day):
            given = [step for step in units.get(unit.id, ()) if step.day == day]
            steps = [step for step in given if not work_id(step) or (day, work_id(step)) in number]
            _refuse_gaps(given, steps, why)
            trips = {number[day, name]: step for step in steps if (name := work_id(step))}
            replan.locks[unit.id, day] = _lock(network, why, steps, trips)
            for n, step in trips.items():
                pinned[n][unit.unit_type] += 1
                least, most = network.trips[n].may_move
                hold = min(max(step.shift_minutes, least), most)
                network.trips[n] = network.trips[n].moved(hold)._replace(may_move=(hold, hold))
    for n, trip in enumerate(network.trips):
        if network.day_type_of_trip(n) + 1 in situation.locked_days:
            kept = tuple(each for each in trip.formations if Counter(each) == pinned[n])
        else:
            kept = tuple(each for each in trip.formations if n not in pinned or Counter(each) >= pinned[n])
        network.trips[n] = trip._replace(formations=kept or trip.formations)


def _why(situation: Situation, name: str, day: int) -> str | None:
    if name in situation.locked_units:
        return f"unit {name} is locked"
    return f"day {day} is locked" if day in situation.locked_days else None


def _lock(network: Network, why: str, steps: list[Step], trips: dict[int, Step]) -> Lock:
    assert network.period
    links: list[Link] = [
        each.link.by(tuple(EmptyRun(place, time_s or 0) for place, time_s in each.runs))
        for each in unit_links(network, steps)
    ]
    names = {step.service for step in steps if step.activity == "service"}
    services = frozenset(rank for rank, service in enumerate(network.period.services) if service.id in names)
    ordered = trips.items() if network.trip_ways else ()
    positions = {n: step.position for n, step in ordered if step.position and not network.trips[n].departed}
    return Lock(why, tuple(links), positions, services)


def _refuse_failed(situation: Situation) -> None:
    for name, steps in (each for each in by_unit(situation.steps).items() if each[0] in situation.failed):
        for day in (step.day for step in steps[situation.left.get(name, 0) :] if _why(situation, name, step.day)):
            raise _impossible(f"{name} has failed, but {_why(situation, name, day)}.")


def _refuse_gaps(given: list[Step], steps: list[Step], why: str) -> None:
    """What is left of a diagram without the trips that are gone must still join up."""
    has_gap = any(one.destination != other.origin for one, other in pairwise(steps))
    has_two_runs = any(one.activity == other.activity == "empty" for one, other in pairwise(steps))
    only_runs = any(step.activity == "empty" for step in steps) and not any(map(work_id, steps))
    if len(steps) < len(given) and (has_gap or has_two_runs or only_runs):
        lost = next(step for step in given if step not in steps)
        raise _impossible(f"{lost.unit_id} cannot go on without {work_id(lost)} on day {lost.day}, but {why}.")


def _impossible(reason: str) -> NoPlanError:
    return NoPlanError(f"No valid plan exists.\n  - {reason}")
