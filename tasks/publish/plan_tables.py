"""The tables that describe a plan. Each is a file of sql/plan, whose first comment says what a row is."""

import pandas as pd

from unitplan.tasks.check.delays import knock_on
from unitplan.tasks.check.structure import lay_out
from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.ingest.given import load_records

TABLES = ("diagrams", "formations", "connections", "stands", "shunts", "nights", "services_done", "service_clocks")


def plan_tables(db: Database, plan: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The tables of a valid plan, by name, with every time worked out."""
    lay_out(db, plan)
    delays = [{"block": block, "knock_on_minutes": round(mean, 3)} for block, mean in knock_on(db).by_block.items()]
    load_records(db, "plan_delays", {"block": "bigint", "knock_on_minutes": "double"}, delays)
    return {name: _typed(run_sql(db, f"plan/{name}").df()) for name in TABLES}


def _typed(table: pd.DataFrame) -> pd.DataFrame:
    """A text column with no value comes back untyped, and would be written to Parquet as a column of nulls."""
    return table.astype({column: "str" for column, dtype in table.dtypes.items() if dtype.name == "object"})
