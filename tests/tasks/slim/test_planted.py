"""The search finds a plan wherever one is known to exist, with no more units than that one."""

from random import Random

import pytest

from support.planted import RULES, planted
from support.solving import checked_score, load, solve


@pytest.mark.parametrize("seed", [*range(3), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 14))])
def test_a_planted_plan_is_found(tmp_path, seed):
    random = Random(seed)
    rules = [rule for rule in RULES if random.random() < 0.6]
    folder, units = planted(tmp_path, seed, 10 if seed < 3 else random.choice([16, 30]), rules)
    db, network = load(folder)
    assert checked_score(db, solve(network, target_units=units))[0] <= units
