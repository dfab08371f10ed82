"""The best score of a tiny day, by trying every set of diagrams. It shares nothing with the model.

A day holds the rows of sql/staging/schema.sql, as namespaces, with the trips in order of departure.
"""

import math
from collections import Counter, defaultdict
from itertools import combinations_with_replacement, pairwise, product


def best_score(day):
    """(units, empty runs, cost), or None if no plan is valid."""
    for most_units in range(1, sum(trip.max_units for trip in day.trips) + 1):
        scores = [
            score
            for units in _coverings(day, 0, (), most_units)
            if len(units) == most_units and _connections_hold(day, units)
            for diagrams in _with_day_ends(day, units)
            if (score := _score(day, diagrams))
        ]
        if scores:
            return min(scores)
    return None


def formations(day, trip):
    for size in range(1, trip.max_units + 1):
        for names in combinations_with_replacement(trip.allowed_types, size):
            kinds = [day.types[name] for name in names]
            listed = [sorted(row.unit_types) for row in day.legal if row.family == kinds[0].family]
            if (
                (not listed or sorted(names) in listed)
                and len({kind.family for kind in kinds}) == 1
                and sum(kind.cars for kind in kinds) <= (trip.max_cars or math.inf)
                and sum(kind.seats for kind in kinds) >= trip.demand
                and sum(kind.first_class_seats for kind in kinds) >= trip.first_class_demand
            ):
                yield names


def _window(day, first, second):
    if second.trip_id in first.next_trips:
        return 0, math.inf
    a, b = day.places[first.destination], day.places[second.origin]
    waits = [math.inf if place.max_wait_s is None else place.max_wait_s for place in (a, b)]
    if a is b:
        return a.min_turnaround_s, waits[0]
    if run := day.empty.get((a.location, b.location)):
        return a.min_turnaround_s + run.duration_s + b.min_turnaround_s, sum(waits) + run.duration_s
    return math.inf, 0


def _coverings(day, number, units, most_units):
    """Every way to give the trips from `number` on to units, each a (type, trip numbers)."""
    if number == len(day.trips):
        yield units
        return
    trip, found = day.trips[number], set()

    def can_follow(unit):
        last = day.trips[unit[1][-1]]
        least, most = _window(day, last, trip)
        return least <= trip.departure_s - last.arrival_s <= most

    for names in formations(day, trip):
        sources = [[None, *(i for i, u in enumerate(units) if u[0] == name and can_follow(u))] for name in names]
        for picks in product(*sources):
            old = [pick for pick in picks if pick is not None]
            new = [(name, (number,)) for name, pick in zip(names, picks, strict=True) if pick is None]
            if len(set(old)) == len(old) and len(units) + len(new) <= most_units:
                kept = [(name, (*path, number) if i in old else path) for i, (name, path) in enumerate(units)]
                found.add(tuple(sorted(kept + new)))
    for each in found:
        yield from _coverings(day, number + 1, each, most_units)


def _connections_hold(day, units):
    used = Counter(name for name, _ in units)
    made = {(day.trips[i].trip_id, day.trips[j].trip_id) for _, path in units for i, j in pairwise(path)}
    return all(kind.available is None or used[name] <= kind.available for name, kind in day.types.items()) and all(
        (trip.trip_id, onward) in made for trip in day.trips for onward in trip.next_trips
    )


def _with_day_ends(day, units):
    """Each unit's (type, [first place, trip numbers..., last place]), for every choice of places."""
    yards = [name for name, place in day.places.items() if place.stabling_allowed]
    choices = []
    for name, path in units:
        origin, destination = day.trips[path[0]].origin, day.trips[path[-1]].destination
        starts = [yard for yard in yards if yard == origin or (yard, origin) in day.empty]
        ends = [yard for yard in yards if yard == destination or (destination, yard) in day.empty]
        choices.append([(name, [start, *path, end]) for start in starts for end in ends])
    return product(*choices)


def _score(day, diagrams):
    parked = [Counter((nodes[end], name) for name, nodes in diagrams) for end in (0, -1)]
    if day.rules.overnight_balance and parked[0] != parked[1]:
        return None
    for counts, place in product(parked, day.places.values()):
        cars = sum(counts[place.location, name] * kind.cars for name, kind in day.types.items())
        if place.stabling_cars is not None and cars > place.stabling_cars:
            return None
    before, after, runs, cost = defaultdict(set), defaultdict(set), set(), 0.0
    for name, nodes in diagrams:
        km = sum(day.trips[number].distance_km for number in nodes[1:-1])
        for a, b in pairwise(nodes):
            after[a].add(b)
            before[b].add(a)
            leg = (
                a if isinstance(a, str) else day.trips[a].destination,
                b if isinstance(b, str) else day.trips[b].origin,
            )
            if leg[0] != leg[1]:
                runs.add((a, b))
                km += day.empty[leg].distance_km
        cost += day.types[name].daily_cost + km * day.types[name].cost_per_km
    for number, trip in enumerate(day.trips):
        here, joins, cuts = day.places[trip.destination], len(before[number]) - 1, len(after[number]) - 1
        if (joins and not day.places[trip.origin].coupling_allowed) or (cuts and not here.decoupling_allowed):
            return None
        there = day.places[trip.origin]
        for place, work_s, runs_empty in (
            (here, cuts * here.decoupling_time_s, any(tail == number for tail, _ in runs)),
            (there, joins * there.coupling_time_s, any(head == number for _, head in runs)),
        ):
            if runs_empty and place.max_wait_s is not None and place.min_turnaround_s + work_s > place.max_wait_s:
                return None
        cost += (joins + cuts) * day.rules.coupling_cost
        for onward in after[number]:
            if not isinstance(onward, str):
                second = day.trips[onward]
                needed = _window(day, trip, second)[0] + cuts * here.decoupling_time_s
                needed += (len(before[onward]) - 1) * day.places[second.origin].coupling_time_s
                if second.departure_s - trip.arrival_s < needed:
                    return None
    return len(diagrams), len(runs), round(cost, 2)
