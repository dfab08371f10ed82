"""Twin types, by which the block model tells apart the units of one type that bookings treat differently.

A unit is of a twin if a booking names it, if it is barred from some work until a booking gives it a service, or if it
works no trip. Rosters and the exact model know each unit, so they use the real types alone.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from unitplan.tasks.model.instance.blocks import Block, joined
from unitplan.tasks.model.instance.network import Network, Twins
from unitplan.tasks.model.instance.period import ActualUnit, Period

MOST_FORMATIONS = 12_000  # in all. Further classes go without a twin, which only makes the block model a relaxation.


class UnitClass(NamedTuple):
    unit_type: int
    name: str = ""
    bars: frozenset[tuple[int, int]] = frozenset()  # a service, and a trip that it cannot take before it has had that

    def renewed(self, service: int) -> "UnitClass":
        return self._replace(bars=frozenset(bar for bar in self.bars if bar[0] != service))


def with_twins(network: Network) -> Network:
    """The largest classes first, as long as the formations stay few."""
    assert network.period
    of_unit = {unit.id: _class_of(network, network.period, unit) for unit in network.period.fleet if unit.may_work}
    classes = [UnitClass(number) for number in range(len(network.types))]
    for each, _ in Counter(of_unit.values()).most_common():
        more = list(dict.fromkeys([*classes, *_with_renewals(each)]))
        if sum(map(len, _formations(network, more))) <= MOST_FORMATIONS:
            classes = more
    count, number = len(classes), {each: rank for rank, each in enumerate(classes)}
    twins = Twins(
        real={n: classes[n % count].unit_type for n in range(len(network.types), 2 * count)},
        standby={count + n: n for n in range(count)},
        of_unit={name: number[each] for name, each in of_unit.items() if each in number},
        renewed={
            (n + twin, service): number[each.renewed(service)] + twin
            for n, each in enumerate(classes)
            for service, _ in each.bars
            for twin in (0, count)
        },
    )
    types = [network.types[each.unit_type] for each in classes]
    types += [each._replace(available=math.inf, daily_cost=0) for each in types]
    made = replace(network, types=types, twins=twins)
    offered = zip(network.trips, _formations(network, classes), strict=True)
    made.trips = [
        trip._replace(formations=(*each, *((f[0] + count,) for f in each if f and trip.booking)))
        for trip, each in offered
    ]
    crowded = zip(made.trips, network.crowding, strict=False)
    made.crowding = [
        amounts | {each: amounts[made.real_block(each)] for each in trip.formations} for trip, amounts in crowded
    ]
    return made


def without_twins(network: Network) -> Network:
    if not network.twins.real:
        return network
    trips = [t._replace(formations=tuple(dict.fromkeys(map(network.real_block, t.formations)))) for t in network.trips]
    crowding = [{network.real_block(each): n for each, n in amounts.items()} for amounts in network.crowding]
    types = network.types[: min(network.twins.real)]
    return replace(network, types=types, trips=trips, crowding=crowding, twins=Twins())


def _class_of(network: Network, period: Period, unit: ActualUnit) -> UnitClass:
    """A service that can be had by night bars nothing here."""
    bars = set()
    for rank, (service, (km, days)) in enumerate(zip(period.services, unit.since, strict=True)):
        for number, trip in enumerate(
            network.trips if service.is_for(unit.unit_type) and not service.places_a_night else ()
        ):
            km_left, days_left = (trip.booking.km_left, trip.booking.days_left) if trip.booking else (trip.km, 0)
            is_short = km + km_left > service.every_km + 1e-6
            is_short |= days + network.first_day_of_trip(number) + days_left > service.every_days
            bars |= {(rank, number)} if is_short and (km_left or days_left or not trip.booking) else set()
    is_named = any(booking.unit_id == unit.id for booking in network.bookings.values())
    return UnitClass(unit.unit_type, unit.id if is_named else "", frozenset(bars))


def _with_renewals(first: UnitClass) -> Iterator[UnitClass]:
    yield first
    for service in sorted({service for service, _ in first.bars}):
        yield from _with_renewals(first.renewed(service))


def _formations(network: Network, classes: list[UnitClass]) -> Iterator[tuple[Block, ...]]:
    """By trip."""
    named, barred = {each.name for each in classes} - {""}, defaultdict(set)
    for rank, each in enumerate(classes):
        for _, number in each.bars:
            barred[number].add(rank)

    @cache
    def labelled(valid: tuple[Block, ...], able: tuple[int, ...]) -> tuple[Block, ...]:
        found: list[Block] = []
        for formation in valid:
            parts = (
                combinations_with_replacement([n for n in able if classes[n].unit_type == unit_type], count)
                for unit_type, count in Counter(formation).items()
            )
            blocks = (
                (block, [classes[n].name for n in block if classes[n].name]) for block in map(joined, product(*parts))
            )
            found += [block for block, names in blocks if len(names) == len(set(names))]
        return tuple(found)

    for number, trip in enumerate(network.trips):
        name = trip.booking.unit_id if trip.booking and trip.booking.unit_id in named else None
        able = (n for n, each in enumerate(classes) if n not in barred[number] and name in (None, each.name))
        yield labelled(trip.formations, tuple(able))
