"""Scenarios that the shared generator builds around a valid plan. One worker has 30 s to match its fleet."""

from random import Random

import pandas as pd

from support.enumerated import referee
from support.solving import load, solve
from unitplan.tasks.common.errors import NoPlanError

HEADING = ("trips", "cases", "no plan", "more units", "median, s", "longest, s")
RULES = ["fleet", "room", "order", "coupling", "stabling", "wait", "legal", "through", "empty", "yard"]
CASES, LIMIT_S = 200, 30


def drawn(seed):
    """Every other one has services."""
    random = Random(seed)
    trips, rules = (
        random.choice([10, 20, 40, 80]),
        [each for each in RULES if random.random() < random.choice([0.3, 0.8])],
    )
    if seed % 2:
        rules += ["services", "period", random.choice(["cyclic", "actual"])]
    elif random.random() < 0.4:
        rules += ["period", *random.choice([[], ["cyclic"], ["actual"]])]
    return trips, ",".join(rules) or "none"


def judged_units(folder, plan):
    faults, score = referee("railway").judge(referee("period").load(folder), referee("referee").read_plan(plan))
    assert not faults, faults
    return score["units"]


def case(out, seed):
    (folder := out / "planted" / str(seed)).mkdir(parents=True, exist_ok=True)
    trips, rules = drawn(seed)
    referee("planted").plant(seed, trips, rules, folder)
    enough = judged_units(folder, folder / "best_plan.csv")
    try:
        result = solve(load(folder)[1], time_limit=LIMIT_S, target_units=enough)
    except NoPlanError:
        return {"trips": trips, "missed": True, "more": False, "seconds": LIMIT_S}
    pd.DataFrame([step.record() for step in result.steps]).convert_dtypes().to_csv(
        plan := folder.with_suffix(".csv"), index=False
    )
    return {
        "trips": trips,
        "missed": False,
        "more": judged_units(folder, plan) > enough,
        "seconds": result.search_seconds,
    }


def rows(out):
    for trips, runs in pd.DataFrame(case(out, seed) for seed in range(CASES)).groupby("trips"):
        yield (
            trips,
            len(runs),
            runs.missed.sum(),
            runs.more.sum(),
            f"{runs.seconds.median():.1f}",
            f"{runs.seconds.max():.1f}",
        )
