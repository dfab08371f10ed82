"""A PuLP problem whose variables know their columns, with an expression for each criterion."""

import math
from collections.abc import Callable, Hashable, Iterable

import pulp

from unitplan.tasks.model.solution.criteria import CRITERIA

Terms = list[tuple[pulp.LpVariable, float]]
Label = tuple[object, ...]  # a word for what a row or variable is, and the things that it is about
AT_MOST, EXACTLY, AT_LEAST = pulp.LpConstraintLE, pulp.LpConstraintEQ, pulp.LpConstraintGE


class Sum:
    """Variables and a constant. A variable may be added more than once, which a row's terms do not allow."""

    __slots__ = ("_terms", "constant")

    def __init__(self, terms: Terms | None = None, constant: float = 0) -> None:
        self._terms: dict[pulp.LpVariable, float] = {}
        self.constant = constant
        for variable, amount in terms or ():
            self.add(variable, amount)

    @staticmethod
    def of(parts: Iterable["Sum"]) -> "Sum":
        total = Sum()
        for part in parts:
            total.include(part)
        return total

    @property
    def least(self) -> float:
        """By its variables' ranges, which start at 0."""
        return self.constant + sum(amount * _most(variable) for variable, amount in self._terms.items() if amount < 0)

    @property
    def most(self) -> float:
        return self.constant + sum(amount * _most(variable) for variable, amount in self._terms.items() if amount > 0)

    @property
    def key(self) -> Hashable:
        """The same for equal sums."""
        return frozenset((variable.index, amount) for variable, amount in self.terms), self.constant

    @property
    def terms(self) -> Terms:
        return [(variable, amount) for variable, amount in self._terms.items() if amount]

    def add(self, variable: pulp.LpVariable | None, amount: float) -> None:
        """Without a variable, to the constant."""
        if variable is None:
            self.constant += amount
        else:
            self._terms[variable] = self._terms.get(variable, 0) + amount

    def include(self, other: "Sum") -> None:
        self.constant += other.constant
        for variable, amount in other.terms:
            self.add(variable, amount)

    def __add__(self, other: "Sum | float") -> "Sum":
        total = Sum(constant=self.constant)
        total._terms = self._terms.copy()
        if isinstance(other, Sum):
            total.include(other)
        else:
            total.constant += other
        return total

    def __mul__(self, factor: float) -> "Sum":
        product = Sum(constant=self.constant * factor)
        product._terms = {variable: amount * factor for variable, amount in self._terms.items()}
        return product

    def __neg__(self) -> "Sum":
        return self * -1

    def __sub__(self, other: "Sum | float") -> "Sum":
        return self + -other


def _most(variable: pulp.LpVariable) -> float:
    return math.inf if variable.upBound is None else float(variable.upBound)


class Linear:
    """`terms` holds each criterion, less the part that the sub-solve cannot change.

    Labels cost next to nothing until they are spelled out, which only a `namer` does.
    """

    def __init__(self, namer: Callable[[Label], str] | None = None) -> None:
        self.lp = pulp.LpProblem("unitplan", pulp.LpMinimize)
        self.variables: list[pulp.LpVariable] = []
        self.rows: list[pulp.LpConstraint] = []
        self.terms: dict[str, Terms] = {name: [] for name in CRITERIA}
        self.constants = dict.fromkeys(CRITERIA, 0.0)  # what `count` has been given beside the terms
        self._namer = namer

    def count(self, criterion: str, amount: Sum) -> None:
        self.terms[criterion] += amount.terms
        self.constants[criterion] += amount.constant

    def variable(self, label: Label, most: float | None = None, integer: bool = True) -> pulp.LpVariable:
        column = len(self.variables)
        name = f"{self._namer(label)}#{column}" if self._namer else f"v{column}"
        variable = self.lp.add_variable(name, 0, most, pulp.LpInteger if integer else pulp.LpContinuous)
        variable.index = column  # as in pulp.HiGHS
        self.variables.append(variable)
        return variable

    def row(self, label: Label, terms: Terms, sense: int, value: float) -> None:
        name = f"{self._namer(label)}#{len(self.rows)}" if self._namer else None
        self.rows.append(pulp.LpConstraint(pulp.LpAffineExpression(terms), sense, name, value))
        self.lp.addConstraint(self.rows[-1])
