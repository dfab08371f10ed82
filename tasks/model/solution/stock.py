"""The units that a plan needs at each place on each night (rule 9)."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.itinerary import stands
from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.solution.plan import Plan, day_ends

Spot = tuple[int, int]  # a place and a type
Stock = Counter[Spot]
NightTimes = tuple[dict[Spot, list[float]], dict[Spot, list[float]]]  # by end of the day, a time for each unit


class Draw(NamedTuple):
    """By this moment, so many of the units that stood at a spot before the first day must have been called on."""

    day: int
    time_s: float  # from that day's midnight
    units: int


def night_time_s(network: Network, link: Link, end: int) -> float:
    """When a link's block leaves its place for the night (START), or could leave it again (END)."""
    stand = stands(network, link)[0 if end == START else -1]
    return stand.until_s if end == START else stand.since_s + network.turn_s(stand.place)


def night_times(network: Network, plan: Plan) -> NightTimes:
    """At each day type's own places."""
    times: NightTimes = (defaultdict(list), defaultdict(list))
    for link, block in plan.items():
        for end in () if link.is_connection else (START, END):
            if (place := link.night_place(end)) is not None:
                for unit_type in block:
                    times[end][place, unit_type].append(night_time_s(network, link, end))
    return times


def spots(network: Network, times: NightTimes) -> list[Spot]:
    """Those at real places."""
    return sorted({(network.real(place), unit_type) for each in times for place, unit_type in each})


def days_back(network: Network, day: int) -> range:
    """To the days whose units may not be ready for this one. Only a booking lasts beyond the next."""
    assert network.period
    return range(1, 2 if network.period.cyclic else day if network.bookings else min(day, 2))


def draws(network: Network, times: NightTimes, spot: Spot) -> Iterator[Draw]:
    """One for each start of a day there. A unit that comes in late is of no use to a start before then."""
    period, (place, unit_type) = network.period, spot
    assert period
    gone = 0
    for day in period.days:
        starts, ends = (times[end].get((period.on_day(day, place), unit_type), []) for end in (START, END))
        before = ((back, (period.on_day(day - back, place), unit_type)) for back in days_back(network, day))
        late = [time_s - DAY_S * back for back, key in before for time_s in times[END].get(key, ())]
        late = [time_s for time_s in late if time_s > min(starts, default=math.inf)]
        for count, time_s in enumerate(sorted(starts), 1):
            yield Draw(day, time_s, gone + count + sum(ready_s > time_s for ready_s in late))
        gone += len(starts) - len(ends)


def night_stock(network: Network, plan: Plan) -> list[Stock]:
    """From night 0 to the last, at real places: the units that work in the period, as few as the plan allows."""
    if (period := network.period) is None:
        return list(day_ends(plan))
    times = night_times(network, plan)
    stock: list[Stock] = [Counter() for _ in range(len(period.days) + 1)]
    for place, unit_type in spots(network, times):
        stock[0][place, unit_type] = count = max(
            [0, *(draw.units for draw in draws(network, times, (place, unit_type)))]
        )
        for day in period.days:
            starts, ends = (times[end].get((period.on_day(day, place), unit_type), ()) for end in (START, END))
            stock[day][place, unit_type] = count = count - len(starts) + len(ends)
    return stock


def fleet_cars(network: Network) -> Counter[int]:
    """By real place, the cars of all the actual units that stand there before the first day."""
    cars: Counter[int] = Counter()
    for actual in network.period.fleet if network.period else ():
        cars[actual.place] += network.types[actual.unit_type].cars
    return cars


def cars_by_place(network: Network, stock: Stock) -> Counter[int]:
    cars: Counter[int] = Counter()
    for (place, unit_type), count in stock.items():
        cars[place] += count * network.types[unit_type].cars
    return cars


def parked_cars(network: Network, first_night: Stock) -> Counter[int]:
    """By real place, the cars of the actual units that never move."""
    return fleet_cars(network) - cars_by_place(network, first_night)
