"""Generates the network's tables in SQL: arcs, sign-on and sign-off arcs, valid formations."""

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.limits import ARCS, enforce
from unitplan.tasks.validate.size import list_formations


def build_arcs(db: Database) -> int:
    """Make the tables arcs, day_arcs and valid_formations. Returns the number of connection arcs (rule 2)."""
    list_formations(db)
    run_sql(db, "network/reach")
    [(arcs,)] = run_sql(db, "network/count_arcs", enough=ARCS.most + 1).fetchall()
    enforce(ARCS, arcs, "The day", "Set a max_wait, list fewer empty runs, or plan parts of the network apart.")
    run_sql(db, "network/arcs")
    return int(arcs)
