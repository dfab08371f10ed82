"""The tables that describe a plan: its diagrams, its formations and its connections."""

import pandas as pd

from unitplan.tasks.check.structure import lay_out
from unitplan.tasks.common.database import Database, run_sql


def plan_tables(db: Database, plan: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The three tables of a valid plan, by name, with every time worked out from the timetable."""
    lay_out(db, plan)
    return {name: _typed(run_sql(db, f"plan/{name}").df()) for name in ("diagrams", "formations", "connections")}


def _typed(table: pd.DataFrame) -> pd.DataFrame:
    """A text column with no value comes back untyped, and would be written to Parquet as a column of nulls."""
    return table.astype({column: "str" for column, dtype in table.dtypes.items() if dtype.name == "object"})
