"""Carries a round's gains over to a plan that has moved on since the round began."""

from collections import defaultdict
from collections.abc import Iterator

from unitplan.tasks.model.evaluation import score
from unitplan.tasks.model.instance.link import Link
from unitplan.tasks.model.solution.plan import Plan, is_workable
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.engine.state import State


def merge(state: State, base: Plan, result: Plan, onto: Ranked) -> Plan:
    """Apply to `onto` each separate part of the change from `base` to `result` that still fits there, if that gains."""
    plan = dict(onto.plan)
    for part in _parts(base, result):
        if all(plan.get(link) == base.get(link) for link in part):
            for link in part:
                if link in result:
                    plan[link] = result[link]
                else:
                    del plan[link]
    network, earlier = state.network_of(onto), state.layout(onto.period)[1]
    is_new = plan not in (onto.plan, result) and is_workable(network, plan)
    return plan if is_new and score(network, plan, earlier) <= score(network, onto.plan, earlier) else onto.plan


def _parts(base: Plan, result: Plan) -> Iterator[set[Link]]:
    """The links that differ, in groups that share no trip."""
    changed = {link for link in base.keys() | result.keys() if base.get(link) != result.get(link)}
    at: dict[int, list[Link]] = defaultdict(list)
    for link in changed:
        for trip in link.trips:
            at[trip].append(link)
    while changed:
        part, frontier = set(), [changed.pop()]
        while frontier:
            part.add(link := frontier.pop())
            joined = {other for trip in link.trips for other in at.pop(trip, ()) if other in changed}
            changed -= joined
            frontier += joined
        yield part
