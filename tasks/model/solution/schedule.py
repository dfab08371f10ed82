"""What the rules judge: a plan of blocks and, once its units are known, their roster."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.link import START
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.solution.plan import Links, Plan, links_by_end
from unitplan.tasks.model.solution.roster import Duty, Roster, Unit
from unitplan.tasks.model.solution.stock import Stock, night_stock


class Rest(NamedTuple):
    """The nights between two days on which a unit works. In a cycle, it may go on as another unit."""

    unit: Unit
    last: Duty
    next: Duty
    leaves_s: float  # by the clock of `last`
    services: list[int]


@dataclass(eq=False, repr=False)
class Schedule:
    network: Network
    plan: Plan
    roster: Roster | None = None  # without one, the rules that follow single units find no violation

    @cached_property
    def links(self) -> Links:
        return links_by_end(self.plan)

    @cached_property
    def working(self) -> dict[str, Unit]:
        return {unit.id: unit for unit in self.roster or () if unit.duties}

    @cached_property
    def stock(self) -> list[Stock]:
        """By night, the units that work in the period. Without a roster, as few as the plan allows."""
        if self.roster is None or self.network.period is None:
            return night_stock(self.network, self.plan)
        nights = range(len(self.network.period.days) + 1)
        return [Counter(unit.spot_after(night) for unit in self.working.values()) for night in nights]

    @cached_property
    def fleet(self) -> Counter[int]:
        """By type, the units that work a trip."""
        if self.roster is not None and self.network.bookings:
            return Counter(unit.unit_type for unit in self.working.values() if unit.works_a_trip)
        working = (each for _, each in self.stock[0].elements() if each not in self.network.twins.standby)
        return Counter(map(self.network.real_type, working))

    def rests(self) -> Iterator[Rest]:
        days = len(self.network.period.days) if self.network.period else 1
        for unit in self.working.values():
            for last, duty in pairwise(unit.duties):
                yield Rest(unit, last, duty, duty.times_s[START], _services(unit, last.day, duty.day))
            if successor := self.working.get(unit.next_id or ""):
                last, duty = unit.duties[-1], successor.duties[0]
                services = _services(unit, last.day, days + 1) + _services(successor, 1, duty.day)
                yield Rest(unit, last, duty, duty.times_s[START] + days * DAY_S, services)


def _services(unit: Unit, first_night: int, until_day: int) -> list[int]:
    return [service for day, service, _ in unit.services if first_night <= day < until_day]
