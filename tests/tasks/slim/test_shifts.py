"""Rule 13 and closures, against brute force on tiny cases."""

from contextlib import suppress
from copy import deepcopy
from itertools import product
from random import Random

import pytest

from support.railway.brute_force import TooHardError, best_plan
from support.railway.cases import add_closure, random_case
from support.railway.holding import scores_found
from support.railway.tables import staged
from support.solving import checked_score, network_of, solve
from support.tiny_day import tiny_day
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.model.instance.shifts import every_shift
from unitplan.tasks.model.solution.criteria import Score
from unitplan.tasks.slim.engine.job import run_job
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.jobs.fifo import fifo
from unitplan.tasks.slim.jobs.proof import Proof

SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 8))]
MIXES = [set(), {"room"}, {"period"}, {"order"}, {"fleet"}, {"buffer"}, {"links"}, {"services"}]


def best_with_shifts(case):
    """(units, minutes, empty runs, cost), over every choice of shifts."""
    found = []
    for minutes in product(*(range(-trip.max_earlier, trip.max_later + 1) for trip in case.trips)):
        moved, shift = deepcopy(case), dict(zip((trip.trip_id for trip in case.trips), minutes, strict=True))
        for trip in moved.trips:
            trip.departure_s += 60 * shift[trip.trip_id]
            trip.arrival_s += 60 * shift[trip.trip_id]
        is_alike = all(shift[trip.trip_id] == shift[name] for trip in case.trips for name in trip.next_trips)
        if is_alike and (best := best_plan(moved, steps=1500)):
            found.append((best.score.units, sum(map(abs, minutes)), best.score.empty_runs, best.score.cost))
    return min(found, default=None)


def case_that_gains_by_shifts(seed):
    """Some trips are a minute or two off their ticks, and two may move."""
    random = Random(seed)
    while True:
        case = random_case(random, MIXES[seed % len(MIXES)])
        movable = random.sample(case.trips, min(2, len(case.trips)))
        for trip in case.trips:
            off_s = 60 * random.choice([0, 1, 2]) * (not trip.next_trips)
            trip.arrival_s += off_s
            trip.max_earlier, trip.max_later = random.choice([(1, 1), (2, 0), (1, 2)]) if trip in movable else (0, 0)
        with suppress(TooHardError):
            if (best := best_with_shifts(case)) and best[1]:
                return case, best


@pytest.mark.parametrize("seed", SEEDS)
def test_the_search_finds_the_best_shifts_and_its_bounds_hold_for_all(seed):
    case, best = case_that_gains_by_shifts(seed)
    network = network_of(db := staged(case))
    result = solve(network, max_iterations=150)
    units, empty_runs, cost = checked_score(db, result)
    assert (units, result.moved_minutes, empty_runs, cost) == best
    assert (result.units_bound, result.moved_minutes_bound) <= best[:2]
    poor = Ranked(Score(1, 99, 99, 0, 0), fifo(network))
    for copies in (1, 2):
        assert run_job(network, Proof("", 0, "units", poor, most_copies=copies), 60).bounds[0].value <= best[0]


@pytest.mark.parametrize(("earlier", "later", "copies"), list(product((0, 3, 10), (1, 10), (1, 2, 3, 4, 8, 99))))
def test_the_spans_on_offer_cover_every_shift_once(earlier, later, copies):
    network = network_of(tiny_day(f"update trips set max_earlier = {earlier}, max_later = {later}"))
    spans = every_shift(network, copies)[0]
    assert sorted(n for least, most in spans for n in range(least, most + 1)) == list(range(-earlier, later + 1))
    assert len(spans) <= copies


def test_under_a_cap_on_the_fleet_trips_move_no_further_than_it_takes():
    late = "update locations set min_turnaround_s = 720; update trips set max_earlier = 3, max_later = 3"
    results = [solve(network_of(tiny_day(f"{late}; update rules set most_units = {cap}"))) for cap in ("null", 2)]
    assert [(each.units, each.moved_minutes) for each in results] == [(1, 2), (2, 0)]
    assert (results[1].units_bound, results[1].proved) in ((0, ()), (1, ()))


def test_only_the_guided_method_moves_trips():
    with pytest.raises(InputError, match="moves no trips"):
        solve(network_of(tiny_day("update trips set max_later = 1")), method="exact")


@pytest.mark.parametrize("seed", SEEDS)
def test_no_empty_run_crosses_a_closure_and_the_best_plan_is_found(seed):
    random = Random(seed)
    while True:
        case = random_case(random, MIXES[seed % len(MIXES)])
        with suppress(TooHardError):
            before = best_plan(case, steps=1500)
            add_closure(random, case)
            if before and (best := best_plan(case, steps=1500)) and best.steps != before.steps:
                break
    assert scores_found(case, best, ["guided"])["guided"] == best.score
