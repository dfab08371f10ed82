"""A real day, planned again after a small change."""

import random

import pytest

import unitplan
from support.shared import SHARED, needs_shared

pytestmark = [pytest.mark.slow, needs_shared]


def connections(run):
    return set(run.table("connections")[["from_trip", "to_trip"]].itertuples(index=False, name=None))


def test_cancelling_one_trip_in_a_hundred_keeps_nine_connections_in_ten(tmp_path, prefect_server):
    septa = SHARED / "scenarios" / "septa-490"
    before = unitplan.run(septa, out=tmp_path, workers=2, time_limit=10, start_from=septa / "best_plan.csv")
    cancelled = random.Random(0).sample(sorted(before.table("formations")["trip_id"]), 5)
    what_if = unitplan.Overrides(cancel=tuple(cancelled))
    after = unitplan.run(septa, out=tmp_path, workers=2, time_limit=30, start_from="latest", what_if=what_if)

    kept = connections(before) & connections(after)
    print(f"Kept {len(kept)} of {len(connections(before))}: {before}, then {after}")
    assert len(kept) >= 0.9 * len(connections(before))
    assert after.metrics["connections_kept"] == len(kept)
