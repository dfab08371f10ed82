"""Judges and scores a plan in SQL. It shares no code with the model, so that each checks the other."""

from dataclasses import dataclass

from unitplan.tasks.check.reforming import reforming_warnings
from unitplan.tasks.check.structure import Steps, lay_out
from unitplan.tasks.common.database import Database, run_sql

RULES = ("formation", "connection", "stand", "coupling", "through_working", "fleet", "stabling")


@dataclass(frozen=True)
class Verdict:
    """What the check found. Empty runs and cost are None where the steps do not even make diagrams."""

    valid: bool
    faults: list[str]
    warnings: list[str]
    units: int
    empty_runs: int | None
    cost: float | None


def judge(db: Database, plan: Steps) -> Verdict:
    """Hold a PLAN table against the scenario in the database. Only a valid plan gets warnings."""
    lay_out(db, plan)
    [(units, empty_runs, cost)] = run_sql(db, "checks/score").fetchall()
    if faults := _messages(db, "steps"):
        return Verdict(False, faults, [], units, None, None)
    faults = _messages(db, *RULES)
    warnings = [] if faults else _messages(db, "standing_by_day", "late_for_morning") + reforming_warnings(db)
    return Verdict(not faults, faults, warnings, units, empty_runs, round(cost, 2))


def _messages(db: Database, *checks: str) -> list[str]:
    return [message for check in checks for (message,) in run_sql(db, f"checks/{check}").fetchall()]
