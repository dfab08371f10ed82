"""A model of knock-on delay: each trip loses an exponential time, and passes on what its connections' slack leaves."""

from functools import lru_cache
from itertools import groupby
from typing import Any, NamedTuple

from unitplan.tasks.common.database import Database, run_sql

SAMPLES = 10_000
SEED = 1


class KnockOn(NamedTuple):
    """Mean minutes: of all late departures in the period, and passed on by each block of plan_links."""

    minutes: float
    by_block: dict[int, float]


def knock_on(db: Database) -> KnockOn:
    """Simulate the plan that is laid out. The same trains and connections always give the same figures."""
    return _simulated(tuple(run_sql(db, "checks/delays").fetchall()))


@lru_cache(maxsize=1)  # a run's check and its tables ask for the same plan
def _simulated(connections: tuple[tuple[Any, ...], ...]) -> KnockOn:
    import numpy as np

    draw = np.random.default_rng(SEED)
    leaves_late: dict[int, Any] = {}  # only trains that have been fed and have yet to feed, so that memory stays small
    total, by_block = 0.0, {}
    for (feeder, mean), onward in groupby(connections, key=lambda row: (row[1], row[3])):
        arrives_late = draw.standard_exponential(SAMPLES, dtype=np.float32) * mean
        if feeder in leaves_late:
            total += float(leaves_late[feeder].mean())
            arrives_late += leaves_late.pop(feeder)
        for block, _, train, _, slack in onward:
            passed_on = np.maximum(arrives_late - slack, 0)
            by_block[block] = float(passed_on.mean())
            leaves_late[train] = np.maximum(leaves_late[train], passed_on) if train in leaves_late else passed_on
    return KnockOn(total + sum(float(late.mean()) for late in leaves_late.values()), by_block)
