"""The one judge of plans in the search: a score, and the violations of every rule."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

from unitplan.tasks.model.instance.blocks import Block
from unitplan.tasks.model.instance.itinerary import empty_km, slack_s, stops
from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.rules import rules_of
from unitplan.tasks.model.rules.rule import Violation
from unitplan.tasks.model.rules.services.backlog import backlog
from unitplan.tasks.model.solution.criteria import MINOR_CHANGE, Score
from unitplan.tasks.model.solution.plan import Plan, as_plan, formations, splitting_s, unrouted
from unitplan.tasks.model.solution.schedule import Schedule


class Evaluation(NamedTuple):
    score: Score
    violations: list[Violation]


def evaluate(schedule: Schedule, earlier: Plan | None = None) -> Evaluation:
    """Of a plan that keeps rules 1 to 3."""
    network, plan, links = schedule.network, schedule.plan, schedule.links
    found = [violation for rule in rules_of(network) for violation in rule.violations(schedule)]
    empty_runs, cost = 0, 0.0
    for link, block in plan.items():
        places, head = stops(network, link), link.trip(END)
        days = network.repeats(places[START])
        empty_runs += days * (len(places) - 1)
        km = empty_km(network, places) + (0.0 if head is None else network.trips[head].km)
        cost += days * km * network.cost_per_km(block)
        if link.trip(START) is None:
            cost += days * sum(network.types[unit_type].daily_cost for unit_type in block)
        if network.buffer_s and link.is_connection and link not in network.through:
            cost += days * network.tight_cost(slack_s(network, link, places, splitting_s(network, links, link)))
    operations = sum(_days(network, trip) * (len(each) - 1) for by_trip in links for trip, each in by_trip.items())
    total = Score(
        violation=sum(abs(violation.amount) for violation in found),
        units=schedule.stock[0].total(),
        empty_runs=empty_runs,
        changes=changes(unrouted(plan), earlier) if earlier else 0,
        cost=round(cost + operations * network.coupling_cost, 4),
        **(service(network, formations(plan), range(len(network.trips))) if network.crowding else {}),
        backlog=backlog(schedule) if network.period and network.period.looks_ahead else None,
    )
    return Evaluation(total, found)


def score(network: Network, plan: Plan, earlier: Plan | None = None) -> Score:
    """As the block model sees it: without a roster."""
    return evaluate(Schedule(network, as_plan(plan)), earlier).score


def service(network: Network, formed: Mapping[int, Block], trips: Collection[int]) -> dict[str, Any]:
    """What a short fleet costs the passengers of some trips."""
    cancelled = sum(_days(network, trip) for trip in trips if not formed[trip])
    crowding = sum(_days(network, trip) * network.crowding[trip].get(formed[trip], 0) for trip in trips)
    return {"crowding": round(crowding, 4)} | ({"cancelled": cancelled} if network.may_cancel else {})


def _days(network: Network, trip: int) -> int:
    return network.repeats(network.trips[trip].places[START])


def changes(plan: Plan, earlier: Plan) -> float:
    """How far a plan departs from an earlier one."""
    return sum(
        MINOR_CHANGE + (link not in plan) * worth(link) for link, block in earlier.items() if plan.get(link) != block
    )


def worth(link: Link) -> int:
    """What the loss of an earlier link counts: 1 for a connection between trips."""
    return int(Link(*link).is_connection)


def violations(network: Network, plan: Plan) -> Iterator[Violation]:
    """Those that the block model sees."""
    return iter(evaluate(Schedule(network, as_plan(plan))).violations)
