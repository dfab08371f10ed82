"""The check of a re-plan. Its situation is staged beside the scenario, where every later layout heeds it."""

from collections import Counter
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from unitplan.tasks.check.exported_run import exported_run
from unitplan.tasks.check.judge import Verdict, judge
from unitplan.tasks.check.structure import Steps
from unitplan.tasks.common.damage import stored_tables
from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.common.runs import open_run
from unitplan.tasks.common.situation import Situation
from unitplan.tasks.common.steps import STEP_COLUMNS, Step
from unitplan.tasks.ingest.given import load_records
from unitplan.tasks.ingest.replan_settings import ReplanSettings

TABLES = ("situation", "situation_trips", "situation_steps")  # of sql/checks/situation.sql


def judge_replan(db: Database, plan: Steps, situation: Situation, prices: ReplanSettings) -> Verdict:
    """The verdict, with the price and its parts. The situation stays staged, and is published with the plan."""
    stage_situation(db, situation, prices)
    return judge(db, plan)


def stage_situation(db: Database, situation: Situation, prices: ReplanSettings) -> None:
    """From now on every plan in this database is a re-plan, until another situation takes this one's place."""
    now = asdict(prices) | {
        "at_s": situation.at_s,
        **{name: sorted(getattr(situation, name)) for name in ("failed", "locked_days", "locked_units")},
    }
    late = {(1, trip): minutes for trip, minutes in situation.late_minutes.items()}
    trips = [
        {"day": key[0], "trip_id": key[1], "late_minutes": late.get(key, 0), "cancelled": key in situation.cancelled}
        for key in sorted(late.keys() | situation.cancelled)
    ]
    steps, count = [], Counter[str]()
    for step in sorted(situation.steps, key=lambda step: (step.unit_id, step.day, step.sequence)):
        count[step.unit_id] += 1
        place = count[step.unit_id]
        steps.append(step.record() | {"step": place, "has_left": place <= situation.left.get(step.unit_id, 0)})
    run_sql(db, "checks/situation")
    for name, records in zip(TABLES, ([now], trips, steps), strict=True):
        types: dict[str, object] = {column: kind for column, kind, *_ in db.execute(f"describe {name}").fetchall()}
        load_records(db, name, types, records)
    db.execute("update rules set when_short = 'cancel', is_timed = true")


def staged_situation(db: Database) -> tuple[Situation, ReplanSettings] | None:
    """What `stage_situation` was given. In a run's own database, that which the run was re-planned for."""
    run_sql(db, "checks/situation")
    found, trips, steps = (_records(db, name) for name in TABLES)
    if not found:
        return None
    [now] = found
    situation = Situation(
        [Step(**{name: step[name] for name in STEP_COLUMNS}) for step in steps],
        now["at_s"],
        dict(Counter(step["unit_id"] for step in steps if step["has_left"])),
        {trip["trip_id"]: trip["late_minutes"] for trip in trips if trip["late_minutes"]},
        frozenset((trip["day"], trip["trip_id"]) for trip in trips if trip["cancelled"]),
        *(frozenset(now[name]) for name in ("failed", "locked_days", "locked_units")),
    )
    return situation, ReplanSettings(**{field.name: now[field.name] for field in fields(ReplanSettings)})


def stored_situation(run_dir: Path) -> tuple[Situation, ReplanSettings] | None:
    """None unless this is the folder of a re-planned run."""
    if "inputs/situation" not in stored_tables(run_dir):
        return None
    with open_run(run_dir) as db:
        return staged_situation(db)


def restage_situation(db: Database, plan: Path) -> None:
    """If the plan is a re-planned run, or an export of one, have it judged in that run's situation."""
    if stored := stored_situation(exported_run(plan) or plan.expanduser()):
        stage_situation(db, *stored)


def _records(db: Database, table: str) -> list[dict[str, Any]]:
    rows = db.table(table)
    return [dict(zip(rows.columns, row, strict=True)) for row in rows.fetchall()]
