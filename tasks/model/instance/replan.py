"""What the search knows of a re-plan, beside the trains that have left. tasks/replan/network.py works it out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.instance.link import Link


class Prices(NamedTuple):
    seat_minute: float
    late_minute: float
    change: float
    empty_run: float
    out_of_place: float


class Lock(NamedTuple):
    """One unit's day, as it must stay."""

    why: str
    links: tuple[Link, ...]  # with their routes; none if it stands idle
    positions: dict[int, int]  # by trip
    services: frozenset[int]


@dataclass(eq=False, repr=False)
class Replan:
    prices: Prices
    now_s: int | None  # if the first day is under way
    steps: Sequence[Step]  # of the current plan, from the last move that each unit has left on
    past: Sequence[Step]  # those that have left
    planned_shifts: dict[tuple[int, str], int]  # by day and trip id: the plan's own, which are part of the times
    to_come: Sequence[Step] = ()  # of the current plan too, as it was written: with those of failed units
    price_so_far: float = 0.0  # that no answer can change
    links: set[tuple[int, int, tuple[int, ...]]] = field(default_factory=set)  # tail, head and stops, of the plan
    wanted: Counter[tuple[int, int]] = field(default_factory=Counter)  # units by real place and type, at the end
    own_units: frozenset[str] = frozenset()  # the plan's. Any other is in place only if it has moved.
    locks: dict[tuple[str, int], Lock] = field(default_factory=dict)  # by unit and day

    def link_price(self, link: Link | None, places: Sequence[int]) -> float:
        """Of a block that stands at these places in turn. Without a link, it is on a new one."""
        if link is not None and (link.tail, link.head, tuple(places)) in self.links:
            return 0.0
        return self.prices.change + self.prices.empty_run * (len(places) - 1)
