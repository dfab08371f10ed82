"""Judges and scores a plan in SQL. It shares no code with the model, so that each checks the other."""

from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from unitplan.tasks.check.delays import knock_on
from unitplan.tasks.check.faults import faults_of, told
from unitplan.tasks.check.mending import days_at_fault, mending_command
from unitplan.tasks.check.reforming import reforming_warnings
from unitplan.tasks.check.structure import Steps, lay_out
from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.common.formats import OPTIONAL_FIGURES
from unitplan.tasks.ingest.plan import PlanRows, read_rows
from unitplan.tasks.scenario import Scenario

# Each is a file of sql/checks. It is skipped where in_force.sql says that the scenario leaves it off.
# Those that an edit breaks where it is made come before those that it breaks further off.
RULES = (
    *("replan", "shifts", "connection", "stand", "closures", "formation", "through_working", "fixed_links", "coupling"),
    *("actual_fleet", "fleet", "order", "period", "stabling", "room", "services", "bookings"),
)
_READERS = {
    "nights": {"stabling", "room", "period", "actual_fleet", "services", "bookings", "replan", "standing_by_day"},
    "shunts": {"order"},
    "clocks": {"services", "bookings"},
}

_SET_ROOM = " To have plans fit by day, set its capacity_cars."
_SET_CYCLIC = " To plan how each unit goes on the next day, set cyclic = true under [period]."


@dataclass(frozen=True)
class Verdict:
    """What the check found. Of the score there are only the units where the steps do not even make diagrams."""

    valid: bool
    faults: list[str]
    warnings: list[str]
    units: int
    empty_runs: int | None
    cost: float | None
    days: int = 1
    cancelled: int | None = None
    crowding: float | None = None  # missing seats times minutes
    knock_on_minutes: float | None = None  # a model's figure, and only for a valid plan
    follows: list[int | None] = field(default_factory=list)  # for each fault, the index of its likely cause
    moved_trips: int | None = None  # these two only where trips may move
    moved_minutes: int | None = None
    price: float | None = None  # the rest only of a re-plan
    late_minutes: int | None = None
    changes: int | None = None
    new_empty_runs: int | None = None
    out_of_place: int | None = None
    reassigned: int | None = None
    days_at_fault: list[int] = field(default_factory=list)
    mend: str | None = None  # the command that keeps an edit and plans the later days again, if only those are at fault

    def figures(self) -> dict[str, int | float]:
        """Those that only some scenarios have, where this one has them."""
        return {name: value for name in OPTIONAL_FIGURES if (value := getattr(self, name, None)) is not None}

    def as_json(self) -> dict[str, Any]:
        """Every field, less the figures that this scenario has not."""
        left_out = {*OPTIONAL_FIGURES, "days_at_fault", *(() if self.mend else ("mend",))}
        return {name: value for name, value in asdict(self).items() if name not in left_out} | self.figures()


def judge(db: Database, plan: Steps, *, advice: bool = False, source: PlanRows | None = None) -> Verdict:
    """Hold a PLAN table against the scenario in the database.

    Only a valid plan gets warnings. With `advice`, one that stands in for a rule names the setting that turns it on.
    With the `source` that the plan was read from, each fault gives its rows there.
    """
    run_sql(db, "checks/situation")
    switches = run_sql(db, "checks/in_force")
    off = {column[0] for column, is_on in zip(switches.description, switches.fetchall()[0], strict=True) if not is_on}
    lay_out(db, plan, without=[layout for layout, readers in _READERS.items() if readers <= off])
    if not db.execute("from plan_steps where shift_minutes <> 0 limit 1").fetchall():
        off |= {"shifts", "paths"}
    [(units, empty_runs, cost, days, cancelled, crowding)] = run_sql(db, "checks/score").fetchall()
    if faults := faults_of(db, "steps"):
        messages, follows = told(db, faults, source)
        return Verdict(
            False, messages, [], units, None, None, days, follows=follows, days_at_fault=days_at_fault(faults)
        )
    score = (units, empty_runs, round(cost, 2), days, cancelled, round(crowding, 2))
    further = further_figures(db)
    if faults := [fault for rule in RULES if rule not in off for fault in faults_of(db, rule)]:
        messages, follows = told(db, faults, source)
        return Verdict(False, messages, [], *score, follows=follows, days_at_fault=days_at_fault(faults), **further)
    return Verdict(True, [], _warnings(db, off, advice), *score, round(knock_on(db).minutes, 1), **further)


def further_figures(db: Database) -> dict[str, Any]:
    """Those of OPTIONAL_FIGURES that the plan which is laid out has."""
    figures: dict[str, Any] = {}
    for name in ("moved", "price") if is_replan(db) else ("moved",):
        result = run_sql(db, f"checks/{name}")
        for row in result.fetchall():
            figures |= zip((column[0] for column in result.description), row, strict=True)
    return figures


def is_replan(db: Database) -> bool:
    """Whether the plan that is laid out has a situation."""
    return db.execute("select getvariable('is_replan')").fetchall() == [(True,)]


def read_for(scenario: Scenario, path: Path, strict: bool = False) -> PlanRows:
    """A plan's steps as this scenario reads them, with ids in the place of trains' numbers and stations' names."""
    [(is_timed,)] = scenario.db.execute("select is_timed from rules").fetchall()
    return read_rows(path, times=is_timed, db=scenario.db, strict=strict)


def judge_file(scenario: Scenario, path: Path, rows: PlanRows | None = None) -> Verdict:
    """The verdict on a plan's file or a run's folder, with advice and the scenario's warnings."""
    rows = rows or read_for(scenario, path)
    verdict = judge(scenario.db, rows.steps, advice=True, source=rows)
    at_fault = verdict.days_at_fault
    if verdict.cost is None and at_fault[0] > 1:  # the rules have not yet been tried on the days that would be locked
        before = judge(scenario.db, [step for step in rows.steps if step.get("day", 1) < at_fault[0]])
        at_fault = sorted({*at_fault, *(day for day in before.days_at_fault if day < at_fault[0])})
    mend = mending_command(scenario.folder, scenario.date, path, rows.steps, at_fault)
    return replace(verdict, warnings=scenario.warnings + verdict.warnings, mend=mend)


def _warnings(db: Database, off: set[str], advice: bool) -> list[str]:
    overnight = _messages(db, off, "late_for_morning") + ([] if "night_blocks" in off else reforming_warnings(db))
    return [
        *_messages(db, off, "clock_changes", "paths"),
        *(warning + _SET_ROOM * advice for warning in _messages(db, off, "standing_by_day")),
        *(warning + _SET_CYCLIC * advice for warning in overnight),
        *_messages(db, off, "next_units"),
    ]


def _messages(db: Database, off: set[str], *checks: str) -> list[str]:
    return [message for check in checks if check not in off for (message,) in run_sql(db, f"checks/{check}").fetchall()]
