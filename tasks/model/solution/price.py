"""A re-plan's price."""

from collections import Counter
from collections.abc import Iterator

from unitplan.tasks.model.instance.itinerary import stops
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.model.solution.stock import Spot, Stock

# A re-plan ranks by its price in place of these.
UNRANKED = ("crowding", "units", "moved_minutes", "empty_runs", "cost")


def price(schedule: Schedule, crowding: float, late_minutes: int) -> float:
    network, replan = schedule.network, schedule.network.replan
    assert replan
    ways = Counter((link.pair, stops(network, link)) for link in schedule.plan)
    new = [(each, count) for way, count in ways.items() if (each := replan.link_price(*way))]
    total = sum(each * count - replan.prices.change * (count - 1) for each, count in new)  # twins are one change
    total += replan.prices.seat_minute * crowding + replan.prices.late_minute * late_minutes
    total += replan.prices.out_of_place * (replan.wanted - _ends(schedule)).total()
    return round(total + replan.price_so_far, 4)


def _ends(schedule: Schedule) -> Stock:
    """The units that are where they stand at the end: all that have moved, and the plan's own that have not."""
    ends = Counter(schedule.stock[-1])
    for spot, own, every in standing(schedule.network):
        if schedule.roster is None:
            ends[spot] += max(min(len(own), every - schedule.stock[0][spot]), 0)
        else:
            ends[spot] += len(own - schedule.working.keys())
    return ends


def standing(network: Network) -> Iterator[tuple[Spot, set[str], int]]:
    """Each spot before the first day, with the plan's own units there and the number of all."""
    assert network.period and network.replan
    for spot, count in Counter((unit.place, unit.unit_type) for unit in network.period.fleet).items():
        names = {unit.id for unit in network.period.fleet if (unit.place, unit.unit_type) == spot}
        yield spot, names & network.replan.own_units, count
