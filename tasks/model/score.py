"""How plans rank, and by how much one falls short of rules 4 to 6."""

from collections import Counter
from collections.abc import Iterator
from typing import Literal, NamedTuple

from unitplan.tasks.model.network import END, START, Network
from unitplan.tasks.model.plan import Link, Plan, link_places

# In a re-plan, a lost connection is 1 change. A connection worked by other units, or a new start or end
# of the day, counts for much less, but enough that an unchanged timetable keeps its plan whole.
MINOR_CHANGE = 1 / 64

DayEnds = tuple[Counter[tuple[int, int]], Counter[tuple[int, int]]]  # by side: units by (place, type)


class Score(NamedTuple):
    """Less is better, in this order. A plan is valid when its shortfall is 0."""

    shortfall: int
    units: int
    empty_runs: int
    changes: float
    cost: float


class Shortfall(NamedTuple):
    rule: Literal["through", "fleet", "stabling", "balance"]
    subject: tuple[int, ...]  # in turn: (tail, head), (type,), (place, side), (place, type)
    amount: int


def score(network: Network, plan: Plan, earlier: Plan | None = None) -> Score:
    """The score of a plan that keeps rules 1 to 3."""
    units = empty_runs = sides = 0
    cost = 0.0
    for (tail, head), block in plan.items():
        here, there = link_places(network, (tail, head))
        empty_runs += here != there
        sides += (tail >= 0) + (head >= 0)
        km = network.reach[here, there].km + (network.trips[head].km if head >= 0 else 0.0)
        cost += km * network.cost_per_km(block)
        if tail < 0:
            units += len(block)
            cost += sum(network.types[unit].daily_cost for unit in block)
    cost += (sides - 2 * len(network.trips)) * network.coupling_cost
    shortfall = sum(abs(short.amount) for short in shortfalls(network, plan))
    return Score(shortfall, units, empty_runs, changes(plan, earlier or {}), round(cost, 4))


def changes(plan: Plan, earlier: Plan) -> float:
    """How far a plan departs from an earlier one."""
    return sum(
        MINOR_CHANGE + (link not in plan) * worth(link) for link, block in earlier.items() if plan.get(link) != block
    )


def worth(link: Link) -> int:
    """What the loss of an earlier link counts: 1 for a connection between trips."""
    return int(min(link) >= 0)


def day_ends(plan: Plan) -> DayEnds:
    """The units that start the day, and that end it."""
    ends: DayEnds = (Counter(), Counter())
    for link, block in plan.items():
        for side in (START, END):
            if link[side] < 0:
                for unit in block:
                    ends[side][~link[side], unit] += 1
    return ends


def shortfalls(network: Network, plan: Plan) -> Iterator[Shortfall]:
    """Each breach of rules 4 to 6. A balance's amount is the units that start less those that end."""
    yield from (Shortfall("through", link, 1) for link in sorted(network.through) if link not in plan)
    ends = day_ends(plan)
    fleet: Counter[int] = Counter()
    cars: Counter[tuple[int, int]] = Counter()
    for side in (START, END):
        for (place, unit), count in ends[side].items():
            fleet[unit] += count * (side == START)
            cars[place, side] += count * network.types[unit].cars
    for unit, count in sorted(fleet.items()):
        if count > network.types[unit].available:
            yield Shortfall("fleet", (unit,), int(count - network.types[unit].available))
    for (place, side), count in sorted(cars.items()):
        if count > network.places[place].room_cars:
            yield Shortfall("stabling", (place, side), int(count - network.places[place].room_cars))
    if network.overnight_balance:
        for key in sorted(ends[START].keys() | ends[END].keys()):
            if difference := ends[START][key] - ends[END][key]:
                yield Shortfall("balance", key, difference)
