"""Seeded tiny scenarios: the rows of sql/staging/schema.sql, as namespaces.

Every time is a whole number of ticks, so that many things are just made or just missed. A tick is ten minutes in a
day by itself, and two hours where nights matter.
"""

from itertools import combinations_with_replacement, permutations
from types import SimpleNamespace as Row

from support.brute_force import formations

FAMILIES = ("room", "order", "period", "fleet", "services", "short", "buffer", "links")


def random_case(random, families):
    pick = random.choice
    if "services" in families:
        families = families | pick([{"period"}, {"period", "fleet"}])
    rules = Row(coupling_cost=pick([0, 20]), overnight_balance=random.random() < 0.08, unit_order="order" in families)
    vars(rules).update(when_short="stop", buffer_s=0, tight_cost=10, days=1, cyclic=False, most_units=None)
    if "period" in families:
        rules.cyclic = "fleet" not in families and random.random() < 0.6  # a cycle has no starting position
        rules.days = pick([1, 2, 2, 3] if rules.cyclic else [2, 2, 3])
    tick = 7200 if "period" in families else 600
    case = Row(rules=rules, tick=tick, trips=[], legal=[], fleet={}, services={}, last_services={}, links=[], closed=[])
    _add_types(random, case, families)
    _add_places(random, case, families)
    imagined = _add_trips(random, case, families)
    if "fleet" in families:
        _add_fleet(random, case, imagined)
    adders = {"room": _add_room, "order": _add_sides, "services": _add_services}
    for family, add in (adders | {"short": _add_shortage, "buffer": _add_buffer, "links": _add_links}).items():
        if family in families:
            add(random, case)
    return case


def _add_types(random, case, families):
    pick, case.types = random.choice, {}
    for name, cars in (("a", 2), ("b", 3))[: 2 if "order" in families else pick([1, 2])]:
        family = "E" if "order" in families else pick("EEED")
        kind = case.types[name] = Row(unit_type=name, family=family, cars=cars, seats=100 * cars)
        vars(kind).update(first_class_seats=pick([0, 10]), daily_cost=pick([0, 50, 80]), cost_per_km=cars)
    if random.random() < 0.1:
        shapes = [list(names) for size in (1, 2) for names in combinations_with_replacement(case.types, size)]
        shapes = [names for names in shapes if len({case.types[name].family for name in names}) == 1]
        shapes = [names for names in shapes if len(names) == 1 or random.random() < 0.5]
        case.legal = [Row(family=case.types[names[0]].family, unit_types=names) for names in shapes]


def _add_places(random, case, families):
    pick, tick, case.places = random.choice, case.tick, {}
    for name in "XYZW"[: pick([2, 2, 3] if "services" in families else [2, 3, 3, 3, 4])]:
        place = case.places[name] = Row(location=name, name=name, min_turnaround_s=tick * pick([0, 0, 1]))
        vars(place).update(coupling_time_s=tick * pick([0, 0, 1]), decoupling_time_s=tick * pick([0, 0, 1]))
        vars(place).update(coupling_allowed=random.random() < 0.88, decoupling_allowed=random.random() < 0.88)
        vars(place).update(stabling_allowed=random.random() < 0.9, stabling_cars=pick([None] * 8 + [3, 4, 6]))
        vars(place).update(capacity_cars=None, day_stabling=False, shunt_time_s=900)
        place.max_wait_s = tick * pick([1, 2, 3]) if random.random() < 0.2 else None
    case.empty, legs = {}, list(permutations(case.places, 2))
    for leg in random.sample(legs, min(len(legs), pick([1, 2, 2, 3]))):
        _add_run(random, case, *leg)


def _add_run(random, case, origin, destination):
    run = Row(origin=origin, destination=destination, duration_s=case.tick * random.choice([1, 1, 2]))
    vars(run).update(distance_km=random.choice([1, 7]), origin_side="a", destination_side="a", reverses=False)
    case.empty[origin, destination] = run


def _add_trips(random, case, families):
    """The trips of two or three imagined units that meet and part, heedless of most rules. Returns those units.

    In a period, the trips spread from one midnight to past the next.
    """
    pick, tick, days, kinds = random.choice, case.tick, range(1, case.rules.days + 1), list(case.types)
    served, tangled = list(case.places)[: max(2, len(case.places) - pick([0, 1]))], "order" in families
    left, dawn = pick([3, 4, 4, 5] if "services" in families else [3, 4, 4, 5, 5, 6]), 0 if "period" in families else 48
    waits = [1, 1, 2, 2, 3] if tangled else [1, 2, 4, 5, 6] if "room" in families else [0, 1, 1, 2, 2, 3, 5]
    units = [
        Row(kind=kinds[number % len(kinds)], home=None, at=None, free=dawn + pick([0, 0, 1, 2, 4, 7]), last=None)
        for number in range(pick([2, 2, 3]))
    ]
    while left > 0 and (first := _next_to_leave(random, units, tangled)).free <= (13 if dawn == 0 else 99):
        origin = first.at if first.at and random.random() < (0.95 if tangled else 0.85) else pick(served)
        if tangled and not first.at and case.trips:
            origin = case.trips[-1].destination
        near = [unit for unit in units if unit is not first and unit.at in (origin, None)]
        near = [unit for unit in near if case.types[unit.kind].family == case.types[first.kind].family]
        were_together = any(unit.last is first.last for unit in near)
        share = 0.3 if not tangled else 0.1 if were_together else 0.95
        train = [first, *(unit for unit in near if random.random() < share)]
        leaves = max(unit.free for unit in train) + pick(waits) * any(unit.at for unit in train)
        if first.at not in (origin, None):
            _add_run(random, case, first.at, origin)
            leaves += 2
        name, types = f"T{len(case.trips)}", [case.types[unit.kind] for unit in train]
        trip = Row(trip_id=name, train_id=name, origin=origin, departure_s=leaves * tick, distance_km=pick([5, 10]))
        trip.destination = pick([place for place in served if place != origin or random.random() < 0.1])
        vars(trip).update(arrival_s=(leaves + pick([1, 1, 2])) * tick, next_trips=[])
        vars(trip).update(origin_side="a", destination_side="a", reverses=False)
        exact = random.random() < (0.9 if tangled else 0.5)
        trip.max_units = max(len(train), pick([1, 1, 1, 2] if tangled else [1, 2, 2]))
        trip.max_cars = sum(kind.cars for kind in types) if exact and len(train) > 1 else pick([None] * 4 + [5])
        trip.demand = sum(kind.seats for kind in types) - 50 if exact or len(train) > 1 else 0
        trip.first_class_demand = sum(kind.first_class_seats for kind in types) * (random.random() < 0.15)
        trip.allowed_types = sorted({unit.kind for unit in train}) if exact else kinds
        trip.days = sorted(random.sample(days, min(left, pick([1, pick(days), len(days)]))))
        if not any(formations(case, trip)):
            trip.demand = trip.first_class_demand = 0
        if first.at == origin and set(first.last.days) & set(trip.days) and random.random() < 0.15:
            first.last.next_trips.append(name)
        for unit in train:
            vars(unit).update(home=unit.home or origin, at=trip.destination, free=trip.arrival_s // tick, last=trip)
        case.trips.append(trip)
        left -= len(trip.days)
    for unit in units:
        if "period" in families and unit.at != unit.home and random.random() < 0.7:
            _add_run(random, case, unit.at, unit.home)
    for name, kind in case.types.items():
        kind.available = max(1, sum(unit.kind == name for unit in units)) + pick([0, 1, 1])
        if left == 0 and len(case.trips) < 5 and random.random() < 0.3:
            kind.available = None
    return [unit for unit in units if unit.home]


def _next_to_leave(random, units, tangled):
    """Mostly one that has stood long. Order matters where units join and then part, so there it is one just in."""
    return (max if tangled else min)(
        random.sample(units, 2), key=lambda unit: unit.free + 99 * bool(tangled and unit.at)
    )


def _add_room(random, case):
    """A tight station or two, and mostly a yard with runs to and from one of them."""
    stations = sorted({trip.destination for trip in case.trips})
    tight = random.sample(stations, min(len(stations), random.choice([1, 1, 2])))
    for name in tight:
        case.places[name].capacity_cars = random.choice([0, 0, 2, 2, 3, 3, 4])
    if random.random() < 0.8:
        yard = case.places[[name for name in case.places if name != tight[0]][-1]]
        yard.day_stabling = True
        if random.random() < 0.25:
            yard.capacity_cars = random.choice([2, 3, 4])
        _add_run(random, case, tight[0], yard.location)
        _add_run(random, case, yard.location, tight[0])


def _add_sides(random, case):
    pick = random.choice
    for move in [*case.trips, *case.empty.values()]:
        vars(move).update(origin_side=pick("aab"), destination_side=pick("aab"), reverses=random.random() < 0.25)
    for place in case.places.values():
        place.shunt_time_s = case.tick * pick([1, 2, 4, 6, 6])


def _add_fleet(random, case, imagined):
    """The imagined units, some of them elsewhere, late or stopped, and a spare or two."""
    pick, places = random.choice, list(case.places)
    given = [(unit.kind, unit.home if random.random() < 0.8 else pick(places)) for unit in imagined]
    given += [(pick(list(case.types)), pick(places)) for _ in range(pick([1, 1, 2]))]
    for number, (kind, place) in enumerate(given, 1):
        real = case.fleet[f"F{number}"] = Row(unit_id=f"F{number}", unit_type=kind, location=place, ready_s=None)
        real.in_service = number == 1 or random.random() < 0.8
        if random.random() < 0.3:
            real.ready_s = max(0, pick(case.trips).departure_s + case.tick * pick([-3, -2, -1, 0, 1]))
        if place != (wanted := pick(case.trips).origin) and random.random() < 0.5:
            _add_run(random, case, place, wanted)


def _add_services(random, case):
    """One or two. Two mostly share a place, where a short night holds either but not both."""
    pick, places = random.choice, list(case.places)
    depot = pick(case.trips).destination
    for station in sorted({trip.destination for trip in case.trips} - {depot}):
        if random.random() < 0.5:
            _add_run(random, case, station, depot)
            _add_run(random, case, depot, station)
    for name in ("exam", "fuel")[: pick([1, 2, 2])]:
        service = case.services[name] = Row(service=name, locations=sorted({depot, pick([depot, *places])}))
        service.unit_types = pick([list(case.types), list(case.types), [pick(list(case.types))]])
        service.every_km, service.every_days = pick([(20, None), (25, None), (None, 1), (None, 1), (None, 2), (25, 2)])
        vars(service).update(duration_s=case.tick * pick([1, 3, 4, 5, 6]), units_per_night=pick([None, 1, 1, 2]))
        for real in case.fleet.values():
            if real.unit_type in service.unit_types and random.random() < 0.5:
                last = Row(unit_id=real.unit_id, service=name, km_since=pick([0, 10, 20]), days_since=pick([0, 1, 2]))
                case.last_services[real.unit_id, name] = last


def _add_shortage(random, case):
    pick = random.choice
    case.rules.when_short = pick(["shorten", "cancel"])
    for trip in case.trips:
        trip.demand = pick([trip.demand, 150, 250, 350, 450])
    if random.random() < 0.4:
        case.rules.most_units = pick([1, 2, 2, 3])
    else:
        for kind in case.types.values():
            kind.available = pick([1, 1, 2] if len(case.types) > 1 else [1, 2, 2, 3])


def _add_buffer(random, case):
    case.rules.buffer_s, case.rules.tight_cost = case.tick * random.choice([1, 2, 3]), random.choice([1, 10])


def add_closure(random, case):
    """Of one empty run's line, for a while about the time of some trip."""
    origin, destination = random.choice(sorted(case.empty))
    trip = random.choice(case.trips)
    starts_s = trip.arrival_s + 86_400 * (random.choice(trip.days) - 1) + case.tick * random.choice([-3, -1, 0, 1])
    ends_s = starts_s + case.tick * random.choice([1, 2, 4])
    case.closed.append(Row(closure="works", origin=origin, destination=destination, starts_s=starts_s, ends_s=ends_s))


def _add_links(random, case):
    pairs = [
        (a, b) for a, b in permutations(case.trips, 2) if a.arrival_s <= b.departure_s and b.trip_id not in a.next_trips
    ]
    for first, second in random.sample(pairs, min(len(pairs), random.choice([1, 2, 3]))):
        if days := [day for day in first.days if day in second.days and random.random() < 0.8]:
            link = random.choice(["required", "forbidden"])
            case.links.append(Row(from_trip=first.trip_id, to_trip=second.trip_id, link=link, days=days))
