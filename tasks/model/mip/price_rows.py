"""A re-plan's price as terms of either model, beside those of its links."""

from collections.abc import Mapping

from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.mip.linear import AT_LEAST, AT_MOST, Linear, Sum
from unitplan.tasks.model.solution.price import UNRANKED, standing
from unitplan.tasks.model.solution.stock import Spot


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
    """`ends` are the units that have moved and the plan's own that have not, where they stand at the end."""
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
