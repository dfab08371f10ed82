"""Scenarios that the shared generator builds around a valid plan. One worker has 30 s to match its fleet."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from random import Random

import pandas as pd

from support.enumerated import referee
from support.solving import load
from unitplan.tasks.common.errors import NoPlanError
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.slim.search import search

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


def planted(out, seed):
    (folder := out / "planted" / str(seed)).mkdir(parents=True, exist_ok=True)
    referee("planted").plant(seed, *drawn(seed), folder)
    return folder


def case(out, seed):
    folder = planted(out, seed)
    enough, found = judged_units(folder, folder / "best_plan.csv"), {"seed": seed, "trips": drawn(seed)[0]}
    try:
        result = search(load(folder)[1], SearchSettings(workers=1, time_limit=LIMIT_S, target_units=enough))
    except NoPlanError:
        return found | {"missed": True, "more": False, "seconds": LIMIT_S}
    plan = folder.with_suffix(".csv")
    pd.DataFrame([step.record() for step in result.steps]).convert_dtypes().to_csv(plan, index=False)
    return found | {"missed": False, "more": judged_units(folder, plan) > enough, "seconds": result.search_seconds}


def rows(out):
    """Two cases run at a time."""
    with ProcessPoolExecutor(2) as pool:
        cases = pd.DataFrame(pool.map(partial(case, out), range(CASES)))
    cases.to_csv(out / "planted.csv", index=False)
    for trips, runs in cases.groupby("trips"):
        seconds = (f"{each:.1f}" for each in (runs.seconds.median(), runs.seconds.max()))
        yield trips, len(runs), runs.missed.sum(), runs.more.sum(), *seconds
