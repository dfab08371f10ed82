"""What a rule sees of a program: blocks at night, on single links and coming and going, and ways to limit them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from typing import Protocol, TypeVar

import pulp

from unitplan.tasks.model.instance.blocks import Block
from unitplan.tasks.model.instance.itinerary import Change
from unitplan.tasks.model.instance.link import Link
from unitplan.tasks.model.mip.linear import EXACTLY, Label, Linear, Sum, Terms
from unitplan.tasks.model.mip.night_lines import DayEnd
from unitplan.tasks.model.mip.subproblem import Subproblem
from unitplan.tasks.model.solution.plan import day_ends
from unitplan.tasks.model.solution.stock import Spot, Stock

Key = TypeVar("Key", bound=Hashable)
Share = Callable[[int, int, int], tuple[Key, int]]
Movement = tuple[Change, Block, pulp.LpVariable | None]  # the variable counts such blocks; None is one block


class Nights(Protocol):
    """The units of a period that work."""

    stock: list[dict[Spot, pulp.LpVariable]]  # by night
    fleet: dict[int, list[pulp.LpVariable]]  # by type


class Ruled(Protocol):
    """The part of a program that its rules read."""

    problem: Subproblem
    soft: bool
    day_ends: list[DayEnd]

    @property
    def nights(self) -> Nights | None: ...

    def blocks_on(self, link: Link) -> Terms: ...

    def cancels(self, trip: int) -> Sum: ...

    def units_on(self, link: Link) -> dict[int, Sum]: ...

    def shifts_of(self, trip: int) -> list[tuple[int, Sum]]: ...

    def movements(self) -> Iterator[Movement]: ...


class Builder:
    """With `soft`, a limit may be broken, and the amount counts as violation."""

    def __init__(self, linear: Linear, program: Ruled) -> None:
        problem = program.problem
        self.frozen = problem.frozen  # the part of the plan that is not in the program
        self.nights = program.nights  # of a period
        self.soft = program.soft
        self.is_loose = problem.is_loose  # if so, its rows must admit every valid plan
        self.variable, self.row, self.count = linear.variable, linear.row, linear.count
        self.units_on = program.units_on  # by type, on one of a rule's `counted_links`
        self.shifts = program.shifts_of  # those that a trip may run with, each with a sum that is 1 if it does
        self.blocks_on = program.blocks_on  # the number of blocks on a link that has an arc of its own
        self.cancels = program.cancels  # 1 if a trip has no units
        self.movements = program.movements  # every arrival and departure of the day, the frozen part's too
        self._linear, self._day_ends = linear, program.day_ends
        self._settled = {link for chain in problem.chains for link in chain.links()}
        self._inside = {trip for chain in problem.chains for trip in chain.trips}
        self._inside |= {loose.trip for loose in problem.loose_ends}

    def is_kept(self, link: Link) -> bool:
        """Whether a block takes the link whatever this program says, so long as its trips run."""
        return link in self._settled or link in self.frozen

    def decides(self, link: Link) -> bool:
        """Whether it is for this program to say if a block takes the link."""
        return not self.is_kept(link) and self._inside.issuperset(link.trips)

    def day_end_sums(self, share: Share[Key]) -> dict[Key, Terms]:
        """Sums over the units at the day's ends. `share(end, place, type)` gives a unit's sum, and what it adds."""
        units = (
            (each.end, each.place, unit_type, each.variable) for each in self._day_ends for unit_type in each.block
        )
        return _sums(units, share)

    def night_sums(self, share: Share[Key]) -> dict[Key, Terms]:
        """The same by night and real place, with the units that stand idle. One day has the nights 0 and 1."""
        if self.nights is None:
            return self.day_end_sums(share)
        stock = enumerate(self.nights.stock)
        return _sums(((night, *spot, variable) for night, each in stock for spot, variable in each.items()), share)

    def frozen_stock(self) -> list[Stock]:
        """What `night_sums` leaves out."""
        return list(day_ends(self.frozen)) if self.nights is None else [Counter()] * (len(self.nights.stock) or 1)

    def excess(self, label: Label) -> pulp.LpVariable:
        """An amount by which a rule is broken."""
        amount = self._linear.variable(label)
        self._linear.terms["violation"].append((amount, 1))
        return amount

    def limit(self, label: Label, terms: Terms, sense: int, value: float) -> None:
        """One row of a rule."""
        for sign in ((-1, 1) if sense == EXACTLY else (sense,)) if self.soft else ():
            terms = [*terms, (self.excess(("under" if sign > 0 else "over", *label)), sign)]
        self._linear.row(label, terms, sense, value)


def _sums(units: Iterator[tuple[int, int, int, pulp.LpVariable]], share: Share[Key]) -> dict[Key, Terms]:
    sums: dict[Key, Counter[pulp.LpVariable]] = defaultdict(Counter)
    for night, place, unit_type, variable in units:
        key, amount = share(night, place, unit_type)
        if amount:
            sums[key][variable] += amount
    return {key: list(terms.items()) for key, terms in sums.items()}
