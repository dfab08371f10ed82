"""Lays a plan out in temporary tables, for the check and for all that describes a plan."""

from collections.abc import Collection
from typing import TYPE_CHECKING, Any, TypeAlias

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.common.steps import STEP_COLUMNS
from unitplan.tasks.ingest.given import load_records

if TYPE_CHECKING:
    import pandas as pd

PLAN_COLUMNS = ["unit_id", "unit_type", "sequence", "activity", "trip_id", "origin", "destination"]
_WHOLE = ("sequence", "day", "position", "departure_s", "shift_minutes", "line")
_LAYOUTS = ("situation", "wording", "given", "timetable", "structure", "times", "nights", "shunts", "clocks")

# Plain records spare `check` the import of pandas, which takes a third of its time.
Steps: TypeAlias = "pd.DataFrame | list[dict[str, Any]]"


def lay_out(db: Database, plan: Steps, *, without: Collection[str] = ()) -> None:
    """Make the plan_* tables, replacing those of any earlier plan. `without` names layouts to leave out."""
    if isinstance(plan, list):
        types: dict[str, object] = dict.fromkeys(STEP_COLUMNS, "varchar")
        types |= dict.fromkeys(_WHOLE, "bigint")
        load_records(db, "given_steps", types, [step | {"line": line} for line, step in enumerate(plan)])
        db.register("given_plan", db.table("given_steps"))
    else:
        absent = dict.fromkeys(name for name in STEP_COLUMNS if name not in plan and name not in PLAN_COLUMNS)
        db.register("given_plan", plan.assign(**absent)[list(STEP_COLUMNS)].assign(line=range(len(plan))))
    try:
        for name in _LAYOUTS:
            if name not in without:
                run_sql(db, f"checks/{name}")
    finally:
        db.unregister("given_plan")
