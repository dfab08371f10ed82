"""Lays a plan out in temporary tables, for the check and for all that describes a plan."""

from typing import TYPE_CHECKING, Any, TypeAlias

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.ingest.given import load_records

if TYPE_CHECKING:
    import pandas as pd

PLAN_COLUMNS = ["unit_id", "unit_type", "sequence", "activity", "trip_id", "origin", "destination"]

# Plain records spare `check` the import of pandas, which takes a third of its time.
Steps: TypeAlias = "pd.DataFrame | list[dict[str, Any]]"


def lay_out(db: Database, plan: Steps) -> None:
    """Make the plan_* tables of sql/checks/structure.sql and times.sql, replacing those of any earlier plan."""
    if isinstance(plan, list):
        types: dict[str, object] = dict.fromkeys(PLAN_COLUMNS, "varchar")
        types |= {"sequence": "bigint", "line": "bigint"}
        load_records(db, "given_steps", types, [step | {"line": line} for line, step in enumerate(plan)])
        db.register("given_plan", db.table("given_steps"))
    else:
        db.register("given_plan", plan[PLAN_COLUMNS].assign(line=range(len(plan))))
    try:
        for name in ("wording", "structure", "times"):
            run_sql(db, f"checks/{name}")
    finally:
        db.unregister("given_plan")
