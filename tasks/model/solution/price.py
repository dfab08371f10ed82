"""A re-plan's price: of a plan, and as terms in both models."""

from collections import Counter
from collections.abc import Iterator, Mapping

from unitplan.tasks.model.instance.itinerary import stops
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.mip.linear import AT_LEAST, AT_MOST, Linear, Sum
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


def unmoved(model: Linear, network: Network, first_night: Mapping[Spot, Sum], is_soft: bool) -> dict[Spot, Sum]:
    """For the block model, in which a spare unit moves before one of the plan's own."""
    assert network.replan
    found = {}
    for spot, own, every in standing(network):
        found[spot] = Sum([(model.variable(("stays",), len(own), integer=False), 1)])
        if left := first_night.get(spot):
            lacks = Sum([(model.variable(("lacks",), integer=False), 1)] if is_soft else None)
            model.count("price", lacks * network.replan.prices.out_of_place)
            model.row(("stays",), (found[spot] + left - lacks).terms, AT_MOST, every)
    return found


def add_price(model: Linear, network: Network, ends: Mapping[Spot, Sum]) -> None:
    """Its links are priced already. `ends` are as in `_ends`."""
    assert network.replan
    prices = network.replan.prices
    for spot, count in network.replan.wanted.items():
        missing = Sum([(model.variable(("missing",), count, integer=False), 1)])
        there = missing + ends.get(spot, Sum())
        model.row(("missing",), there.terms, AT_LEAST, count - there.constant)
        model.count("price", missing * prices.out_of_place)
    for name, each in (("crowding", prices.seat_minute), ("moved_minutes", prices.late_minute)):
        model.count("price", Sum(model.terms[name], model.constants[name]) * each)
    model.constants["price"] += network.replan.price_so_far
    for name in UNRANKED:
        model.terms[name], model.constants[name] = [], 0.0
