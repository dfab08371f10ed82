"""Rule 11: every way to give a draft's units their services in time, with none to spare."""

import math
from collections import Counter
from itertools import combinations, pairwise, product


def service_plans(draft, onward, effort):
    """Each list of (service, unit, day). `onward` is the unit that each goes on as, in a cyclic period."""
    case = draft.case
    if not case.services:
        yield []
        return
    beds = {(gap[0], night): place for gap, place, nights in draft.nights() for night in nights}
    km = _distances(draft)
    each = [
        _least_visits(draft, service, rotation, beds, km, effort)
        for rotation in _rotations(draft, onward)
        for service in case.services.values()
        if draft.units[rotation[0]].kind in service.unit_types
    ]
    for picked in product(*each):
        effort.spend()
        visits = [visit for visits in picked for visit in visits]
        taken = Counter((name, beds[number, day], day) for name, number, day in visits)
        limits = {name: service.units_per_night for name, service in case.services.items()}
        if all(limits[name] is None or units <= limits[name] for (name, _, _), units in taken.items()):
            yield visits


def _distances(draft):
    case, km = draft.case, Counter()
    for block, numbers in draft.blocks.items():
        working = case.workings[block.tail if block.head is None else block.head]
        for number in numbers:
            km[number, working.day] += sum(case.empty[leg].distance_km for leg in pairwise(block.via))
            km[number, working.day] += working.distance_km * (block.head is not None)
    return km


def _rotations(draft, onward):
    left = list(range(len(draft.units)))
    while left:
        rotation = [left.pop(0)]
        while onward and onward[rotation[-1]] in left:
            rotation.append(onward[rotation[-1]])
            left.remove(rotation[-1])
        yield rotation


def _least_visits(draft, service, rotation, beds, km, effort):
    """The sets of nights that keep one rotation, or one unit, within one service's limits."""
    case, cyclic = draft.case, draft.case.rules.cyclic
    days = [(number, day) for number in rotation for day in range(1, case.rules.days + 1)]
    last = case.last_services.get((draft.units[rotation[0]].name, service.service))
    limits = [math.inf if limit is None else limit for limit in (service.every_km, service.every_days)]

    def is_enough(nights):
        if cyclic and not nights:
            return min(limits) == math.inf
        run, age = (last.km_since, last.days_since) if last and not cyclic else (0, 0)
        for day in days * (1 + cyclic):
            run, age = run + km[day], age + 1
            if km[day] and (run > limits[0] or age > limits[1]):
                return False
            if day in nights:
                run = age = 0
        return True

    found, open_nights = [], [day for day in days if beds[day] in service.locations]
    if is_enough(open_nights):
        for size in range(len(open_nights) + 1):
            for nights in map(set, combinations(open_nights, size)):
                effort.spend()
                if not any(fewer <= nights for fewer in found) and is_enough(nights):
                    found.append(nights)
    return [[(service.service, *night) for night in sorted(nights)] for nights in found]
