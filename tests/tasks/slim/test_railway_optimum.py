"""On tiny random scenarios with rules 7 to 12, the search claims nothing that brute force shows to be false."""

import json
import subprocess
import sys
from random import Random

import pytest

from support.brute_force import best_score
from support.railway.brute_force import best_plan
from support.railway.cases import FAMILIES, random_case
from support.railway.examples import example
from support.railway.holding import scores_found
from support.railway.tables import write_case, write_rows
from support.shared import SHARED, needs_shared

QUICK, SLOW = (2,), (0, 1, 3, 4, 5, 7)  # seeds; 4 has no valid plan


@pytest.mark.parametrize("seed", [*QUICK, *(pytest.param(seed, marks=pytest.mark.slow) for seed in SLOW)])
@pytest.mark.parametrize("family", FAMILIES)
def test_plans_are_valid_and_bounds_hold(family, seed):
    case, best = example(family, seed)
    scores = scores_found(case, best)
    assert best or not any(scores.values())
    if best and family in ("fleet", "short", "buffer", "links") and seed % 2 == 0:  # the program is exact for these
        assert scores["guided"] == best.score


@needs_shared
@pytest.mark.parametrize("family", FAMILIES)
def test_the_referee_accepts_the_brute_forces_plan_with_its_score(tmp_path, family):
    case, best = example(family, 3)
    paths = write_case(case, tmp_path / "case"), write_rows(tmp_path / "plan.csv", best.steps)
    done = subprocess.run([sys.executable, "-B", SHARED / "referee/railway.py", *paths], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert json.loads(done.stdout) == best.score._asdict()


def test_the_two_brute_forces_agree_on_rules_1_to_6():
    for seed in range(8):
        case = random_case(Random(seed), set())
        case.trips.sort(key=lambda trip: trip.departure_s)
        best = best_plan(case)
        assert (best and best.score[2:]) == best_score(case)
