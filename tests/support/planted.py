"""Scenarios built around diagrams that are known to work, with each limit as tight as those diagrams allow."""

from collections import Counter, defaultdict
from datetime import datetime, timedelta
from itertools import accumulate
from random import Random
from types import SimpleNamespace as Row

from support.scenarios import write_scenario

RULES = ("fleet", "room", "order", "stabling", "through", "period", "actual", "services", "bookings")
CARS, PLACES, MONDAY = {"S": 2, "L": 3}, "ABC", datetime(2026, 3, 2)
STAND, RUN = 30, 25  # minutes: enough for any turn, couplings and shunt; and of an empty run


def planted(folder, seed, trips, rules):
    """Write it, and return the folder with the number of units that are enough."""
    random, days = Random(seed), 2 if {"period", "services"} & set(rules) else 1
    units = [
        Row(id=f"U{n}", type=random.choice("SSL"), home=random.choice(PLACES)) for n in range(trips // days // 4 + 2)
    ]
    log = Row(trips=[], changes=defaultdict(Counter), nights=[Counter()], stands=[], km=Counter())
    for unit in units:
        unit.at, unit.beds = unit.home, []
        log.changes[unit.at][-1] += CARS[unit.type]
        log.nights[0][unit.at] += CARS[unit.type]
    for day in range(days):
        _run_a_day(random, units, day, trips // days, "through" in rules, log)
        log.nights.append(Counter())
        for unit in units:
            unit.beds.append(unit.at)
            log.nights[-1][unit.at] += CARS[unit.type]
    toml = f"date = {MONDAY.date()}\n[period]\ndays = {days}\n[rules]\nmin_turnaround = 5\ncoupling_time = 3\n"
    toml += f"decoupling_time = 3\nshunt_time = 10\nmax_units = 3\nunit_order = {str('order' in rules).lower()}\n"
    tables = {name: _csv(rows) for name, rows in _tables(random, units, log, rules).items() if rows}
    return write_scenario(folder, toml, **tables), len(units)


def _run_a_day(random, units, day, count, runs_through, log):
    """A train that has stood longest goes on: whole, in part, or with another. Now and then it first runs empty."""
    trains = [Row(units=[unit], free=1440 * day + random.randrange(300, 480), last=None) for unit in units]
    for _ in range(count):
        trains.remove(train := min(trains, key=lambda each: each.free))
        here, whole = train.units[0].at, True
        if len(train.units) > 1 and random.random() < 0.5:
            trains.append(Row(units=train.units[1:], free=train.free, last=None))
            train.units, whole = train.units[:1], False
        elif random.random() < 0.15:
            there = random.choice(PLACES.replace(here, ""))
            _move(log, train, there, train.free + STAND, RUN)
            here, whole = there, False
        near = [each for each in trains if each.units[0].at == here and len(each.units + train.units) <= 3]
        if near and random.random() < 0.4:
            trains.remove(other := random.choice(near))
            train.units, train.free, whole = train.units + other.units, max(train.free, other.free), False
        leaves, minutes = train.free + STAND + random.randrange(40), random.randrange(20, 50)
        if leaves - train.free >= STAND + 20 and whole and len(train.units) == 1 and train.last:
            log.stands.append((train.units[0], here, train.free + 5, leaves - 5, train.last))
        there, name = random.choice(PLACES.replace(here, "")), f"T{len(log.trips)}"
        row = {"trip_id": name, "origin": here, "destination": there, "days": ("Mon", "Tue")[day], "next_trips": ""}
        row |= {"departure": _clock(leaves - 1440 * day), "arrival": _clock(leaves + minutes - 1440 * day)}
        row |= {"demand": 100 * sum(CARS[unit.type] for unit in train.units) - 50, "distance_km": minutes}
        row |= {"origin_side": random.choice("ab"), "destination_side": random.choice("ab")}
        if runs_through and whole and train.last and not (log.stands and log.stands[-1][-1] is train.last):
            train.last["next_trips"] = name * (random.random() < 0.3)
        log.trips.append(row)
        _move(log, train, there, leaves, minutes)
        trains.append(train)
        train.last = row


def _move(log, train, there, leaves, minutes):
    for unit in train.units:
        log.changes[unit.at][leaves] -= CARS[unit.type]
        log.changes[there][leaves + minutes] += CARS[unit.type]
        log.km[unit.id, leaves // 1440] += minutes
        unit.at = there
    train.free = leaves + minutes


def _tables(random, units, log, rules):
    available = Counter(unit.type for unit in units)
    types = [{"unit_type": name, "family": "E", "cars": cars, "seats": 100 * cars} for name, cars in CARS.items()]
    types = [
        row | {"daily_cost": 50, "available": available[row["unit_type"]] if "fleet" in rules else ""} for row in types
    ]
    places = [{"location": place, "capacity_cars": "", "stabling_cars": ""} for place in PLACES]
    for row in places:
        if "room" in rules:
            row["capacity_cars"] = max(
                [1, *accumulate(cars for _, cars in sorted(log.changes[row["location"]].items()))]
            )
        if "stabling" in rules:
            row["stabling_cars"] = max(1, *(night[row["location"]] for night in log.nights))
    runs = [
        {"origin": a, "destination": b, "minutes": RUN, "distance_km": RUN} for a in PLACES for b in PLACES if a != b
    ]
    tables = {"trips": log.trips, "unit_types": types, "locations": places, "empty_runs": runs}
    if {"actual", "services", "bookings"} & set(rules):
        tables["fleet"] = [{"unit_id": unit.id, "unit_type": unit.type, "location": unit.home} for unit in units]
    if "services" in rules:  # those that spend the first night at the depot are due then
        depot, most_km = units[0].beds[0], max(log.km[unit.id, 0] + log.km[unit.id, 1] for unit in units)
        due = [unit for unit in units if unit.beds[0] == depot]
        exam = {"service": "exam", "locations": depot, "every_km": most_km, "every_days": 5, "minutes": 60}
        tables["services"] = [exam | {"units_per_night": len(due)}]
        tables["last_services"] = [{"unit_id": u.id, "service": "exam", "km_since": 0, "days_since": 4} for u in due]
    tables["bookings"] = [
        {
            "booking_id": f"B{n}",
            "location": place,
            "starts": _date(since),
            "ends": _date(until),
            "unit_id": unit.id * (n % 2),
        }
        for n, (unit, place, since, until, _) in enumerate(random.sample(log.stands, min(3, len(log.stands))))
        if "bookings" in rules
    ]
    return tables


def _clock(minutes):
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _date(minutes):
    return f"{MONDAY + timedelta(minutes=minutes):%Y-%m-%d %H:%M}"


def _csv(rows):
    return "\n".join(",".join(map(str, row)) for row in (rows[0], *(row.values() for row in rows))) + "\n"
