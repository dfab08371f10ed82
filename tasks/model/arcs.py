"""Generates the network's tables in SQL: arcs, sign-on and sign-off arcs, valid formations."""

from unitplan.tasks.database import Database, run_sql
from unitplan.tasks.limits import ARCS, enforce


def build_arcs(db: Database) -> int:
    """Make the tables arcs, day_arcs and valid_formations. Returns the number of connection arcs (rule 2)."""
    run_sql(db, "network/reach")
    [(count,)] = run_sql(db, "network/count_arcs", enough=ARCS.most + 1).fetchall()
    enforce(ARCS, count, "The day", "Set a max_wait, list fewer empty runs, or plan parts of the network apart.")
    run_sql(db, "network/arcs")
    run_sql(db, "network/formations")
    return int(count)
