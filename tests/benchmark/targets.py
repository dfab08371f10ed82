"""What the guided method must reach on each shared scenario, with two workers."""

import csv
from typing import NamedTuple

from support.shared import SHARED

SCENARIOS = SHARED / "scenarios"


class Target(NamedTuple):
    time_limit: int
    seeds: int = 3
    proved: bool = False  # units equal to the reported bound
    within_s: float | None = None  # seconds to the fleet
    cost_share: float | None = None  # above the best known cost
    most_units: int | None = None  # in place of the best known score
    bound_share: float | None = None  # above the reported bound, in place of the best known score


TARGETS = {
    **dict.fromkeys(
        ("caltrain-112", "metronorth-223", "path-942", "schrijver", "schrijver-one-type"),
        Target(20, proved=True, cost_share=0.001),
    ),
    **dict.fromkeys(("njtransit-350", "septa-490", "metronorth-590"), Target(60, proved=True, within_s=15)),
    **dict.fromkeys(("caltrain-overnight", "caltrain-tight", "metra-overnight", "lirr-956"), Target(180)),
    "slovakia-1977": Target(600, seeds=1, most_units=372),
    "ter-6922": Target(1800, seeds=1, bound_share=0.01),
}


def best_known(name):
    """(units, empty runs, cost); None where no plan is known."""
    with (SCENARIOS / "best_known.csv").open() as file:
        [row] = [row for row in csv.DictReader(file) if row["scenario"] == name]
    return (int(row["units"]), int(row["empty_runs"]), float(row["cost"])) if row["units"] else None


def misses(name, run):
    """The parts of the target that a run's figures miss."""
    target, known = TARGETS[name], best_known(name)
    if target.bound_share:
        met = {"units": run["units"] <= run["units_bound"] * (1 + target.bound_share)}
    elif target.most_units:
        met = {"units": run["units"] <= target.most_units}
    else:
        met = {"score": (run["units"], run["empty_runs"]) <= known[:2]}
    met["proof"] = not target.proved or run["units"] == run["units_bound"]
    met["time to fleet"] = not target.within_s or run["seconds_to_fleet"] <= target.within_s
    met["cost"] = not target.cost_share or run["cost"] <= known[2] * (1 + target.cost_share)
    return [part for part, holds in met.items() if not holds]
