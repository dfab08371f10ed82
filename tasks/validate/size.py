"""Refuses too many arcs, formations or ways to couple them, by counting and before any is listed."""

from collections import Counter
from functools import cache
from itertools import product
from math import comb, factorial, isqrt
from operator import add

import duckdb

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.ingest.stage import Staged
from unitplan.tasks.limits import ARCS, CUTS_FOR_A_TRIP, FORMATIONS_FOR_A_TRIP, enforce

_SHORTEN = "Lower its max_units or max_cars, or allow it fewer types."
FEWER_ARCS = "Set a max_wait, list fewer empty runs, or plan parts of the network apart."
SAFE_TRIPS = isqrt(2 * ARCS.most)  # so many have no more pairs than that


def refuse_too_many_arcs(staged: Staged) -> None:
    """Raise InputError without waiting for the suites. What could not be read is left to them: it may be a max_wait."""
    db = staged.db
    if staged.faults or db.execute("select count(*) from draft_trips").fetchall()[0][0] <= SAFE_TRIPS:
        return
    columns = set().union(*(record for table in staged.tables.values() for record in table.records))
    if any(column.endswith("_unreadable") for column in columns):
        return
    try:
        for name in ("staging/checked/known", "staging/schema", "staging/accept", "network/reach"):
            run_sql(db, name, **staged.parameters)
    except duckdb.ConstraintException:  # a required cell is blank
        return
    [(arcs,)] = run_sql(db, "network/count_arcs").fetchall()
    enforce(ARCS, arcs, "The day", FEWER_ARCS)


def may_have_many_formations(staged: Staged) -> bool:
    """False where the types and max_units alone keep every trip within the limits on formations."""
    query = "select max(len(allowed_types)), least(greatest(max(max_units), 1), 100) from draft_trips"
    [(types, units)] = staged.db.execute(query).fetchall()
    formations = comb((types or 0) + units, units)
    return formations > FORMATIONS_FOR_A_TRIP.most or formations * factorial(units) > CUTS_FOR_A_TRIP.most


def list_formations(db: Database) -> None:
    """Make the table valid_formations, or raise InputError if a trip is past a limit."""
    numbered = "select trip_id, format('{} (id {})', train_number, trip_id) from trips where train_number != trip_id"
    labels = dict(db.execute(numbered).fetchall())
    for trip, count in run_sql(db, "network/count_formations", enough=FORMATIONS_FOR_A_TRIP.most).fetchall():
        enforce(FORMATIONS_FOR_A_TRIP, count, f"Trip {labels.get(trip, trip)}", _SHORTEN)
    run_sql(db, "network/formations")
    for trip, formations in run_sql(db, "network/formation_lists").fetchall():
        count = 0
        for names in formations:
            count += count_cuts(tuple(sorted(Counter(names).values())))
            enforce(CUTS_FOR_A_TRIP, count, f"Trip {labels.get(trip, trip)}", _SHORTEN)


@cache
def count_cuts(units: tuple[int, ...]) -> int:
    """The ways to cut into blocks a formation with so many units of each type, or a lesser count past the limit."""
    if not units:
        return 1
    one_fewer = tuple(sorted(filter(None, (units[0] - 1, *units[1:]))))
    if (count := count_cuts(one_fewer)) > CUTS_FOR_A_TRIP.most:
        return count
    ways = Counter({(0,) * len(units): 1})
    for block in product(*(range(each + 1) for each in units)):  # as change is counted, with blocks for coins
        if any(block):
            for part in product(*(range(each - taken + 1) for each, taken in zip(units, block, strict=True))):
                ways[tuple(map(add, part, block))] += ways[part]
    return ways[units]
