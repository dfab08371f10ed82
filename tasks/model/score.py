"""A plan's score."""

from collections.abc import Iterator

from unitplan.tasks.model.criteria import MINOR_CHANGE, Score
from unitplan.tasks.model.link import END, START, Link
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.plan import Plan, as_plan, link_places
from unitplan.tasks.model.rules import rules_of
from unitplan.tasks.model.rules.rule import Shortfall


def score(network: Network, plan: Plan, earlier: Plan | None = None) -> Score:
    """The score of a plan that keeps rules 1 to 3."""
    plan = as_plan(plan)
    units = empty_runs = blocks = 0
    cost = 0.0
    for link, block in plan.items():
        here, there = link_places(network, link)
        head = link.trip(END)
        empty_runs += here != there
        blocks += len(link.trips)
        km = network.reach[here, there].km + (0.0 if head is None else network.trips[head].km)
        cost += km * network.cost_per_km(block)
        if link.trip(START) is None:
            units += len(block)
            cost += sum(network.types[unit].daily_cost for unit in block)
    cost += (blocks - 2 * len(network.trips)) * network.coupling_cost  # a trip has a block at each end for nothing
    return Score(
        shortfall=sum(abs(short.amount) for short in shortfalls(network, plan)),
        units=units,
        empty_runs=empty_runs,
        changes=changes(plan, earlier or {}),
        cost=round(cost, 4),
    )


def changes(plan: Plan, earlier: Plan) -> float:
    """How far a plan departs from an earlier one."""
    return sum(
        MINOR_CHANGE + (link not in plan) * worth(link) for link, block in earlier.items() if plan.get(link) != block
    )


def worth(link: Link) -> int:
    """What the loss of an earlier link counts: 1 for a connection between trips."""
    return int(Link(*link).is_connection)


def shortfalls(network: Network, plan: Plan) -> Iterator[Shortfall]:
    """Each breach of the rules in force."""
    for rule in rules_of(network):
        yield from rule.shortfalls(plan)
