"""How often the guided search reaches the brute force's optimum on tiny cases. A false claim fails it."""

from concurrent.futures import ProcessPoolExecutor

from support.railway.cases import FAMILIES
from support.railway.examples import example
from support.railway.holding import scores_found

SEEDS = 40
HEADING = ("rule", "cases with a plan", "a valid plan found", "as good down to units", "the optimum")


def rows():
    with ProcessPoolExecutor(2) as pool:
        yield from pool.map(row, FAMILIES)


def row(family):
    cases = (example(family, seed) for seed in range(SEEDS))
    tried = [(scores_found(case, best, ["guided"])["guided"], best) for case, best in cases]
    found = [(score, best.score) for score, best in tried if score]
    with_plan = sum(best is not None for _, best in tried)
    return family, with_plan, len(found), sum(a[:3] == b[:3] for a, b in found), sum(a == b for a, b in found)
