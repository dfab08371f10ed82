"""The one judge of plans in the search: a score, and the violations of every rule."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

from unitplan.tasks.model.instance.blocks import Block
from unitplan.tasks.model.instance.itinerary import empty_km, slack_s, stops
from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.rules import rules_of
from unitplan.tasks.model.rules.rule import Violation
from unitplan.tasks.model.rules.services.backlog import backlog
from unitplan.tasks.model.rules.shifts import moved_trips
from unitplan.tasks.model.solution.criteria import MINOR_CHANGE, Score
from unitplan.tasks.model.solution.plan import Plan, as_plan, formations, network_for, splitting_s, unrouted
from unitplan.tasks.model.solution.price import price
from unitplan.tasks.model.solution.roster import Crews
from unitplan.tasks.model.solution.schedule import Schedule


class Evaluation(NamedTuple):
    score: Score
    violations: list[Violation]


def evaluate(schedule: Schedule, earlier: Plan | None = None, crews: Crews | None = None) -> Evaluation:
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
        if link.trip(START) is None and _leads_to_a_trip(schedule, link):
            cost += days * sum(network.types[unit_type].daily_cost for unit_type in block)
        if network.buffer_s and link.is_connection and link not in network.through:
            cost += days * network.tight_cost(slack_s(network, link, places, splitting_s(network, links, link)))
    operations = sum(_days(network, trip) * len(each[1:]) for by_trip in links for trip, each in by_trip.items())
    total = Score(
        violation=sum(abs(violation.amount) for violation in found),
        units=max(schedule.fleet.total(), enough_units(network)),
        empty_runs=empty_runs,
        changes=changes(unrouted(plan), earlier) if earlier else 0,
        cost=round(cost + operations * network.coupling_cost, 4),
        **(service(network, formations(plan), range(len(network.trips))) if network.crowding else {}),
        backlog=backlog(schedule) if network.period and network.period.looks_ahead else None,
        moved_minutes=sum(moved_trips(schedule).values()) if network.may_shift or network.replan else None,
        reassigned=reassigned(schedule, crews) if crews and schedule.roster is not None else None,
    )
    if network.replan:
        paid = price(schedule, total.crowding or 0, total.moved_minutes or 0)
        total = Score(total.violation, 0, 0, 0, 0, total.cancelled, price=paid, reassigned=total.reassigned or 0)
    return Evaluation(total, found)


def enough_units(network: Network) -> int:
    """Under a cap on the whole fleet, trips move only as far as it takes to keep that."""
    return int(network.most_units) if network.may_shift and network.most_units < math.inf else 0


def reassigned(schedule: Schedule, crews: Crews) -> int:
    """The trips that run with other units than before."""
    now: dict[tuple[int, str], set[str]] = defaultdict(set)
    for unit in schedule.working.values():
        for day, trip in ((duty.day, trip) for duty in unit.duties for trip in duty.diagram.trips):
            now[day, schedule.network.trips[trip].id].add(unit.id)
    return sum(key in crews and units != crews[key] for key, units in now.items())


def _leads_to_a_trip(schedule: Schedule, link: Link) -> bool:
    while link.head in schedule.network.bookings:
        [link] = schedule.links[END][link.head]
    return link.trip(END) is not None


def score(network: Network, plan: Plan, earlier: Plan | None = None) -> Score:
    """As the block model sees it: without a roster."""
    return evaluate(Schedule(network_for(network, plan), as_plan(plan)), earlier).score


def service(network: Network, formed: Mapping[int, Block], trips: Collection[int]) -> dict[str, Any]:
    """What a short fleet costs the passengers of some trips."""
    cancelled = sum(_days(network, trip) for trip in trips if not formed[trip] and trip not in network.bookings)
    crowding = sum(
        _days(network, trip) * network.crowding[trip].get(network.real_block(formed[trip]), 0) for trip in trips
    )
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
