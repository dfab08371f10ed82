"""From a draft to a plan: the hand-over, services, orders and times that make it valid, if any do."""

import math
from collections import Counter
from itertools import combinations, count, pairwise, permutations
from types import SimpleNamespace as Row

from support.railway.clock import ALWAYS, DAY_S, FOR_EVER, Stand, at, later, settle
from support.railway.order import orders, shunt_choices
from support.railway.services import service_plans


def may_fit(draft, effort):
    """False where the gaps decided so far already overfill a place."""
    if all(place.capacity_cars is None for place in draft.case.places.values()):
        return True
    timing = _Timing(draft)
    return timing.settle(timing.rests(None), [], [], effort) is not None


def finish(draft, effort):
    """The rows of a valid plan, or None."""
    case, timing, asked = draft.case, _Timing(draft), {None: ({}, [])}
    if case.rules.unit_order:
        asked = {
            repr(choices): (order, choices)
            for order in orders(draft)
            for choices in [list(shunt_choices(draft, order, timing.visits))]
        }
    for onward in _hand_overs(draft):
        rests = timing.rests(onward)
        for services in service_plans(draft, onward, effort):
            for order, choices in asked.values():
                if times := timing.settle(rests, services, choices, effort):
                    return list(_rows(timing, times, order, onward, services))
    return None


def _hand_overs(draft):
    if not draft.case.rules.cyclic:
        return [None]
    starts, ends = ({gap[0]: place for gap, place, _ in draft.nights() if gap[end] is None} for end in (1, 2))
    return [
        onward
        for onward in permutations(range(len(draft.units)))
        if all((draft.units[a].kind, ends[a]) == (draft.units[b].kind, starts[b]) for a, b in enumerate(onward))
    ]


class _Timing:
    """A draft's moments. Each block has a visit to each of its places: it comes `by` one move and goes `on` by one."""

    def __init__(self, draft):
        self.draft, self.runs, self.visits = draft, 0, {}
        self.demands, self.choices, self.stands = [], [], []
        for block in draft.blocks:
            self._add(block)
        for a, b in combinations(draft.blocks, 2):
            if a[:3] == b[:3]:  # at the same times, they would be one block
                runs = [(x.until, y.until) for x, y in zip(self.visits[a][:-1], self.visits[b], strict=False)]
                self.choices.append([[(*pair, 1)] for both in runs for pair in permutations(both)])

    def _add(self, block):
        draft, case = self.draft, self.draft.case
        visits = self.visits[block] = [Row(place=name, least=None) for name in block.via]
        if block.tail is not None:
            visits[0].by, visits[0].since = case.workings[block.tail], (0, case.workings[block.tail].arrives)
        if block.head is not None:
            visits[-1].on, visits[-1].until = case.workings[block.head], (0, case.workings[block.head].leaves)
        for here, there in pairwise(visits):
            self.runs += 1
            here.on = there.by = case.empty[here.place, there.place]
            here.until, there.since = (self.runs, 0), (self.runs, here.on.duration_s)
            for row in (row for row in case.closed if (row.origin, row.destination) == (here.place, there.place)):
                self.choices.append([[(there.since, (0, row.starts_s), 0)], [((0, row.ends_s), here.until, 0)]])
        for n, (least, most) in draft.windows(block).items():
            visit = visits[n]
            visit.least = least
            self.demands.append((visit.since, visit.until, least))
            self.demands += [(visit.until, visit.since, -most)] * (most < math.inf)
            self.stands.append(Stand(visit.place, visit.since, visit.until, sum(map(draft.cars, draft.blocks[block]))))

    def rests(self, onward):
        """(stand, the (unit, day) of each night in it). Without `onward`, a cycle's first and last are left out."""
        draft, rules, rests = self.draft, self.draft.case.rules, {}
        for gap, place, nights in draft.nights():
            (number, tail, head), way = gap, draft.ways[gap]
            since = ALWAYS if tail is None else self.visits[way[0]][-1].since
            until = FOR_EVER if head is None else self.visits[way[-1]][0].until
            rests[gap] = Stand(place, since, until, draft.cars(number)), [(number, night) for night in nights]
        if not rules.cyclic:
            return list(rests.values())
        found = [rest for gap, rest in rests.items() if None not in gap]
        for a, b in enumerate(onward or ()):
            last, its_nights = rests[a, draft.units[a].path[-1], None]
            first, more_nights = rests[b, None, draft.units[b].path[0]]
            found.append((last._replace(until=later(first.until, rules.days * DAY_S)), its_nights + more_nights))
        return found

    def settle(self, rests, services, choices, effort):
        draft, case, demands = self.draft, self.draft.case, list(self.demands)
        for stand, nights in rests:
            work_s = sum(case.services[name].duration_s for name, *night in services if tuple(night) in nights)
            demands.append((stand.since, stand.until, max(work_s, case.places[stand.place].min_turnaround_s)))
        for (number, tail, _), way in draft.ways.items():
            real = case.fleet.get(draft.units[number].name)
            if tail is None and real and real.ready_s is not None:
                demands.append(((0, real.ready_s), self.visits[way[0]][0].until, 0))
        parked = draft.parked()
        room = {name: p.capacity_cars - parked[name] for name, p in case.places.items() if p.capacity_cars is not None}
        stands = [
            stand._replace(since=later(stand.since, shift), until=later(stand.until, shift))
            for stand in self.stands + [stand for stand, _ in rests]
            if stand.place in room
            for lap in (range(-2, 2) if case.rules.cyclic else [0])
            for shift in [lap * case.rules.days * DAY_S]
        ]
        return settle(self.runs, demands, self.choices + choices, stands, room, effort)


def _rows(timing, times, order, onward, services):
    draft, case, fresh = timing.draft, timing.draft.case, count(1)
    names = [unit.name or f"U{next(fresh)}" for unit in draft.units]
    beds = {(gap[0], night): place for gap, place, nights in draft.nights() for night in nights}
    for number, unit in enumerate(draft.units):
        steps, sequence = [], Counter()
        for block in (block for link in pairwise((None, *unit.path, None)) for block in draft.ways[number, *link]):
            working = case.workings[block.tail if block.head is None else block.head]
            for here, there in pairwise(timing.visits[block]):
                departure_s = at(times, here.until) - (working.day - 1) * DAY_S
                steps.append((working.day, "empty", here.place, there.place, {"departure_s": departure_s}))
            if block.head is not None:
                position = order[block.head].index(number) + 1 if order else None
                more = {"trip_id": working.trip_id, "position": position}
                steps.append((working.day, "trip", working.origin, working.destination, more))
        steps += [
            (day, "service", beds[number, day], beds[number, day], {"service": name})
            for name, whose, day in services
            if whose == number
        ]
        for day, activity, origin, destination, more in sorted(steps, key=lambda step: step[0]):
            sequence[day] += 1
            row = {"unit_id": names[number], "unit_type": unit.kind, "day": day, "sequence": sequence[day]}
            row |= {"activity": activity, "origin": origin, "destination": destination}
            row |= dict.fromkeys(["trip_id", "position", "departure_s", "service"]) | more
            yield row | {"next_unit_id": names[onward[number]] if onward else None}
