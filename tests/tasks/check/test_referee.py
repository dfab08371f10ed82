"""The check against the referee, which was written apart from it."""

import csv
import json
import random
import subprocess
import sys

import pandas as pd
import pytest

from support.shared import SHARED, needs_shared, whole_service
from unitplan.tasks.check.judge import judge
from unitplan.tasks.ingest.plan import read_plan, read_steps
from unitplan.tasks.scenario import load_scenario

pytestmark = needs_shared
SCENARIOS = SHARED / "scenarios"
QUICK = ("caltrain-tight", "metra-overnight", "schrijver")


def referees_score(scenario, plan):
    """None where it finds a fault."""
    command = [sys.executable, "-B", "-S", SHARED / "referee" / "railway.py", scenario, plan]
    done = subprocess.run(command, capture_output=True, text=True)
    assert not done.stderr
    return None if done.returncode else whole_service(json.loads(done.stdout))


def our_score(db, plan):
    verdict = judge(db, read_steps(plan))
    score = {"units": verdict.units, "empty_runs": verdict.empty_runs, "cost": pytest.approx(verdict.cost, abs=0.011)}
    return score if verdict.valid else None


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(plan.parent.name, marks=() if plan.parent.name in QUICK else pytest.mark.slow)
        for plan in sorted(SCENARIOS.glob("*/best_plan.csv"))
    ],
)
def test_the_best_known_plans_score_the_same(name):
    plan = SCENARIOS / name / "best_plan.csv"
    score = referees_score(plan.parent, plan)
    assert score is not None
    assert our_score(load_scenario(plan.parent, quick=True).db, plan) == score


def mutated(plan, types, draw):
    """The plan after one edit of the kind that a planner makes."""
    days = {unit: steps.to_dict("records") for unit, steps in plan.groupby("unit_id")}
    kinds = {unit: steps[0]["unit_type"] for unit, steps in days.items()}
    unit = draw.choice(list(days))
    day, cut = days[unit], draw.randrange(len(days[unit]))
    edit = draw.choice(["swap", "swap", "swap", "split", "retype", "double", "drop"])
    if edit == "swap":  # with another unit that leaves the same place on much the same step of its day
        places = [
            (other, i)
            for other, steps in days.items()
            for i, step in enumerate(steps)
            if other != unit and step["origin"] == day[cut]["origin"] and abs(i - cut) <= 1
        ]
        other, i = draw.choice(places or [(unit, cut)])
        days[unit], days[other] = day[:cut] + days[other][i:], days[other][:i] + day[cut:]
    elif edit == "split":
        days[unit], days["new"], kinds["new"] = day[:cut], day[cut:], kinds[unit]
    elif edit == "retype":
        kinds[unit] = draw.choice(types)
    elif edit == "double":
        days["new"], kinds["new"] = day[cut:], kinds[unit]
    else:
        del day[cut]
    return pd.DataFrame(
        step | {"unit_id": name, "unit_type": kinds[name], "sequence": sequence}
        for name, steps in days.items()
        for sequence, step in enumerate(steps, 1)
    )


@pytest.mark.parametrize(
    ("name", "edits"),
    [
        ("caltrain-112", 20),
        *(pytest.param(name, 40, marks=pytest.mark.slow) for name in ("caltrain-tight", "njtransit-350")),
    ],
)
def test_edited_plans_get_the_same_verdict_and_score(name, edits, tmp_path):
    folder, file = SCENARIOS / name, tmp_path / "plan.csv"
    db, plan = load_scenario(folder, quick=True).db, read_plan(folder / "best_plan.csv")
    types = [row["unit_type"] for row in csv.DictReader((folder / "unit_types.csv").read_text().splitlines())]
    outcomes = set()
    for seed in range(edits):
        mutated(plan, types, random.Random(seed)).to_csv(file, index=False)
        score = referees_score(folder, file)
        assert our_score(db, file) == score, seed
        outcomes.add(score is None)
    assert outcomes == {True, False}
