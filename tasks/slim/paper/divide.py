"""The divide and conquer start (section 3.1): split the trips, solve each subset alone, and merge."""

import math
import time
from dataclasses import dataclass

from unitplan.tasks.model.evaluation import score
from unitplan.tasks.model.instance.link import START
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.mip.subproblem import around, whole_day
from unitplan.tasks.model.rules import needed_links
from unitplan.tasks.model.solution.plan import Plan, formations
from unitplan.tasks.slim.engine.job import Context, Outcome
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.jobs.subsolve import COARSE, SubSolve

SUBSET_TRIPS = 80  # about what the core solver does in a second or two
NODES = 20


def split(network: Network, start: str, subsets: int | None = None) -> list[list[int]]:
    """Step 1: m subsets of nearly equal size. Multi-level halves the trips by demand, then cuts each half by time."""
    trips = list(range(len(network.trips)))
    subsets = subsets or max(4 if start == "dc-multilevel" else 2, math.ceil(len(trips) / SUBSET_TRIPS))
    subsets = min(subsets, len(trips))

    def by_time(trip: int) -> int:
        return network.trips[trip].times_s[START]

    def by_demand(trip: int) -> tuple[int, int]:
        """Demand against capacity: the units, then the cars, of the smallest formation that seats it."""
        smallest = network.trips[trip].formations[0]
        return -len(smallest), -sum(network.types[unit_type].cars for unit_type in smallest)

    parts = _balanced(sorted(trips, key=by_time if start == "dc-time" else by_demand), subsets)
    if start != "dc-multilevel":
        return parts
    halves = (half for half in (parts[: subsets // 2], parts[subsets // 2 :]) if half)
    return [
        part
        for half in halves
        for part in _balanced(sorted((trip for part in half for trip in part), key=by_time), len(half))
    ]


def _balanced(trips: list[int], count: int) -> list[list[int]]:
    return [trips[len(trips) * part // count : len(trips) * (part + 1) // count] for part in range(count)]


@dataclass(eq=False, repr=False)
class DivideAndConquer:
    """A Job. It gives no plan if a subset gets none in its share of the time."""

    heuristic: str
    size: int
    subsets: list[list[int]]
    seed: int = 0
    most_seconds: float = math.inf

    def run(self, context: Context) -> Outcome:
        network = context.network
        plan: Plan = {}
        for done, trips in enumerate(self.subsets):
            now = time.monotonic()
            deadline = now + (context.deadline - now) * min(1, 2 / (len(self.subsets) - done + 1))
            problem = whole_day(network, {trip: network.trips[trip].formations for trip in sorted(trips)})
            problem.is_part = True
            solve = SubSolve(self.heuristic, len(trips), problem, None, self.seed, gap=COARSE, nodes=NODES)
            part = solve.run(Context(network, deadline, lambda _: None))  # a part of the day is no plan to report
            if part.plan is None:
                return Outcome(part.status)
            plan |= part.plan
        return self._merge(plan, context)

    def _merge(self, plan: Plan, context: Context) -> Outcome:
        """Step 3: the partial diagrams keep their formations, and any arc of the day may join them."""
        network, formed = context.network, formations(plan)
        parted = {trip for link in needed_links(network).difference(plan) for trip in link.trips}
        problem = around(
            network,
            plan,
            range(len(network.trips)) if network.may_cancel else formed,
            {link for link in plan if parted.intersection(link.trips)},
        )
        problem.chains = [
            chain if parted.intersection(chain.trips) else chain._replace(formations=(formed[chain.trips[0]],))
            for chain in problem.chains
        ]
        apart = Ranked(score(network, plan), plan)
        return SubSolve(self.heuristic, self.size, problem, apart, self.seed, gap=COARSE, nodes=NODES).run(context)
