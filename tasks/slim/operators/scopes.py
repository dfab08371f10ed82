"""Chooses what the exact model may change: the units that meet near one trip, and their trips nearest to it in time."""

from collections.abc import Collection
from dataclasses import replace
from random import Random

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.solution.roster import Roster, Unit
from unitplan.tasks.model.unit_model.scope import Scope, actual_units, new_unit

SMALLEST, TRIPS_A_UNIT = 8, 3
TRIPS_WITHOUT_RUNS = 9  # the furthest, where room is limited: each two runs that may be timed add rows
ELSEWHERE_S = 3 * 3600  # that a unit at another place counts as away


def scope_around(
    network: Network, roster: Roster, centre: int, names: Collection[str], size: int, random: Random
) -> Scope:
    """The named units are free, or else those on the centre. A spare unit is free too, in case one is needed."""
    known = {unit.id for unit in roster}
    units = [*roster, *(unit for unit in actual_units(network) if unit.id not in known)]
    centre_s = _time_s(network, centre, START)

    def away_s(trip: int) -> float:
        return abs(_time_s(network, trip, START) - centre_s) * random.uniform(0.7, 1.3)

    takers = not names or centre in network.bookings
    free = [n for n, unit in enumerate(units) if unit.id in names or (takers and centre in unit.trips)]
    types = (
        {units[rank].unit_type for rank in free}
        or {*map(network.real_type, network.trips[centre].formations[-1])}
        or {0}
    )
    near = sorted({centre, *(trip for rank in free for trip in units[rank].trips)}, key=away_s)[: size // 2 + 1]
    meetings = [(*call, away_s(trip) / 2) for trip in near for call in _calls(network, trip)]

    def distance(unit: Unit) -> float:
        calls = [call for trip in unit.trips for call in _calls(network, trip)] or [(unit.spot[0], centre_s)]
        apart_s = min(abs(t - s) + ELSEWHERE_S * (p != q) + more for p, t in calls for q, s, more in meetings)
        return (apart_s + 600) * (1 + (unit.unit_type not in types)) * random.lognormvariate(0, 0.7)

    others = sorted((rank for rank in range(len(units)) if rank not in free), key=lambda rank: distance(units[rank]))
    idle, working = ([rank for rank in others if bool(units[rank].duties) == works] for works in (False, True))
    count = max(size // TRIPS_A_UNIT, 2)
    free += working[: max(count - len(free), 1)] + idle[: count // 4 + 1]
    if not (network.period and network.period.fleet):
        units.append(new_unit(random.choice(sorted(types))))
        free.append(len(units) - 1)
    run = {trip for unit in units for trip in unit.trips}
    trips = {trip for rank in free for trip in units[rank].trips}.union(set(range(len(network.trips))) - run)
    opened = sorted(sorted(trips | {centre}), key=away_s)[:size]
    if any(centre == duty.diagram.trips[-1] for rank in free for duty in units[rank].duties):
        nights = (_beside_the_night(network, units[rank], network.first_day_of_trip(centre)) for rank in free)
        opened = list(dict.fromkeys([centre, *(trip for each in nights for trip in each), *opened]))[: size + len(free)]
    with_runs = (
        opened[: max(len(opened) - TRIPS_WITHOUT_RUNS, 0)] if network.capped and size < len(network.trips) else opened
    )
    return Scope([replace(unit) for unit in units], free, opened, with_runs)


def scope_along(roster: Roster, links: Collection[Link]) -> Scope:
    """Only the units on some links, which may all take further empty runs. It is small, but mostly costs a run."""
    free = [n for n, unit in enumerate(roster) if any(link in links for d in unit.duties for link in d.diagram.links)]
    trips = sorted({trip for link in links for trip in link.trips})
    return Scope([replace(unit) for unit in roster], free, trips, trips)


def _beside_the_night(network: Network, unit: Unit, day: int) -> list[int]:
    """Its last trip before that night and its first after, which in a cycle may be on the first day."""
    before = [duty.diagram.trips[-1] for duty in unit.duties if duty.day <= day][-1:]
    after = [duty.diagram.trips[0] for duty in unit.duties if duty.day > day or (unit.next_id and duty.day == 1)]
    return before + sorted(after, key=lambda trip: network.first_day_of_trip(trip) <= day)[:1]


def _time_s(network: Network, trip: int, end: int) -> int:
    return network.trips[trip].times_s[end] + DAY_S * network.day_type_of_trip(trip)


def _calls(network: Network, trip: int) -> list[tuple[int, int]]:
    return [(network.real(network.trips[trip].places[end]), _time_s(network, trip, end)) for end in (START, END)]
