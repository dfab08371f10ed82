"""The gate between the search and the results."""

import math
from collections.abc import Iterator

import pandas as pd

from unitplan.tasks.check.judge import Verdict, judge
from unitplan.tasks.common.database import Database
from unitplan.tasks.common.errors import UnitplanError
from unitplan.tasks.slim.engine.result import SearchResult


def verify(db: Database, plan: pd.DataFrame, result: SearchResult) -> list[str]:
    """The warnings of a plan that is `verified`."""
    return verified(db, plan, result).warnings


def verified(db: Database, plan: pd.DataFrame, result: SearchResult) -> Verdict:
    """The plan's verdict. Raises unless the SQL check finds it valid, with the score that the search gave it."""
    verdict = judge(db, plan, advice=True)
    disputes = _disputes if verdict.price is None else _price_disputes
    if faults := verdict.faults or list(disputes(verdict, result)):
        heading = "Internal fault: the search's plan failed the check, and is not published. Please report this."
        raise UnitplanError("\n  ".join([heading, *faults[:20]]))
    return verdict


def _disputes(verdict: Verdict, result: SearchResult) -> Iterator[str]:
    if verdict.cancelled != result.cancelled or not _same(verdict.crowding, result.crowding):
        yield (
            f"The search scored it {result.cancelled} cancelled and crowding {result.crowding}, "
            f"but the check {verdict.cancelled} and {verdict.crowding}."
        )
    if (verdict.units, verdict.empty_runs) != (result.units, result.empty_runs) or not _same(verdict.cost, result.cost):
        yield (
            f"The search scored it {result.units} units, {result.empty_runs} empty runs and cost {result.cost}, "
            f"but the check {verdict.units}, {verdict.empty_runs} and {verdict.cost}."
        )
    if (minutes := result.moved_minutes) not in (None, verdict.moved_minutes or 0):
        yield f"The search counted {minutes} moved minutes, but the check {verdict.moved_minutes}."
    # A bound holds only for plans that are as good as the result on all that ranks before it. This plan is one.
    too_little = result.crowding_bound > result.crowding and not _same(result.crowding_bound, result.crowding)
    if result.cancelled_bound > result.cancelled or too_little:
        yield f"It beats the bounds: {result.cancelled_bound} cancelled, crowding {result.crowding_bound}."
    if result.units_bound > result.units or result.empty_runs_bound > result.empty_runs:
        yield f"It beats the bounds: {result.units_bound} units, {result.empty_runs_bound} empty runs."


def _price_disputes(verdict: Verdict, result: SearchResult) -> Iterator[str]:
    """The search of a re-plan sees only what has not left, so it gives no other score."""
    price, bound = result.price, result.price_bound
    if verdict.cancelled != result.cancelled or (price is not None and not _same(verdict.price, price)):
        yield (
            f"The search scored it {result.cancelled} cancelled and price {price}, "
            f"but the check {verdict.cancelled} and {verdict.price}."
        )
    too_little = bound is not None and bound > (verdict.price or 0) and not _same(verdict.price, bound)
    if result.cancelled_bound > result.cancelled or too_little:
        yield f"It beats the bounds: {result.cancelled_bound} cancelled, price {bound}."


def _same(one: float | None, other: float) -> bool:
    return math.isclose(one or 0, other, rel_tol=1e-9, abs_tol=0.011)  # either may round
