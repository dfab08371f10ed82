"""Something going wrong with a plan, and the search's re-plan for it."""

import pandas as pd
import pytest

from support.solving import network_of, solve
from unitplan.tasks.check.replanned import judge_replan
from unitplan.tasks.common.situation import Situation
from unitplan.tasks.common.steps import STEP_COLUMNS
from unitplan.tasks.ingest.replan_settings import ReplanSettings
from unitplan.tasks.replan.departures import by_unit
from unitplan.tasks.replan.network import replanned


def mishap(random, db, steps, tick=1):
    """At some trip's time a unit fails, a train is late, or one is cancelled. `steps` have their empty runs' times."""
    times = {trip: span for trip, *span in db.sql("select trip_id, departure_s, arrival_s from trips").fetchall()}
    today = sorted({step.trip_id for step in steps if step.day == 1 and step.activity == "trip"})
    at_s, what = (
        times[random.choice(today)][0] + 60 * tick * random.choice([0, 1, 1]),
        random.choice(["failed", "late", "gone"]),
    )
    late = {random.choice(today): tick * random.choice([1, 2, 3, 40 // tick])} if what == "late" else {}
    to_come = [trip for trip in today if times[trip][0] >= at_s]
    gone = {random.choice(to_come)} if what == "gone" and to_come else set()
    failed = {random.choice(sorted({step.unit_id for step in steps}))} if what == "failed" else set()
    starts = dict(db.sql("select booking_id, starts_s from bookings").fetchall())
    moves = {}
    for unit, its in by_unit(steps).items():
        for rank, step in enumerate(each for each in its if each.day == 1 and each.activity != "service"):
            leaves_s = times[step.trip_id][0] if step.trip_id else starts.get(step.booking_id, step.departure_s)
            feeder = its[rank - 1].trip_id if rank else None
            in_s = times[feeder][1] + 60 * late.get(feeder, 0) if feeder else leaves_s
            moves.setdefault((leaves_s, step.trip_id or step.booking_id or f"{step.origin} {feeder}"), []).append(
                (unit, rank, in_s)
            )
    left = dict.fromkeys(by_unit(steps), 0)
    for (leaves_s, _), crew in sorted(moves.items()):
        if leaves_s < at_s and all(left[unit] == rank and in_s <= leaves_s for unit, rank, in_s in crew):
            left |= {unit: rank + 1 for unit, rank, _ in crew}
    return Situation(steps, at_s, left, late, frozenset((1, trip) for trip in gone), frozenset(failed))


def replan(db, situation, prices=None, **settings):
    """The search's result, once the SQL check has accepted it at that same price."""
    db.execute("update rules set when_short = 'cancel', is_timed = true, cyclic = false")
    prices = prices or ReplanSettings()
    result = solve(replanned(network_of(db), situation, prices), **{"max_iterations": 60} | settings)
    plan = pd.DataFrame([step.record() for step in result.steps], columns=STEP_COLUMNS)
    verdict = judge_replan(db, plan, situation, prices)
    assert verdict.valid, verdict.faults
    assert (result.cancelled, result.reassigned) == (verdict.cancelled, verdict.reassigned), verdict.reassigned
    assert result.price_bound <= result.price == pytest.approx(verdict.price, abs=0.011), (result.price, verdict.price)
    return result
