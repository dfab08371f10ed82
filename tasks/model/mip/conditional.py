"""Rows that hold only under a condition. Each big-M is worked out from its variables' ranges."""

from collections.abc import Sequence

from unitplan.tasks.model.mip.linear import AT_LEAST, EXACTLY, Label, Linear, Sum

ALWAYS = Sum(constant=1)


class Conditional(Linear):
    """A condition is a Sum that is 1 where it holds, and less elsewhere: `a + b - 1` is both, and `a - b` a alone."""

    def __init__(self) -> None:
        super().__init__()
        self._no_later: dict[object, Sum] = {}

    def ranged(self, label: Label, least: float = 0, most: float = 1, integer: bool = False) -> Sum:
        return Sum([(self.variable(label, most - least, integer), 1)] if most > least else None, least)

    def binary(self, label: Label) -> Sum:
        return self.ranged(label, integer=True)

    def named(self, label: Label, value: Sum, least: float = 0, most: float = 1) -> Sum:
        """A long sum as one variable, with the range that it is known to have."""
        if not value.terms:
            return value
        self.equate(label, (short := self.ranged(label, least, most)), value)
        return short

    def require(self, label: Label, margin: Sum, when: Sum = ALWAYS) -> None:
        """The margin is at least 0."""
        if when.most >= 1 and (least := margin.least) < 0:
            row = margin + (when - 1) * least
            self.row(label, row.terms, AT_LEAST, -row.constant)

    def equate(self, label: Label, one: Sum, other: Sum, when: Sum = ALWAYS) -> None:
        difference = one - other
        if when.least < 1:
            self.require(label, difference, when)
            self.require(label, -difference, when)
        elif difference.terms or difference.constant:
            self.row(label, difference.terms, EXACTLY, -difference.constant)

    def chosen(self, label: Label, choices: Sequence[tuple[Sum, Sum]]) -> Sum:
        """The value of the (condition, value) pair whose condition holds. At most one does; if none, any value."""
        if len(choices) == 1:
            return choices[0][1]
        least, most = min(value.least for _, value in choices), max(value.most for _, value in choices)
        found = self.ranged(label, least, most)
        self.require(label, found - least - Sum.of(when * (value.least - least) for when, value in choices))
        self.require(label, -found + most - Sum.of(when * (most - value.most) for when, value in choices))
        conditions: dict[object, tuple[Sum, list[Sum]]] = {}
        for when, value in choices:
            if value.terms:
                conditions.setdefault(value.key, (value, []))[1].append(when)
        for value, whens in conditions.values():
            self.equate(label, found, value, Sum.of(whens))
        return found

    def no_later(self, one_s: Sum, other_s: Sum) -> Sum:
        """1 if one time is at or before another, and else 0. Times are whole seconds."""
        margin = other_s - one_s
        if margin.least >= 0 or margin.most < 0:
            return Sum(constant=margin.least >= 0)
        if margin.key not in self._no_later:
            self._no_later[margin.key] = holds = self.binary(label := ("no_later",))
            self.require(label, margin, holds)
            self.require(label, -margin - 1, ALWAYS - holds)
        return self._no_later[margin.key]
