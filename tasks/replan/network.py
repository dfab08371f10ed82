"""Turns a network and a situation into the network of a re-plan, which the search takes like any other.

The past is cut off. Each unit's last move becomes a trip from a place of its own, *under way*, where those units stand
as an actual fleet. All else that has left is gone, but for its price and its kilometres.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.situation import Situation
from unitplan.tasks.common.steps import Step
from unitplan.tasks.ingest.replan_settings import ReplanSettings
from unitplan.tasks.model.instance.connections import reconnect
from unitplan.tasks.model.instance.day_types import days_apart, laid_out
from unitplan.tasks.model.instance.itinerary import LONG_AGO_S
from unitplan.tasks.model.instance.layout import Station
from unitplan.tasks.model.instance.link import END, START, Link, night_at
from unitplan.tasks.model.instance.network import Network, Place, Reach
from unitplan.tasks.model.instance.period import ActualUnit, Period
from unitplan.tasks.model.instance.replan import Prices, Replan
from unitplan.tasks.model.instance.twins import without_twins
from unitplan.tasks.replan.departures import Way, by_unit, ways_of
from unitplan.tasks.replan.locks import add_locks
from unitplan.tasks.replan.timetable import UNDER_WAY, Timetable


def replanned(network: Network, situation: Situation, settings: ReplanSettings) -> Network:
    """`network` must allow cancellations. Raises NoPlanError where a lock plainly cannot hold."""
    if not network.may_cancel:
        raise ValueError('a re-plan needs a network with when_short = "cancel"')
    period = network.period or Period((0,), len(network.places))
    _refuse_strangers(network, situation)
    timetable = Timetable(_flat(network, period), situation, settings.max_delay)
    source, units = timetable.source, by_unit(situation.steps)
    fleet = tuple(_fleet(timetable, period, units))
    period = Period(tuple(range(len(period.days))), len(source.places), False, fleet, period.services)
    prices = Prices(*(getattr(settings, name) for name in Prices._fields))
    past = [step for steps in timetable.past.values() for step in steps]
    source.replan = replan = Replan(prices, situation.at_s, timetable.steps(), past, timetable.planned_shifts)
    replan.to_come = [step for name, steps in units.items() for step in steps[situation.left.get(name, 0) :]]
    replan.price_so_far, replan.own_units = prices.seat_minute * timetable.past_crowding, frozenset(units)
    for leg in (leg for leg in source.reach if leg[START] != leg[END] and situation.at_s is not None):
        source.closed = source.closed | {leg: [(LONG_AGO_S, (situation.at_s or 0) - 1), *source.closed.get(leg, ())]}
    made = laid_out(source, period, timetable.by_day)
    _add_earlier_links(made, timetable, {way for steps in units.values() for way in ways_of(steps)})
    _add_wanted(made, timetable, units)
    _allow_no_second_run(made, timetable)
    add_locks(made, situation)
    return reconnect(replace(made))


def _refuse_strangers(network: Network, situation: Situation) -> None:
    types, places = {each.id for each in network.types}, {each.id for each in network.places}
    for name, steps in by_unit(situation.steps).items():
        if steps[0].unit_type not in types:
            raise InputError(
                f"Unit {name} of the current plan is of type {steps[0].unit_type}, which the scenario lacks."
            )
        stood_at = [steps[0].origin, *(step.destination for step in steps[: situation.left.get(name, 0)])]
        for place in (place for place in stood_at if place not in places):
            raise InputError(f"Unit {name} of the current plan is at {place}, which the scenario lacks.")


def _flat(network: Network, period: Period) -> Network:
    """Each day's trips apart, at the real places and the one more."""
    apart, count = without_twins(days_apart(network)), period.place_count
    return replace(
        apart,
        types=list(apart.types),
        places=[*apart.places[:count], Place(UNDER_WAY, "under way", (False, False), (0, 0), math.inf)],
        stations=[*(apart.stations[:count] or [Station()] * count), Station()],
        reach={leg: each for leg, each in apart.reach.items() if leg[START] < count}
        | {(count, count): Reach(0, math.inf, 0.0)},
        trips=list(apart.trips),
        trip_ways=list(apart.trip_ways),
        crowding=list(apart.crowding),
        arcs=np.zeros((0, 2), dtype=np.int32),
        own_arcs={},
        is_timed=True,
        period=replace(period, day_types=tuple(range(len(period.days)))),
    )


def _fleet(timetable: Timetable, period: Period, units: dict[str, list[Step]]) -> Iterator[ActualUnit]:
    """The plan's units and the fleet table's, less the failed ones that no train has to shed."""
    actual, now_s = {unit.id: unit for unit in period.fleet}, timetable.situation.at_s
    fresh = ((0.0, 0),) * len(period.services)
    for name, (first, *_) in units.items():
        unit_type, place = timetable.type_of[first.unit_type], timetable.place_of[first.origin]
        actual.setdefault(name, ActualUnit(name, unit_type, place, -math.inf, True, fresh))
    for name, unit in sorted(actual.items()):
        if name in timetable.aboard:
            since = tuple(
                timetable.since(name, each.id, clock) for each, clock in zip(period.services, unit.since, strict=True)
            )
            yield ActualUnit(name, timetable.aboard[name], timetable.place_of[UNDER_WAY], -math.inf, True, since)
        elif name not in timetable.situation.failed:
            yield unit if now_s is None else unit._replace(ready_s=max(unit.ready_s, now_s))


def _add_earlier_links(network: Network, timetable: Timetable, ways: set[Way]) -> None:
    """Those that cost nothing. One that a departure has begun goes on from that departure's trip."""
    assert network.replan and network.period
    replan, period = network.replan, network.period
    number = {(network.day_type_of_trip(n) + 1, trip.id): n for n, trip in enumerate(network.trips)}
    for departure, way in timetable.shed.items():  # a failed unit's link to the night, which others may share
        replan.price_so_far += replan.prices.change * all(way[:4] != each[:4] for each in ways)
        ways = ways | {way._replace(tail=departure.tail)}
    begun = [
        way._replace(tail=name, places=way.places[len(departure.places) - 1 :])
        for departure, name in timetable.ids.items()
        for way in ways
        if (way.day, way.tail, way.places[: len(departure.places)]) == (1, departure.tail, departure.places)
    ]
    signed_on = [Way(1, None, (UNDER_WAY,), name, ()) for name in timetable.ids.values()]
    for way in (way for way in (*ways, *begun, *signed_on) if all(at in timetable.place_of for at in way.places)):
        places = tuple(period.on_day(way.day, timetable.place_of[place]) for place in way.places)
        tail = night_at(places[0]) if way.tail is None else number.get((way.day, way.tail))
        head = night_at(places[-1]) if way.head is None else number.get((way.day, way.head))
        if tail is not None and head is not None and max(tail, head) >= 0:
            replan.links.add((tail, head, places))


def _add_wanted(network: Network, timetable: Timetable, units: dict[str, list[Step]]) -> None:
    assert network.replan
    wanted = Counter((steps[-1].destination, steps[0].unit_type) for steps in units.values())
    for name in timetable.situation.failed & units.keys():
        place = timetable.past[name][-1].destination if name in timetable.past else units[name][0].origin
        wanted[place, units[name][0].unit_type] -= 1
    for (place, unit_type), count in (+wanted).items():
        if place in timetable.place_of:
            network.replan.wanted[timetable.place_of[place], timetable.type_of[unit_type]] = count
        else:
            network.replan.price_so_far += network.replan.prices.out_of_place * count


def _allow_no_second_run(network: Network, timetable: Timetable) -> None:
    """After an empty run that has left, but from a yard to a trip."""
    number = {trip.id: n for n, trip in enumerate(network.trips) if trip.departed}
    for departure, name in (each for each in timetable.ids.items() if each[0].departures_s):
        tail, here = number[name], timetable.place_of[departure.places[-1]]
        away = {there for place, there in network.reach if place == here != there}
        heads = [night_at(there) for there in away]
        if not (departure.tail and len(departure.places) == 2 and network.stations[here].is_yard):
            heads += [head for head, trip in enumerate(network.trips) if trip.places[START] in away]
        network.forbidden |= {Link(tail, head) for head in heads}
