"""Lays a plan out in temporary tables, for the check and for all that describes a plan."""

import pandas as pd

from unitplan.tasks.database import Database, run_sql

PLAN_COLUMNS = ["unit_id", "unit_type", "sequence", "activity", "trip_id", "origin", "destination"]


def lay_out(db: Database, plan: pd.DataFrame) -> None:
    """Make the plan_* tables of sql/checks/structure.sql and times.sql, replacing those of any earlier plan."""
    db.register("given_plan", plan[PLAN_COLUMNS].assign(line=range(len(plan))))
    try:
        for name in ("wording", "structure", "times"):
            run_sql(db, f"checks/{name}")
    finally:
        db.unregister("given_plan")
