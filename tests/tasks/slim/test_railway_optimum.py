"""On tiny random scenarios with rules 7 to 12, the search finds what brute force does, and claims nothing false."""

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

QUICK, SLOW = (2,), [seed for seed in range(40) if seed != 2]  # seeds; a tenth have no valid plan


@pytest.mark.parametrize("seed", [*QUICK, *(pytest.param(seed, marks=pytest.mark.slow) for seed in SLOW)])
@pytest.mark.parametrize("family", FAMILIES)
def test_the_search_finds_the_optimum_or_proves_that_there_is_no_plan(family, seed):
    case, best = example(family, seed)
    scores = scores_found(case, best, None if seed < 6 else ["guided"])
    assert scores["guided"] == (best and best.score)
    assert all(bool(score) == bool(best) for score in scores.values())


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
