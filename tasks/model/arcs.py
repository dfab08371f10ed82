"""Generates the network's tables in SQL: arcs, sign-on and sign-off arcs, valid formations."""

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.limits import ARCS, CUTS_FOR_A_TRIP, FORMATIONS_FOR_A_TRIP, enforce
from unitplan.tasks.model.blocks import cuts

_SHORTEN = "Lower its max_units or max_cars, or allow it fewer types."


def build_arcs(db: Database) -> int:
    """Make the tables arcs, day_arcs and valid_formations. Returns the number of connection arcs (rule 2)."""
    for trip, count in run_sql(db, "network/count_formations", enough=FORMATIONS_FOR_A_TRIP.most).fetchall():
        enforce(FORMATIONS_FOR_A_TRIP, count, f"Trip {trip}", _SHORTEN)
    run_sql(db, "network/formations")
    _limit_cuts(db)
    run_sql(db, "network/reach")
    [(arcs,)] = run_sql(db, "network/count_arcs", enough=ARCS.most + 1).fetchall()
    enforce(ARCS, arcs, "The day", "Set a max_wait, list fewer empty runs, or plan parts of the network apart.")
    run_sql(db, "network/arcs")
    return int(arcs)


def _limit_cuts(db: Database) -> None:
    """Shortest formations first, so that the count stops long before it is costly."""
    for trip, formations in run_sql(db, "network/formation_lists").fetchall():
        count = 0
        for names in formations:
            count += len(cuts(tuple(names.index(name) for name in names)))
            enforce(CUTS_FOR_A_TRIP, count, f"Trip {trip}", _SHORTEN)
