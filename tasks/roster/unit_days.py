"""A roster as chains of unit days, and what each unit day costs by rule 11.

A unit may work on a day, or stand idle. Each day passes its clocks on to the next, so a change is priced by walking on
from it until the clocks are as they were.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.link import END, START
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.rules.services.backlog import day_km, nights_ahead
from unitplan.tasks.model.solution.roster import Duty, Unit
from unitplan.tasks.model.solution.stock import Spot
from unitplan.tasks.roster.reference import ReferenceRoster

# What a unit day may cost. A fault costs this once, and again for each day by which it misses.
FAULT, BACKLOG, UNIT, FAR_AND_DUE, CHANGE, SERVICE, SPREAD = 100.0, 10.0, 40.0, 3.0, 1.5, 1.0, 0.5
LOCKED = 1000  # faults, so that no other is mended by breaking a lock
MOST_DAYS_OVER = 12  # at which clocks stop, so that those of a rotation without the service come to rest
FAR_KM = 1e9  # stands for no limit

Clock = tuple[float, float]  # km and days since a service
Due = tuple[int, int]  # a service, and the days that a unit can work after the period without it


class Carried(NamedTuple):
    """What a unit takes from one unit day to the next."""

    unit: str
    ready_s: float
    serviced_s: float  # when the services of its present rest are done
    km: float  # in the period
    has_worked: bool
    clocks: tuple[Clock, ...]  # by service


class Priced(NamedTuple):
    carried: Carried
    fault: float = 0.0  # 0 where it keeps the rules
    cost: float = 0.0  # all else
    due: tuple[Due, ...] = ()


class UnitDay:
    """That of day 0 names the unit. In a cycle it follows the last unit day of the unit that goes on as this one."""

    __slots__ = ("after", "before", "day", "duty", "priced", "services", "spot", "unit")

    def __init__(self, day: int, spot: Spot, duty: Duty | None, priced: Priced, unit: Unit | None = None) -> None:
        self.day, self.spot, self.duty, self.priced, self.unit = day, spot, duty, priced, unit
        self.services: frozenset[int] = frozenset()  # in the night after it, at `spot`
        self.before: UnitDay | None = None
        self.after: UnitDay | None = None

    def lead_to(self, after: "UnitDay") -> None:
        self.after, after.before = after, self


class UnitDays:
    """`fault` and `cost` are the sums over all unit days. `undo` takes back the prices since the last `keep`."""

    def __init__(self, network: Network, units: Sequence[Unit], earlier: ReferenceRoster) -> None:
        assert network.period
        self.network, self.period, self._earlier = network, network.period, earlier
        self.services, self._backlog_cost = self.period.services, BACKLOG + UNIT * self.period.looks_ahead
        duties = [duty for unit in units for duty in unit.duties]
        self._day_km = day_km(list(units))
        self._mean_km = sum(duty.km for duty in duties) / max(len(units), 1) or 1.0
        self._earlier_days = {day for day, _ in earlier.work}
        self._locks = network.replan.locks if network.replan else {}
        longest = len(units) * len(self.period.days) if self.period.cyclic else math.inf  # once round any rotation
        self._limits = [(min(each.every_km + 1e-7, FAR_KM), min(each.every_days, longest)) for each in self.services]
        self._stops = tuple((km + MOST_DAYS_OVER * self._day_km, days + MOST_DAYS_OVER) for km, days in self._limits)
        self._needs = [
            [rank for rank, each in enumerate(self.services) if each.is_for(kind)] for kind in range(len(network.types))
        ]
        self.fault = self.cost = 0.0
        self.faulty: dict[UnitDay, None] = {}  # in a repeatable order
        self._due: Counter[Due] = Counter()
        self._undo: list[tuple[UnitDay, Priced]] = []
        self.all = [unit_day for unit in units for unit_day in self._chain(unit)]
        self.firsts = {unit_day.unit.id: unit_day for unit_day in self.all if unit_day.unit}
        for unit, last in zip(units, self.all[len(self.period.days) :: len(self.period.days) + 1], strict=True):
            if unit.next_id:
                last.lead_to(self.firsts[unit.next_id])
        self.price_all()

    def _chain(self, unit: Unit) -> list[UnitDay]:
        clocks = unit.since or ((0.0, 0.0),) * len(self.services)
        unpriced = Priced(Carried(unit.id, unit.ready_s, -math.inf, 0.0, False, clocks))
        chain, duties = [UnitDay(0, unit.spot, None, unpriced, unit)], {duty.day: duty for duty in unit.duties}
        for day in self.period.days:
            duty = duties.get(day)
            chain.append(UnitDay(day, duty.spots[END] if duty else chain[-1].spot, duty, unpriced))
            chain[-2].lead_to(chain[-1])
        return chain

    def needs(self, unit_day: UnitDay) -> list[int]:
        return self._needs[unit_day.spot[1]]

    def price_all(self) -> None:
        for unit_day in self.all:
            self.price_from(unit_day)
        self.keep()

    def price_from(self, first: UnitDay) -> None:
        unit_day: UnitDay | None = first
        laps: list[Carried] = []
        while unit_day:
            old, new = unit_day.priced, self._priced(unit_day)
            if unit_day is first:
                laps.append(new.carried)
                if len(laps) == 3:  # a clock that still runs on is never reset
                    ends = zip(laps[1].clocks, laps[2].clocks, self._stops, strict=True)
                    clocks = tuple(now if now == was else stop for was, now, stop in ends)
                    new = new._replace(carried=new.carried._replace(clocks=clocks))
            if new != old:
                self._undo.append((unit_day, old))
                self._set(unit_day, new)
            unit_day = None if new.carried == old.carried else unit_day.after

    def keep(self) -> None:
        self._undo.clear()

    def undo(self) -> None:
        while self._undo:
            self._set(*self._undo.pop())

    def _set(self, unit_day: UnitDay, new: Priced) -> None:
        old, unit_day.priced = unit_day.priced, new
        self.fault += new.fault - old.fault
        self.cost += new.cost - old.cost
        if new.fault:
            self.faulty[unit_day] = None
        elif old.fault:
            del self.faulty[unit_day]
        if new.due != old.due:
            self._due.subtract(old.due)
            self._due.update(new.due)

    @property
    def backlog(self) -> int:
        """The units that will fall due after the period sooner than the depots can take them."""
        total = 0
        for rank, service in enumerate(self.services if self._due else ()):
            waiting = worst = 0
            for nights, taken in nights_ahead(service, len(self.firsts)):
                waiting += self._due[rank, nights]
                worst = max(worst, waiting - taken)
            total += worst
        return total

    @property
    def total(self) -> float:
        return FAULT * self.fault + self._backlog_cost * self.backlog + self.cost

    def days_over(self, service: int, clock: Clock) -> float:
        most_km, most_days = self._limits[service]
        return max((clock[0] - most_km) / self._day_km, clock[1] - most_days)

    def _priced(self, unit_day: UnitDay) -> Priced:
        if unit_day.before is None:
            return unit_day.priced
        unit, ready_s, serviced_s, km, has_worked, clocks = unit_day.before.priced.carried
        if unit_day.unit:
            span_s = DAY_S * len(self.period.days)
            # In a rotation that never works, the times would go back for ever.
            ready_s, serviced_s = (each - span_s if each > -span_s else -math.inf for each in (ready_s, serviced_s))
            return Priced(Carried(unit_day.unit.id, ready_s, serviced_s, 0.0, False, clocks))
        duty, fault, cost, run_km = unit_day.duty, 0.0, 0.0, 0.0
        if duty:
            if (late_s := max(ready_s, serviced_s) - duty.times_s[START]) > 0:
                fault += 2 + late_s / DAY_S
            ready_s, serviced_s, run_km, has_worked = (
                duty.times_s[END],
                duty.arrives_s,
                duty.km,
                has_worked or duty.has_trip,
            )
            fault += sum(2 for *_, booking in duty.stints if booking and booking.unit_id not in (None, unit))
        if unit_day.day in self._earlier_days or self._locks:
            change = self._change(unit_day, unit)
            fault, cost = fault + LOCKED * bool(change and (unit, unit_day.day) in self._locks), cost + CHANGE * change
        ticked = list(clocks)
        for rank in self._needs[unit_day.spot[1]]:
            (since_km, since_days), (most_km, most_days) = clocks[rank], self._limits[rank]
            since_days, has_run = since_days + 1, False
            for stint_km, has_trip, booking in duty.stints if duty else ():
                since_km, has_run = since_km + stint_km, has_run or has_trip
                if booking and (booking.km_left or booking.days_left):
                    fault += self._fault(rank, since_km + booking.km_left, since_days + booking.days_left)
                if has_run and (booking is None or booking.service == rank):
                    fault += self._fault(rank, since_km, since_days)
                if booking and booking.service == rank:
                    since_km, since_days, has_run = 0.0, 0.0, False
            since_km, since_days = min(since_km, self._stops[rank][0]), min(since_days, self._stops[rank][1])
            if rank in unit_day.services:  # one that comes late leaves room to drop another
                cost += SERVICE * (1.5 - min(max(since_km / most_km, since_days / most_days), 1) ** 2 / 2)
                since_km, since_days, serviced_s = 0.0, 0.0, serviced_s + self.services[rank].duration_s
            ticked[rank] = since_km, since_days
        carried = Carried(unit, ready_s, serviced_s, km + run_km, has_worked, tuple(ticked))
        return (
            self._closed(unit_day, carried, fault, cost)
            if unit_day.day == len(self.period.day_types)
            else Priced(carried, fault, cost)
        )

    def _fault(self, service: int, km: float, days: float) -> float:
        (most_km, most_days), stops = self._limits[service], self._stops[service]
        if km <= most_km and days <= most_days:
            return 0.0
        return 1 + self.days_over(service, (min(km, stops[0]), min(days, stops[1])))

    def _change(self, unit_day: UnitDay, unit: str) -> float:
        """From the earlier plan: the share of its work that differs, and each service."""
        now = unit_day.duty.work if unit_day.duty else frozenset()
        before = self._earlier.work.get((unit_day.day, unit), frozenset())
        had = ((unit_day.day, unit, each.id) in self._earlier.services for each in self.services)
        services = sum(was != (rank in unit_day.services) for rank, was in enumerate(had))
        return services + (0 if now == before else len(now ^ before) / len(now | before))

    def _closed(self, unit_day: UnitDay, carried: Carried, fault: float, cost: float) -> Priced:
        """With what a unit's whole period costs, and how it is left for the next."""
        cost += SPREAD * (carried.km / self._mean_km) ** 2
        if self.period.cyclic:
            return Priced(carried, fault + 2 * (not carried.has_worked), cost)
        due = []
        for rank in self.needs(unit_day) if self.period.fleet else ():
            days_left = int(max(-self.days_over(rank, carried.clocks[rank]), 0))
            due.append((rank, days_left))
            if unit_day.spot[0] not in self.services[rank].places:
                cost += FAR_AND_DUE * max(3 - days_left, 0)
        return Priced(carried, fault, cost + UNIT * carried.has_worked, tuple(due))
