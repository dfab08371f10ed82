"""Lays a period's days out as day types, each with its own copy of the trips and places."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.period import Period


def numbered(labels: Iterable[Hashable]) -> tuple[int, ...]:
    """Day types, from a label for each day."""
    numbers: dict[Hashable, int] = {}
    return tuple(numbers.setdefault(label, len(numbers)) for label in labels)


def laid_out(source: Network, period: Period, trips_by_day_type: Sequence[Sequence[int]]) -> Network:
    """A network with each day type's trips of `source`, in their order, at that day type's copy of the places."""
    count, copies = period.place_count, range(0, len(trips_by_day_type) * period.place_count, period.place_count)
    kept = [trip for trips in trips_by_day_type for trip in trips]
    network = replace(
        source,
        places=source.places[:count] * len(copies),
        stations=source.stations[:count] * len(copies),
        trips=[
            source.trips[trip]._replace(places=(first + here % count, first + there % count))
            for first, trips in zip(copies, trips_by_day_type, strict=True)
            for trip in trips
            for here, there in [source.trips[trip].places]
        ],
        reach={(n + a, n + b): reach for n in copies for (a, b), reach in source.reach.items() if a < count},
        night_places=([], []),
        own_arcs={},
        trip_ways=[source.trip_ways[trip] for trip in kept if source.trip_ways],
        crowding=[source.crowding[trip] for trip in kept if source.crowding],
        period=period,
    )
    arcs, first_trip = [], 0
    network.through = network.required = network.forbidden = frozenset()
    for trips in trips_by_day_type:
        number = {trip: first_trip + rank for rank, trip in enumerate(trips)}
        table = np.full(len(source.trips), -1, dtype=np.int32)
        table[list(number)] = list(number.values())
        arcs.append((pairs := table[source.arcs])[(pairs >= 0).all(axis=1)])
        for tail in number.keys() & source.own_arcs.keys():
            network.own_arcs[number[tail]] = [number[head] for head in source.own_arcs[tail] if head in number]
        network.through |= _renumbered(source.through, number)
        network.required |= _renumbered(source.required, number)
        network.forbidden |= _renumbered(source.forbidden, number)
        first_trip += len(trips)
    network.arcs = np.concatenate(arcs)
    _add_night_places(network, period)
    return network


def _renumbered(links: Iterable[Link], number: dict[int, int]) -> set[Link]:
    return {Link(number[tail], number[head]) for tail, head in links if tail in number and head in number}


def _add_night_places(network: Network, period: Period) -> None:
    """An actual unit starts from where it stands, even if it should not have stayed there."""
    stand_at = {period.on_day(1, place) for place, _ in period.ready_s}
    for end in (START, END):
        network.night_places[end].extend([] for _ in network.places)
    for here, there in sorted(network.reach):
        if network.places[here].stabling_cars or here in stand_at or network.now_s is not None:
            network.night_places[START][there].append(here)
        if network.places[there].stabling_cars or network.now_s is not None:
            network.night_places[END][here].append(there)


def trips_by_day_type(network: Network) -> list[list[int]]:
    assert network.period
    trips: list[list[int]] = [[] for _ in network.period.repeats]
    for number in range(len(network.trips)):
        trips[network.day_type_of_trip(number)].append(number)
    return trips


def regrouped(network: Network, period: Period) -> Network:
    """The same days under another period's day types. Days of one of those must have the same trips."""
    assert network.period
    trips = trips_by_day_type(network)
    sources = [network.period.day_type_of(period.days_of(day_type)[0]) for day_type in period.repeats]
    return laid_out(network, period, [trips[day_type] for day_type in sources])


@lru_cache(maxsize=8)
def on_period(network: Network, period: Period | None) -> Network:
    """The network in that layout, or as it is."""
    return network if period is None or period == network.period else regrouped(network, period)


def days_apart(network: Network) -> Network:
    """The layout in which no two days share their diagrams."""
    period = network.period
    return on_period(network, period and replace(period, day_types=tuple(range(len(period.days)))))
