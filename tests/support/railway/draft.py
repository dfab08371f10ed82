"""A plan without times: who works which trips, and the route that each unit takes in each gap between them."""

import math
from collections import Counter, defaultdict
from itertools import pairwise, product
from typing import NamedTuple


class Score(NamedTuple):
    cancelled: int = 0
    crowding: float = 0
    units: int = 0
    empty_runs: int = 0
    cost: float = 0


class Unit(NamedTuple):
    kind: str
    name: str  # blank without an actual fleet
    path: tuple  # the numbers of its workings


class Block(NamedTuple):
    tail: int | None  # None is the start of a day
    head: int | None  # None is its end
    via: tuple  # the places where it stands, with an empty run from each to the next
    wave: int = 0  # tells apart blocks that go the same way at different times


def routes(case, tail, head):
    """A unit's ways from one working to another: a block each, or two with a night between. None is a period's end."""
    first, second = (None if number is None else case.workings[number] for number in (tail, head))
    if first and second and first.day >= second.day:
        a, b = first.destination, second.origin
        yards = [(a, name, b) for name, place in case.places.items() if place.day_stabling]
        ways = [(Block(tail, head, via),) for via in [(a,) if a == b else (a, b), *yards] if first.day == second.day]
    else:
        ways = [
            (
                *([Block(tail, None, tuple(dict.fromkeys([first.destination, name])))] if first else []),
                *([Block(None, head, tuple(dict.fromkeys([name, second.origin])))] if second else []),
            )
            for name in case.places
        ]
    ways = [way for way in ways if all(leg in case.empty for block in way for leg in pairwise(block.via))]
    if first and second:
        ways = [way for way in ways if sum(running_s(case, block) for block in way) <= second.leaves - first.arrives]
    return [way for way in ways if all(is_possible(case, block, 0, 0) for block in way)]


def running_s(case, block):
    return sum(case.empty[leg].duration_s for leg in pairwise(block.via))


def is_link(block):
    return block.tail is not None and block.head is not None


def is_through(case, block):
    if not is_link(block) or len(block.via) > 1:
        return False
    return case.workings[block.head].trip_id in case.workings[block.tail].next_trips


def windows(case, block, cuts, joins):
    """{index in via: (least, most)} for each of the block's stands. A night is no stand."""
    found, last, through = {}, len(block.via) - 1, is_through(case, block)
    for n in range(block.tail is None, last + (block.head is not None)):
        place = case.places[block.via[n]]
        least = 0 if through else place.min_turnaround_s
        least += (n == 0) * cuts * place.decoupling_time_s + (n == last) * joins * place.coupling_time_s
        found[n] = least, math.inf if through or place.max_wait_s is None else place.max_wait_s
    return found


def standing_s(case, block):
    return case.workings[block.head].leaves - case.workings[block.tail].arrives - running_s(case, block)


def is_possible(case, block, cuts, joins):
    spans = windows(case, block, cuts, joins).values()
    if any(least > most for least, most in spans):
        return False
    return not is_link(block) or sum(s[0] for s in spans) <= standing_s(case, block) <= sum(s[1] for s in spans)


class Draft:
    """`ways` gives the blocks of each gap that is decided. A gap is (the unit's number, tail, head)."""

    def __init__(self, case, units, covering_score, ways=None, open_gaps=None):
        self.case, self.units, self.covering_score, self.ways = case, units, covering_score, ways or {}
        if open_gaps is None:
            gaps = [(n, *link) for n, unit in enumerate(units) for link in pairwise((None, *unit.path, None))]
            open_gaps = sorted(gaps, key=lambda gap: (len(self._routes(gap)) > 1, None in gap, gap[1] or 0))
        self.open_gaps = open_gaps
        self.blocks = defaultdict(list)  # the numbers of each one's units
        for (number, _, _), way in self.ways.items():
            for block in way:
                self.blocks[block].append(number)
        self.leaving = Counter(block.tail for block in self.blocks if block.tail is not None)
        self.coming = Counter(block.head for block in self.blocks if block.head is not None)

    def _routes(self, gap):
        number, tail, head = gap
        real = self.case.fleet.get(self.units[number].name) if tail is None else None
        return [way for way in self.case.routes(tail, head) if not real or way[0].via[0] == real.location]

    def grown(self):
        """The drafts that decide one more gap, and break no rule so far."""
        gap, *rest = self.open_gaps
        for way in self._routes(gap):
            for blocks in product(*map(self._waves, way)):
                draft = Draft(self.case, self.units, self.covering_score, self.ways | {gap: blocks}, rest)
                if draft._blocks_hold() and (is_link(way[0]) or (draft._nights_hold() and draft._can_balance())):
                    yield draft

    def _waves(self, block):
        """Join a block that goes this way, or make another. Only room and order can reward going one way apart."""
        case, alike = self.case, sum(other[:3] == block[:3] for other in self.blocks)
        helps = case.rules.unit_order or any(case.places[name].capacity_cars is not None for name in block.via)
        return [block._replace(wave=wave) for wave in range(alike + 1 if helps and len(block.via) > 1 else 1)]

    def operations(self, block):
        return max(0, self.leaving[block.tail] - 1), max(0, self.coming[block.head] - 1)

    def windows(self, block):
        return windows(self.case, block, *self.operations(block))

    def cars(self, number):
        return self.case.types[self.units[number].kind].cars

    def parked(self):
        """The cars at each place of the actual units that never move."""
        cars, moving = Counter(), {unit.name for unit in self.units}
        for real in self.case.fleet.values():
            cars[real.location] += self.case.types[real.unit_type].cars * (real.unit_id not in moving)
        return cars

    def nights(self):
        """(gap, place, the days whose nights it spans) for each decided gap that is not within a day."""
        case = self.case
        for gap, way in self.ways.items():
            if not is_link(way[0]):
                _, tail, head = gap
                first = 0 if tail is None else case.workings[tail].day
                end = case.rules.days + 1 if head is None else case.workings[head].day
                yield gap, way[0].via[0 if tail is None else -1], range(first, end)

    def _blocks_hold(self):
        case = self.case
        for block in self.blocks:
            cuts, joins = self.operations(block)
            if cuts and not case.places[block.via[0]].decoupling_allowed:
                return False
            if joins and not case.places[block.via[-1]].coupling_allowed:
                return False
            if (cuts or joins) and not is_possible(case, block, cuts, joins):
                return False
        if self.open_gaps:
            return True
        made = {block[:2] for block in self.blocks if is_through(case, block)}
        return all(
            (tail, head) in made
            for tail, head in product(self.leaving, self.coming)
            if case.workings[tail].day == case.workings[head].day
            and case.workings[head].trip_id in case.workings[tail].next_trips
        )

    def _nights_hold(self):
        """An actual fleet is where it is on the eve, and a cycle's eve is its last night."""
        case, cars, parked = self.case, Counter(), self.parked()
        for (number, _, _), name, nights in self.nights():
            for night in nights:
                if night or not (case.fleet or case.rules.cyclic):
                    cars[name, night] += self.cars(number)
        return all(
            place.stabling_allowed and (place.stabling_cars is None or total + parked[name] <= place.stabling_cars)
            for (name, _), total in cars.items()
            for place in [case.places[name]]
        )

    def _can_balance(self):
        """Whether the open gaps are enough to give each start an end of its type and place, and each end a start."""
        rules, days = self.case.rules, {n: working.day for n, working in enumerate(self.case.workings)}
        tests = [lambda end, other: other is None] * rules.cyclic
        tests += [
            lambda end, other, day=day: days.get(end) == day != days.get(other)
            for day in range(1, rules.days + 1)
            if rules.overnight_balance
        ]
        for counts in tests:
            net, unknown = Counter(), 0
            for (number, tail, head), place, _ in self.nights():
                net[self.units[number].kind, place] += counts(head, tail) - counts(tail, head)
            for _, tail, head in self.open_gaps:
                unknown += counts(head, tail) + counts(tail, head)
            if sum(map(abs, net.values())) > unknown:
                return False
        return True

    def score(self):
        case, rules, runs, cost = self.case, self.case.rules, 0, self.covering_score.cost
        cost += rules.coupling_cost * sum(n - 1 for n in (*self.leaving.values(), *self.coming.values()))
        for block, numbers in self.blocks.items():
            runs += len(block.via) - 1
            for leg, number in product(pairwise(block.via), numbers):
                cost += case.empty[leg].distance_km * case.types[self.units[number].kind].cost_per_km
            if rules.buffer_s and is_link(block) and not is_through(case, block):
                slack_s = standing_s(case, block) - sum(least for least, _ in self.windows(block).values())
                cost += rules.tight_cost * max(0, rules.buffer_s - slack_s) / 60
        runs = max(runs, self.covering_score.empty_runs)
        return self.covering_score._replace(empty_runs=runs, cost=round(cost, 2))
