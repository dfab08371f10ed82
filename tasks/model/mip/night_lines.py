"""Joins a period's days: for each place and type, a line of nights along which units stand idle (rule 9)."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import pulp

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.blocks import Block
from unitplan.tasks.model.instance.link import END, START
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.mip.linear import AT_LEAST, AT_MOST, EXACTLY, Linear, Sum
from unitplan.tasks.model.solution.plan import Plan
from unitplan.tasks.model.solution.stock import Spot, days_back, night_times


class DayEnd(NamedTuple):
    """The variable that counts the blocks of one kind that start or end their day at a place, by one way."""

    end: int
    place: int
    block: Block
    variable: pulp.LpVariable
    time_s: float | None = None  # as `night_time_s`; None where no night can be too short for it


class _Unit(NamedTuple):
    time_s: float
    variable: pulp.LpVariable | None  # None for one of the frozen part


class NightLines:
    """`stock[night][spot]` counts the units there, the frozen part's too. The first night's are the period's units.

    `averaged` gives a relaxation in which days of one type need not be alike. Their mean is a solution of the linear
    program, but not in integers. It knows nothing of single nights, so it has `fleet` but no `stock`.
    """

    def __init__(
        self, linear: Linear, network: Network, day_ends: Iterable[DayEnd], frozen: Plan, averaged: bool
    ) -> None:
        assert network.period
        self._linear, self._network, self._period = linear, network, network.period
        self._units: tuple[dict[Spot, list[_Unit]], dict[Spot, list[_Unit]]] = (defaultdict(list), defaultdict(list))
        for end, place, block, variable, time_s in day_ends:
            for unit_type in block:
                whenever = math.inf if end == START else -math.inf
                self._units[end][place, unit_type].append(_Unit(whenever if time_s is None else time_s, variable))
        for end, times in enumerate(night_times(network, frozen)):
            for spot, each in times.items():
                self._units[end][spot] += [_Unit(time_s, None) for time_s in each]
        self.spots = sorted({(network.real(place), unit_type) for units in self._units for place, unit_type in units})
        self.stock: list[dict[Spot, pulp.LpVariable]] = []
        self.fleet: dict[int, list[pulp.LpVariable]] = defaultdict(list)  # by type
        if averaged:
            self._add_busiest_days()
        else:
            self._add_lines()
        linear.terms["units"] += [(variable, 1) for each in self.fleet.values() for variable in each]

    def on_day(self, end: int, day: int, spot: Spot, after_s: float = -math.inf, by_s: float = math.inf) -> Sum:
        """The units that start or end that day at a spot, within those times."""
        total = Sum()
        for time_s, variable in self._at(end, day, spot):
            if (after_s < time_s or after_s == -math.inf) and time_s <= by_s:
                total.add(variable, 1)
        return total

    def called_on(self, day: int, spot: Spot, time_s: float) -> Sum:
        """The units of the night before that have left by then, or are not yet ready."""
        total = self.on_day(START, day, spot, by_s=time_s)
        for back in days_back(self._network, day):
            total += self.on_day(END, day - back, spot, after_s=time_s + DAY_S * back)
        return total

    def moments(self, day: int, spot: Spot, further: Iterable[float] = ()) -> Iterator[float]:
        """The last start before each unit becomes ready, and the day's end. Only then can units run out."""
        starts = sorted(unit.time_s for unit in self._at(START, day, spot))
        before = ((back, self._at(END, day - back, spot)) for back in days_back(self._network, day))
        ready = {*(unit.time_s - DAY_S * back for back, units in before for unit in units), *further}
        yield from sorted({max(t for t in starts if t < time_s) for time_s in ready if starts and starts[0] < time_s})
        if starts:
            yield math.inf

    def _at(self, end: int, day: int, spot: Spot) -> list[_Unit]:
        return self._units[end].get((self._period.on_day(day, spot[0]), spot[1]), [])

    def _add_lines(self) -> None:
        linear, network = self._linear, self._network
        self.stock = [{} for _ in range(len(self._period.days) + 1)]
        for spot in self.spots:
            label = (network.places[spot[0]], network.types[spot[1]])
            for night, stock in enumerate(self.stock):
                stock[spot] = linear.variable(("stands", *label, night), integer=not night)
            if spot[1] not in network.twins.standby:
                self.fleet[network.real_type(spot[1])].append(self.stock[0][spot])
            for day in self._period.days:
                before, after = self.stock[day - 1][spot], self.stock[day][spot]
                net = self.on_day(START, day, spot) - self.on_day(END, day, spot)
                linear.row(("night", *label, day), [*net.terms, (after, 1), (before, -1)], EXACTLY, -net.constant)
                for time_s in self.moments(day, spot):
                    gone = self.called_on(day, spot, time_s)
                    linear.row(("ready", *label, day), [*gone.terms, (before, -1)], AT_MOST, -gone.constant)

    def _add_busiest_days(self) -> None:
        network = self._network
        working = {spot: network.real_type(spot[1]) for spot in self.spots if spot[1] not in network.twins.standby}
        for unit_type in sorted(set(working.values())):
            kind = self._network.types[unit_type]
            self.fleet[unit_type] = [fleet := self._linear.variable(("fleet", kind))]
            for day in (self._period.days_of(each)[0] for each in self._period.repeats):
                starts = sum((self.on_day(START, day, spot) for spot in working if working[spot] == unit_type), Sum())
                self._linear.row(("busiest", kind, day), [(fleet, 1), *(starts * -1).terms], AT_LEAST, starts.constant)
