"""The gate between the search and the results."""

import math

import pandas as pd

from unitplan.tasks.check.judge import judge
from unitplan.tasks.common.database import Database
from unitplan.tasks.common.errors import UnitplanError
from unitplan.tasks.slim.result import SearchResult


def verify(db: Database, plan: pd.DataFrame, result: SearchResult) -> list[str]:
    """The plan's warnings. Raises unless the SQL check finds it valid, with the score that the search gave it."""
    verdict = judge(db, plan)
    faults = list(verdict.faults)
    if verdict.valid:
        same_cost = math.isclose(verdict.cost or 0, result.cost, rel_tol=1e-9, abs_tol=0.011)  # either may round
        if (verdict.units, verdict.empty_runs) != (result.units, result.empty_runs) or not same_cost:
            faults.append(
                f"The search scored it {result.units} units, {result.empty_runs} empty runs and cost {result.cost}, "
                f"but the check {verdict.units}, {verdict.empty_runs} and {verdict.cost}."
            )
        if result.units_bound > result.units or result.empty_runs_bound > result.empty_runs:
            faults.append(f"It beats the bounds: {result.units_bound} units, {result.empty_runs_bound} empty runs.")
    if faults:
        heading = "Internal fault: the search's plan failed the check, and is not published. Please report this."
        raise UnitplanError("\n  ".join([heading, *faults[:20]]))
    return verdict.warnings
