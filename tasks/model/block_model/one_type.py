"""The day with all its unit types taken as one, so that a train or a block is only a number of units.

Its program is a fraction of the size, and still knows each coupling with its time. Every valid plan is valid there too,
with the same units and empty runs, so what bounds those there bounds them in truth.
"""

from dataclasses import replace
from functools import lru_cache

from unitplan.tasks.model.instance.blocks import Block
from unitplan.tasks.model.instance.network import Network, UnitType
from unitplan.tasks.model.solution.plan import Plan

BOUNDED = ("units", "moved_minutes", "empty_runs")


def may_merge_types(network: Network) -> bool:
    """Not where the passengers' seats or the actual units decide the plan: both hang on the types."""
    return not (network.crowding or network.bookings) and not (network.period and network.period.fleet)


@lru_cache(maxsize=2)
def one_type(network: Network, is_loose: bool = True) -> Network:
    """Its unit is the shortest. Unless `is_loose` it is the longest, which bounds nothing but is nearer to a plan."""
    if not may_merge_types(network):
        raise ValueError("this day's types cannot be taken as one")
    types = network.types
    unit = UnitType(
        "any",
        (min if is_loose else max)(kind.cars for kind in types),
        sum(kind.available for kind in types),
        min(kind.daily_cost for kind in types),
        min(kind.cost_per_km for kind in types),
    )
    lengths = {valid: tuple(sorted(set(map(untyped, valid)))) for valid in {trip.formations for trip in network.trips}}
    return replace(
        network,
        types=[unit],
        trips=[trip._replace(formations=lengths[trip.formations]) for trip in network.trips],
        trip_ways=[],
        buffer_s=0.0,
        period=network.period and replace(network.period, services=(), looks_ahead=False),
    )


def untyped(block: Block) -> Block:
    return (0,) * len(block)


def untyped_plan(plan: Plan) -> Plan:
    return {link: untyped(block) for link, block in plan.items()}
