"""The situation of a re-plan: its incidents, and which of the plan's moves have left."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from unitplan.tasks.common.situation import Situation
from unitplan.tasks.common.steps import Step
from unitplan.tasks.replan.departures import by_unit
from unitplan.tasks.replan.in_force import InForce
from unitplan.tasks.replan.incidents import Incident
from unitplan.tasks.replan.running import Times


def situation_of(
    steps: Sequence[Step], times: Times, at_s: int | None, incidents: Sequence[Incident], earlier: InForce
) -> Situation:
    """A train that left late keeps that time, as its shift. Only the rest of its lateness is on its arrival."""
    late = {each.trip_id: each.minutes or 0 for each in incidents if each.incident == "late" and each.trip_id}
    situation = Situation(
        steps,
        at_s,
        late_minutes=late,
        cancelled=frozenset((each.day, each.trip_id or "") for each in incidents if each.incident == "cancelled"),
        failed=frozenset(each.unit_id for each in incidents if each.unit_id),
    )
    if at_s is None:
        return situation
    planned = by_unit(steps)
    running = {unit: [_as_running(step, earlier) for step in own] for unit, own in planned.items()}
    on_arrival = {trip: max(minutes - max(earlier.behind.get(trip, 0), 0), 0) for trip, minutes in late.items()}
    left = _left(running, times, replace(situation, late_minutes=on_arrival), earlier.at_s)
    past = {unit: [_as_run(step, times) for step in running[unit][:count]] for unit, count in left.items()}
    gone = {step.trip_id for own in past.values() for step in own if step.day == 1}
    return replace(
        situation,
        steps=[step for unit, own in planned.items() for step in [*past.get(unit, ()), *own[left.get(unit, 0) :]]],
        left=left,
        late_minutes={trip: minutes for trip in late if (minutes := (on_arrival if trip in gone else late)[trip])},
    )


def _as_running(step: Step, earlier: InForce) -> Step:
    behind = earlier.behind.get(step.trip_id or "") if step.day == 1 else None
    return step if behind is None else step._replace(shift_minutes=behind)


def _as_run(step: Step, times: Times) -> Step:
    """A train that is under way may have been cut short since."""
    return step._replace(destination=work.destination) if (work := times.work(step)) else step


def _left(units: dict[str, list[Step]], times: Times, now: Situation, earlier_at_s: int | None) -> dict[str, int]:
    """A move has left if it was due, is not cancelled, and its units were all in. What had left before, has."""
    assert now.at_s is not None
    moves = {unit: [step for step in own if step.activity != "service"] for unit, own in units.items()}
    crews: dict[tuple[int, tuple[object, ...]], list[tuple[str, int]]] = defaultdict(list)
    for unit, own in moves.items():
        for index, step in enumerate(own):
            if (span := times.span(step)) and span[0] < now.at_s and (step.day, step.trip_id) not in now.cancelled:
                came_by = _name(own[index - 1]) if index and step.activity == "empty" else None
                crews[span[0], (_name(step), came_by)].append((unit, index))
    done: dict[str, int] = {}

    def is_in(unit: str, index: int, due_s: int) -> bool:
        step = moves[unit][index]
        if done.get(unit, 0) != index or ((work := times.work(step)) and work.origin != step.origin):
            return False
        if not index:
            return True
        before = _as_run(moves[unit][index - 1], times)
        late_s = 60 * now.late_minutes.get(before.trip_id or "", 0) * (before.day == 1)
        arrives_s = (times.span(before) or (0, 0))[1] + late_s
        return before.destination == step.origin and (arrives_s <= due_s or due_s < (earlier_at_s or 0))

    for (due_s, _), crew in sorted(crews.items(), key=lambda item: item[0][0]):
        if all(is_in(unit, index, due_s) for unit, index in crew):
            done |= {unit: index + 1 for unit, index in crew}
    return {unit: units[unit].index(moves[unit][count - 1]) + 1 for unit, count in done.items()}


def _name(step: Step) -> tuple[object, ...]:
    is_empty = step.activity == "empty"
    return step.day, step.trip_id, step.booking_id, is_empty and (step.origin, step.destination, step.departure_s)
