"""Lays a period's days out as kinds, and carries a plan over when days of one kind are to differ."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from unitplan.tasks.model.link import END, START, EmptyRun, Link, is_trip, night_at
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.period import Period
from unitplan.tasks.model.plan import Plan


def numbered(labels: Iterable[Hashable]) -> tuple[int, ...]:
    """Kinds, from a label for each day."""
    numbers: dict[Hashable, int] = {}
    return tuple(numbers.setdefault(label, len(numbers)) for label in labels)


def laid_out(source: Network, period: Period, trips_by_kind: Sequence[Sequence[int]]) -> Network:
    """A network with each kind's trips of `source`, in their order, at that kind's copy of the places."""
    count, copies = period.place_count, range(0, len(trips_by_kind) * period.place_count, period.place_count)
    kept = [trip for trips in trips_by_kind for trip in trips]
    network = replace(
        source,
        places=source.places[:count] * len(copies),
        stations=source.stations[:count] * len(copies),
        trips=[
            source.trips[trip]._replace(places=(first + here % count, first + there % count))
            for first, trips in zip(copies, trips_by_kind, strict=True)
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
    for trips in trips_by_kind:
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
        if network.places[here].stabling_cars or here in stand_at:
            network.night_places[START][there].append(here)
        if network.places[there].stabling_cars:
            network.night_places[END][here].append(there)


def trips_by_kind(network: Network) -> list[list[int]]:
    assert network.period
    trips: list[list[int]] = [[] for _ in network.period.repeats]
    for number in range(len(network.trips)):
        trips[network.kind_of_trip(number)].append(number)
    return trips


def regrouped(network: Network, period: Period) -> Network:
    """The same days under another period's kinds. Days of one of those must have the same trips."""
    assert network.period
    trips = trips_by_kind(network)
    sources = [network.period.kind_of(period.days_of(kind)[0]) for kind in period.repeats]
    return laid_out(network, period, [trips[kind] for kind in sources])


def day_of(network: Network, plan: Plan, day: int, onto: Network, onto_day: int) -> Plan:
    """One day's part of a plan, as a day with the same trips in another layout of the period."""
    assert network.period and onto.period
    kind, new_kind = network.period.kind_of(day), onto.period.kind_of(onto_day)
    number = dict(zip(trips_by_kind(network)[kind], trips_by_kind(onto)[new_kind], strict=True))
    shift = (new_kind - kind) * network.period.place_count

    def moved(link: Link) -> Link:
        tail, head = (
            number[link[end]] if is_trip(link[end]) else night_at((link.night_place(end) or 0) + shift)
            for end in (START, END)
        )
        return Link(tail, head, tuple(EmptyRun(run.destination + shift, run.departure_s) for run in link.route))

    return {moved(link): block for link, block in plan.items() if link.trips[0] in number}


def carried(network: Network, plan: Plan, onto: Network) -> Plan:
    """The plan in another layout of the period. Each kind there takes the diagrams of its first day."""
    assert onto.period
    days = (onto.period.days_of(kind)[0] for kind in onto.period.repeats)
    return {link: block for day in days for link, block in day_of(network, plan, day, onto, day).items()}
