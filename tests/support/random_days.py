"""Tiny random days with rules 1 to 6 and legal formations."""

from itertools import combinations_with_replacement, permutations
from types import SimpleNamespace as Row

from support.brute_force import formations
from unitplan.tasks.common.database import connect, run_sql


def random_day(random):
    """Times are multiples of five minutes, so that many connections are just made or just missed."""
    pick, free = random.choice, random.random() < 0.15  # free: nothing tells a block from its units
    types = {
        name: Row(unit_type=name, family=pick("EED"), cars=cars, seats=100 * cars, first_class_seats=pick([0, 10]))
        for name, cars in (("a", 2), ("b", 3))
    }
    for kind in types.values():
        vars(kind).update(available=pick([None] * 6 + [1, 2]), daily_cost=pick([0, 50, 80]), cost_per_km=kind.cars)
    places = {
        name: Row(
            location=name,
            name=name,
            min_turnaround_s=pick([0, 300]),
            coupling_time_s=0 if free else pick([0, 300, 600]),
            decoupling_time_s=0 if free else pick([0, 300]),
            max_wait_s=pick([None, None, None, 0, 300, 600, 1200]),
            coupling_allowed=free or random.random() < 0.75,
            decoupling_allowed=free or random.random() < 0.75,
            stabling_allowed=random.random() < 0.93,
            stabling_cars=pick([None] * 6 + [3, 6]),
        )
        for name in "XYZ"
    }
    empty = {
        (a, b): Row(origin=a, destination=b, duration_s=pick([300, 600]), distance_km=pick([1, 7]))
        for a, b in random.sample(list(permutations(places, 2)), 0 if free else pick([1, 2, 3]))
    }
    rules = Row(coupling_cost=0 if free else pick([0, 20]), overnight_balance=random.random() < 0.15)
    day = Row(types=types, places=places, empty=empty, rules=rules, trips=[], legal=random_legal(random, types))
    departure_s = 0
    for number in range(pick([3, 4, 4, 5])):
        earlier = pick(day.trips) if day.trips else None
        origin = earlier.destination if earlier and random.random() < 0.7 else pick("XYZ")
        departure_s += pick([0, 600, 900, 1200])
        trip = Row(trip_id=f"T{number}", train_id=f"T{number}", route=None, origin=origin, destination=pick("XYZ"))
        vars(trip).update(departure_s=departure_s, arrival_s=departure_s + pick([300, 600]), distance_km=pick([5, 10]))
        vars(trip).update(demand=pick([0, 0, 250, 350]), first_class_demand=pick([0, 0, 0, 10]))
        vars(trip).update(allowed_types=pick([["a"], ["b"], ["a", "b"], ["a", "b"]]), max_cars=pick([None, 5]))
        vars(trip).update(max_units=pick([1, 2, 2, 3] if number < 2 else [1, 2]), next_trips=[])
        if not any(formations(day, trip)):
            trip.demand = trip.first_class_demand = 0
        if not any(formations(day, trip)):  # validation refuses such a day, so the list gains a single unit
            name = trip.allowed_types[0]
            day.legal.append(Row(family=types[name].family, unit_types=[name]))
        if earlier and earlier.destination == origin and earlier.arrival_s <= departure_s and random.random() < 0.25:
            earlier.next_trips.append(trip.trip_id)
        day.trips.append(trip)
    return day


def random_legal(random, types):
    """On one day in three, some of the formations of each family or of one."""
    shapes = [list(names) for size in (1, 2, 3) for names in combinations_with_replacement(types, size)]
    rows = [Row(family=types[names[0]].family, unit_types=names) for names in shapes]
    rows = [row for row in rows if all(types[name].family == row.family for name in row.unit_types)]
    return random.sample(rows, random.choice([2, 3, 4, 5])) if random.random() < 1 / 3 else []


def staged(day):
    db = run_sql(connect(), "staging/schema")
    tables = {"trips": day.trips, "unit_types": day.types.values(), "locations": day.places.values()}
    tables |= {"empty_runs": day.empty.values(), "rules": [day.rules], "legal_formations": day.legal}
    for table, rows in tables.items():
        for row in map(vars, rows):
            db.execute(f"insert into {table} ({', '.join(row)}) values ({', '.join('?' * len(row))})", [*row.values()])
    return db
