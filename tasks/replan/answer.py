"""From the steps that the search finds to those of the whole plan, in the terms of the one before."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import count

from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.instance.replan import Replan
from unitplan.tasks.replan.timetable import UNDER_WAY


def with_the_past(replan: Replan, steps: Iterable[Step]) -> list[Step]:
    """What has left takes the place of the trips that stood for it, and the plan's own shifts are put back."""
    found, sequence = [], Counter[tuple[str, int]]()
    ids = {(step.unit_id, step.day): step.diagram_id for step in steps if step.diagram_id}
    to_come = [
        step._replace(shift_minutes=step.shift_minutes + replan.planned_shifts.get((step.day, step.trip_id or ""), 0))
        for step in steps
        if step.origin != UNDER_WAY
    ]
    for step in sorted((*replan.past, *to_come), key=lambda step: (step.unit_type, step.unit_id, step.day)):
        sequence[key := (step.unit_id, step.day)] += 1
        diagram_id = None if step.activity == "service" else ids.get(key, step.diagram_id)
        found.append(step._replace(sequence=sequence[key], next_unit_id=None, diagram_id=diagram_id))
    return found


def with_earlier_ids(steps: Sequence[Step], earlier: Sequence[Step]) -> list[Step]:
    """A diagram that the earlier plan had keeps its id, on the same unit if it can. The others get new ones."""
    known: dict[object, list[str]] = defaultdict(list)
    before, now = _diagrams(earlier), _diagrams(steps)
    for (_, day), (name, work) in before.items():
        known[day, work] += [name] if name else []
    if not (taken := {name for names in known.values() for name in names}):
        return list(steps)
    fresh = (name for number in count(1) if (name := f"D{number:0{len(max(taken)) - 1}}") not in taken)
    new: dict[object, str] = defaultdict(lambda: next(fresh))
    ids = {}
    for key, (name, work) in sorted(now.items(), key=lambda each: before.get(each[0], ("", ()))[1] != each[1][1]):
        if free := known[key[1], work]:
            ids[key] = own if key in before and (own := before[key][0]) in free else free[0]
            free.remove(ids[key] or "")
        else:
            ids[key] = new[name, work]
    return [step._replace(diagram_id=ids[step.unit_id, step.day]) if step.diagram_id else step for step in steps]


def _diagrams(steps: Iterable[Step]) -> dict[tuple[str, int], tuple[str | None, tuple[object, ...]]]:
    """By unit and day: its id and its work."""
    days: dict[tuple[str, int], list[Step]] = defaultdict(list)
    for step in sorted((step for step in steps if step.activity != "service"), key=lambda step: step.sequence):
        days[step.unit_id, step.day].append(step)
    return {
        key: (its[0].diagram_id, tuple((s.unit_type, s.trip_id, s.booking_id, s.origin, s.destination) for s in its))
        for key, its in days.items()
    }
