"""The whole method: its starts, its stops, its bound, and that it repeats."""

import logging
from itertools import pairwise

import pandas as pd
import pytest

from support.shared import needs_shared, referee
from support.small_day import small_day
from support.solving import Inline, checked_score, load, solve
from unitplan.tasks.common.errors import InputError, NoPlanError
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.common.steps import Step
from unitplan.tasks.slim.engine.hooks import SearchHooks
from unitplan.tasks.slim.engine.job import Outcome
from unitplan.tasks.slim.paper.divide import split
from unitplan.tasks.slim.search import search

STARTS = ["fifo", "dc-time", "dc-demand", "dc-multilevel", "lp"]
ALONE = [{"start": start, "max_iterations": int(start != "fifo")} for start in STARTS]
ROUNDS = [
    {"pattern": pattern, "arc_order": order, "max_iterations": 4}
    for pattern, order in [("L", "random"), ("L", "slack"), ("T", "random"), ("T", "slack"), ("P", "random")]
]


def paper(network, hooks=None, **settings):
    return solve(network, hooks, method="paper", **settings)


def names(result):
    return [row.heuristic for row in result.iterations]


@pytest.fixture
def log(caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("unitplan"), "propagate", True)
    caplog.set_level(logging.INFO, "unitplan")
    return caplog


@needs_shared
@pytest.mark.parametrize("settings", ALONE + ROUNDS, ids=str)
def test_the_referee_accepts_every_start_and_heuristic(small, tmp_path, settings):
    result = paper(small[1], **settings)
    pd.DataFrame(result.steps, columns=Step._fields).to_csv(tmp_path / "plan.csv", index=False)
    verdict = referee(small_day(tmp_path / "day"), tmp_path / "plan.csv")
    assert (verdict["units"], verdict["empty_runs"], verdict["cost"]) == checked_score(small[0], result)


@pytest.mark.parametrize("extraction", ["elite", "uniform", "biased"])
def test_it_converges_on_the_exact_fleet_and_bounds_it(small, extraction):
    db, network = small
    result = paper(network, extraction=extraction, list_size=6)
    assert paper(network, max_iterations=0).units > checked_score(db, result)[0]
    assert result.units == result.units_bound == solve(network, method="exact").units == 5
    assert result.stop_reason == "converged"


@pytest.mark.parametrize("start", STARTS)
def test_a_start_that_breaks_the_fleet_limit_is_repaired(tmp_path, start, log):
    db, network = load(small_day(tmp_path, available=5))
    assert checked_score(db, paper(network, start=start, target_units=5))[0] == 5
    assert start != "fifo" or "The fifo start breaks the fleet limit" in log.text


def test_rounds_too_small_to_repair_a_start_fall_back(tmp_path, log):
    db, network = load(small_day(tmp_path, available=5))
    assert checked_score(db, paper(network, mu=0.001, pattern="T", target_units=5))[0] == 5
    assert "Falling back to the lp start" in log.text


def test_a_fleet_that_is_too_small_is_explained(tmp_path):
    with pytest.raises(NoPlanError, match="1 more E"):
        paper(load(small_day(tmp_path, available=4))[1], list_size=3)


def test_a_start_that_gives_no_plan_falls_back_to_fifo(small, log):
    class LosesTheStart(Inline):
        def submit(self, number, job, seconds, report, done):
            done(Outcome("overran")) if number == 1 else super().submit(number, job, seconds, report, done)

    result = paper(small[1], SearchHooks(executor=LosesTheStart(small[1])), start="dc-time", target_units=5)
    assert checked_score(small[0], result)[0] == 5
    assert "The dc-time start gave no plan (overran). Falling back to the fifo start." in log.text


@pytest.mark.parametrize("start", STARTS)
def test_a_train_that_divides_is_kept_together_from_any_start(tmp_path, start):
    trips = """
        trip_id,origin,destination,departure,arrival,demand,next_trips
        trunk,A,B,06:00,07:00,100,west|east
        other,A,B,06:10,06:50,300,
        west,B,A,07:04,08:00,100,
        east,B,C,07:05,08:00,100,
        """
    db, network = load(small_day(tmp_path, trips=trips))
    assert checked_score(db, paper(network, start=start, list_size=3))[0] == 4  # two on each trip from A


@pytest.mark.parametrize("subsets", [None, 2, 5, 1000])
@pytest.mark.parametrize("start", ["dc-time", "dc-demand", "dc-multilevel"])
def test_a_split_is_a_balanced_partition(small, start, subsets):
    parts = split(small[1], start, subsets)
    assert sorted(trip for part in parts for trip in part) == list(range(24))
    assert len(parts) == min(subsets or (4 if start == "dc-multilevel" else 2), 24)
    assert max(map(len, parts)) - min(map(len, parts)) <= 1


def test_a_split_goes_by_time_or_by_demand(small):
    network = small[1]
    assert split(network, "dc-time") == [list(range(12)), list(range(12, 24))]
    assert {network.trips[trip].id for trip in split(network, "dc-demand", 12)[0]} == {"B7", "C10"}
    early, late, *_ = ([network.trips[trip].id for trip in part] for part in split(network, "dc-multilevel"))
    assert "B7" in early and "C10" in late


def test_the_pattern_repeats_and_the_last_iteration_goes_to_the_bound(small):
    result = paper(small[1], pattern="1,2,3", max_iterations=5)
    assert names(result) == ["location", "time", "path", "location", "bound units"]
    assert (result.stop_reason, result.units_bound) == ("iteration_limit", 5)
    assert names(paper(small[1], pattern="P", max_iterations=2, bound="off")) == ["path", "path"]


def test_no_round_gives_a_worse_plan_and_c_max_counts_those_that_equal_the_best(small):
    result = paper(small[1], list_size=10, convergence=0.5, bound="off")
    scores = [(row.units, row.empty_runs, row.cost) for row in result.iterations]
    assert all(later <= earlier for earlier, later in pairwise(scores))
    assert scores.count(scores[-1]) == 5


def test_a_seed_repeats_exactly(small):
    def run(seed):
        result = paper(small[1], seed=seed, mu=0.1, extraction="biased", max_iterations=8)
        return result.steps, [(row.heuristic, row.size_offered, row.units, row.cost) for row in result.iterations]

    assert run(1) == run(1) != run(2)


def test_mtslim_on_worker_processes(small):
    result = search(small[1], SearchSettings(method="paper", workers=2, start="dc-time", list_size=6))
    assert checked_score(small[0], result)[0] == result.units_bound == 5
    assert {row.solver_status for row in result.iterations} <= {"optimal", "skipped", "limit"}


@pytest.mark.parametrize(
    "bad",
    [
        *({"mu": mu} for mu in (0, 1, -0.5, 1.5, float("nan"))),
        *({"pattern": pattern} for pattern in ("LXP", "", "4")),
        {"start": "best"},
        {"subsets": 1},
        {"time_bands": 1},
        {"max_arcs_per_node": 0},
        {"list_size": 0},
        {"convergence": 0},
        {"convergence": 1.1},
    ],
    ids=str,
)
def test_a_bad_parameter_is_refused_in_a_line(bad):
    with pytest.raises(InputError, match=rf"^{next(iter(bad))} must be [^\n]+$"):
        SearchSettings(method="paper", **bad)
