"""Reads the network from its tables. Workers unpickle a Network, and need none of this."""

from collections import defaultdict
from typing import Any

import numpy as np

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.blocks import Block
from unitplan.tasks.model.instance.bookings import add_bookings
from unitplan.tasks.model.instance.connections import reconnect
from unitplan.tasks.model.instance.day_types import laid_out, numbered
from unitplan.tasks.model.instance.due import without_the_overdue
from unitplan.tasks.model.instance.layout import Station, Way
from unitplan.tasks.model.instance.link import Link
from unitplan.tasks.model.instance.network import Network, Place, Reach, Trip, UnitType
from unitplan.tasks.model.instance.period import ActualUnit, Period, Service
from unitplan.tasks.model.instance.twins import with_twins

_FixedLink = tuple[int, str, str, str]  # day, from_trip, to_trip and link


def load_network(db: Database) -> Network:
    """Read the tables that `build_arcs` made."""
    run_sql(db, "network/numbered")
    types = [
        UnitType(*row)
        for row in db.sql(
            "select unit_type, cars, coalesce(available::double, 'inf'), daily_cost, cost_per_km"
            " from numbered_types order by number"
        ).fetchall()
    ]
    places = [
        Place(place, name, (couples, decouples), (coupling_s, decoupling_s), stabling_cars)
        for place, name, couples, decouples, coupling_s, decoupling_s, stabling_cars in db.sql(
            "select location, name, coupling_allowed, decoupling_allowed, coupling_time_s, decoupling_time_s,"
            " if(stabling_allowed, coalesce(stabling_cars::double, 'inf'), 0) from numbered_locations order by number"
        ).fetchall()
    ]
    place_of = {place.id: number for number, place in enumerate(places)}
    trips = _trips(db, {unit.id: number for number, unit in enumerate(types)}, place_of)
    trip_of = {trip.id: number for number, trip in enumerate(trips)}
    reach = {
        (place_of[origin], place_of[destination]): Reach(*window)
        for origin, destination, *window in db.sql(
            "select origin, destination, least_s, coalesce(most_s::double, 'inf'), distance_km from reach order by all"
        ).fetchall()
    }
    night_places: tuple[list[list[int]], list[list[int]]] = ([[] for _ in places], [[] for _ in places])
    for ends_day, place, night_place in db.sql(
        "select distinct kind = 'sign_off', if(kind = 'sign_off', destination, origin), location"
        " from day_arcs join trips using (trip_id) order by all"
    ).fetchall():
        night_places[ends_day][place_of[place]].append(place_of[night_place])
    table = db.sql("from numbered_arcs").fetchnumpy()
    arcs = np.column_stack([table["tail"], table["head"]]).astype(np.int32)
    own_arcs = defaultdict(list)
    for tail, head in arcs[np.asarray(table["is_own"], dtype=bool)].tolist():
        own_arcs[tail].append(head)
    through = db.sql("select from_trip, to_trip from arcs where is_through").fetchall()
    through_pairs = frozenset(Link(trip_of[tail], trip_of[head]) for tail, head in through)
    settings = run_sql(db, "network/rules")
    rules = dict(zip((column[0] for column in settings.description), settings.fetchall()[0], strict=True))
    own = {name: value for name, value in rules.items() if name in Network.__dataclass_fields__}
    network = Network(types, places, trips, reach, night_places, arcs, dict(own_arcs), through_pairs, **own)
    if rules["may_be_short"]:
        network.crowding = _crowding(db, network)
    if network.is_timed:
        _add_layout(db, network, rules["unit_order"])
    network.train_numbers = dict(
        db.sql("select trip_id, train_number from trips where train_number != trip_id").fetchall()
    )
    fixed = db.sql("select unnest(days), from_trip, to_trip, link from fixed_links order by all").fetchall()
    _add_closures(db, network, place_of)
    network = _with_fixed_links(_over_the_period(db, network, rules, fixed), fixed)
    return reconnect(with_twins(network)) if network.bookings else network


def _add_closures(db: Database, network: Network, place_of: dict[str, int]) -> None:
    rows = db.sql("select distinct origin, destination, starts_s, ends_s from closed_runs order by all").fetchall()
    for origin, destination, starts_s, ends_s in rows:
        if (leg := (place_of.get(origin, -1), place_of.get(destination, -1))) in network.reach:
            network.closed.setdefault(leg, []).append((starts_s - network.running_s(*leg) + 1, ends_s - 1))


def _closures_on(network: Network, day: int) -> tuple[object, ...]:
    """As far as they fall within the hours of trips."""
    (first_s, last_s), midnight_s = network.span_s, DAY_S * (day - 1)
    spans = ((leg, a - midnight_s, b - midnight_s) for leg, each in network.closed.items() for a, b in each)
    return tuple((leg, max(a, first_s), min(b, last_s)) for leg, a, b in spans if a <= last_s and b >= first_s)


def _with_fixed_links(network: Network, fixed: list[_FixedLink]) -> Network:
    number = {(network.day_type_of_trip(rank), trip.id): rank for rank, trip in enumerate(network.trips) if fixed}
    links: dict[str, set[Link]] = defaultdict(set)
    for day, tail, head, link in fixed:
        kind = network.period.day_type_of(day) if network.period else 0
        links[link].add(Link(number[kind, tail], number[kind, head]))
    network.required, network.forbidden = frozenset(links["required"]), frozenset(links["forbidden"])
    return network


def _trips(db: Database, type_of: dict[str, int], place_of: dict[str, int]) -> list[Trip]:
    formations: dict[str, list[Block]] = defaultdict(list)
    for trip, names in db.sql(
        "select trip_id, unit_types from valid_formations order by len(unit_types), cars, unit_types"
    ).fetchall():
        formations[trip].append(tuple(sorted(type_of[name] for name in names)))
    return [
        Trip(trip, (place_of[here], place_of[there]), (leaves_s, arrives_s), km, tuple(formations[trip]), tuple(moves))
        for trip, here, there, leaves_s, arrives_s, km, *moves in db.sql(
            "select trip_id, origin, destination, departure_s, arrival_s, distance_km, -max_earlier, max_later"
            " from numbered_trips order by number"
        ).fetchall()
    ]


def _add_layout(db: Database, network: Network, unit_order: bool) -> None:
    place_of = {place.id: number for number, place in enumerate(network.places)}
    network.stations = [
        Station(*row)
        for row in db.sql(
            "select coalesce(capacity_cars::double, 'inf'), day_stabling, shunt_time_s"
            " from numbered_locations order by number"
        ).fetchall()
    ]
    rounded = db.sql("from rounded_runs semi join empty_runs using (origin, destination)").fetchall()
    network.rounded_runs = frozenset((place_of[origin], place_of[destination]) for origin, destination in rounded)
    if unit_order:
        way = "origin_side, destination_side, reverses"
        network.trip_ways = [
            Way.of(*row) for row in db.sql(f"select {way} from numbered_trips order by number").fetchall()
        ]
        runs = db.sql(f"select origin, destination, {way} from empty_runs").fetchall()
        network.run_ways = {(place_of[here], place_of[there]): Way.of(*row) for here, there, *row in runs}


def _crowding(db: Database, network: Network) -> list[dict[Block, float]]:
    type_of = {kind.id: number for number, kind in enumerate(network.types)}
    found: list[dict[Block, float]] = [{} for _ in network.trips]
    for trip, names, crowding in run_sql(db, "network/crowding").fetchall():
        found[trip][tuple(sorted(type_of[name] for name in names))] = crowding
    return found


def _over_the_period(db: Database, network: Network, rules: dict[str, Any], fixed: list[_FixedLink]) -> Network:
    """Days with the same trips and links are of one day type. An actual fleet's first day stands apart."""
    type_of = {kind.id: number for number, kind in enumerate(network.types)}
    place_of = {place.id: number for number, place in enumerate(network.places)}
    services = tuple(
        Service(
            name, frozenset(place_of[each] for each in places), frozenset(type_of[each] for each in types), *limits
        )._replace(slots=tuple(slots))
        for name, places, types, slots, *limits in db.sql(
            "select service, locations, unit_types, array(select starts_s / 86400 - days as ahead from bookings, rules"
            " where bookings.service = services.service and ahead >= 0),"
            " coalesce(every_km, 'inf'), coalesce(every_days::double, 'inf'),"
            " duration_s, coalesce(units_per_night::double, 'inf') from services order by service"
        ).fetchall()
    )
    since = {(unit, name): (km, days) for unit, name, km, days in db.sql("from last_services").fetchall()}
    fleet = tuple(
        ActualUnit(
            name,
            type_of[kind],
            place_of[at],
            ready_s,
            in_service,
            tuple(since.get((name, s.id), (0, 0)) for s in services),
        )
        for name, kind, at, ready_s, in_service in db.sql(
            "select unit_id, unit_type, location, coalesce(ready_s::double, '-inf'), in_service from fleet order by 1"
        ).fetchall()
    )
    runs_on = [set(days) for (days,) in db.sql("select days from numbered_trips order by number").fetchall()]
    add_bookings(db, network, runs_on, rules["days"], [service.id for service in services])
    if rules["days"] == 1 and not (rules["cyclic"] or fleet or services or network.bookings):
        return network
    trips = [tuple(n for n, days in enumerate(runs_on) if day in days) for day in range(1, rules["days"] + 1)]
    links = [tuple(link[1:] for link in fixed if link[0] == rank + 1) for rank in range(len(trips))]
    day_types = numbered(
        (each, links[rank], _closures_on(network, rank + 1), bool(fleet) and not rank)
        for rank, each in enumerate(trips)
    )
    period = Period(day_types, len(network.places), rules["cyclic"], fleet, services)
    period = without_the_overdue(network, period)
    return laid_out(network, period, [trips[day_types.index(kind)] for kind in period.repeats])
