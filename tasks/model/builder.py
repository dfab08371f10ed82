"""What a rule sees of a program: the blocks at the day's ends and on single links, and a way to limit them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from typing import NamedTuple, TypeVar

import pulp

from unitplan.tasks.model.blocks import Block
from unitplan.tasks.model.linear import Label, Linear, Terms
from unitplan.tasks.model.link import Link
from unitplan.tasks.model.subproblem import Subproblem

AT_MOST, EXACTLY, AT_LEAST = pulp.LpConstraintLE, pulp.LpConstraintEQ, pulp.LpConstraintGE

Key = TypeVar("Key", bound=Hashable)


class DayEnd(NamedTuple):
    """The variable that counts the blocks of one kind that start or end their day at a place, by one way."""

    end: int
    place: int
    block: Block
    variable: pulp.LpVariable


class Builder:
    """With `soft`, a limit may be broken, and the amount counts as shortfall."""

    def __init__(
        self, linear: Linear, problem: Subproblem, day_ends: list[DayEnd], on_link: Callable[[Link], Terms], soft: bool
    ) -> None:
        self.frozen = problem.frozen  # the part of the plan that is not in the program
        self._linear, self._day_ends, self._on_link, self._soft = linear, day_ends, on_link, soft
        self._settled = {link for chain in problem.chains for link in chain.links()}
        self._inside = {trip for chain in problem.chains for trip in chain.trips}
        self._inside |= {loose.trip for loose in problem.loose_ends}

    def decides(self, link: Link) -> bool:
        """Whether it is for this program to say if a block takes the link."""
        return link not in self._settled and link not in self.frozen and self._inside.issuperset(link.trips)

    def blocks_on(self, link: Link) -> Terms:
        """The number of blocks on a link that has an arc of its own."""
        return self._on_link(link)

    def day_end_sums(self, share: Callable[[int, int, int], tuple[Key, int]]) -> dict[Key, Terms]:
        """Sums over the units at the day's ends. `share(end, place, type)` gives a unit's sum, and what it adds."""
        sums: dict[Key, Counter[pulp.LpVariable]] = defaultdict(Counter)
        for end, place, block, variable in self._day_ends:
            for unit in block:
                key, amount = share(end, place, unit)
                if amount:
                    sums[key][variable] += amount
        return {key: list(terms.items()) for key, terms in sums.items()}

    def limit(self, label: Label, terms: Terms, sense: int, value: float) -> None:
        """One row of a rule."""
        for sign in ((-1, 1) if sense == EXACTLY else (sense,)) if self._soft else ():
            short = self._linear.variable(("under" if sign > 0 else "over", *label))
            self._linear.terms["shortfall"].append((short, 1))
            terms = [*terms, (short, sign)]
        self._linear.row(label, terms, sense, value)
