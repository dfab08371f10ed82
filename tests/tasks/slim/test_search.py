"""The loop's stops, its hooks, re-planning and repeatability, on the demo and the tiny day."""

import logging

import pytest

from support.solving import Inline, checked_score, network_of, plain_demo, solve
from support.tiny_day import tiny_day
from unitplan.tasks.common.errors import UnitplanError
from unitplan.tasks.common.steps import Step
from unitplan.tasks.slim.engine import running
from unitplan.tasks.slim.engine.hooks import SearchHooks
from unitplan.tasks.slim.engine.job import Outcome


@pytest.fixture(scope="module")
def demo():
    return plain_demo()


@pytest.fixture(scope="module")
def planned(demo):
    return solve(demo[1], max_iterations=8, seed=3)


@pytest.mark.slow
def test_a_seed_repeats(demo, planned):
    again = solve(demo[1], max_iterations=8, seed=3)
    assert again.steps == planned.steps
    assert [(i.heuristic, i.size_offered, i.cost) for i in again.iterations] == [
        (i.heuristic, i.size_offered, i.cost) for i in planned.iterations
    ]


def test_the_iteration_limit_holds_and_the_best_never_worsens(demo, planned):
    checked_score(demo[0], planned)
    assert (planned.stop_reason, len(planned.iterations)) == ("iteration_limit", 8)
    bests = [(i.best_units, i.best_empty_runs, i.best_cost) for i in planned.iterations if i.best_units]
    assert bests == sorted(bests, reverse=True)


def test_a_resumed_search_holds_its_plan_before_any_sub_solve(demo, planned):
    resumed = solve(demo[1], SearchHooks(resume=planned.steps), max_iterations=0)
    assert resumed.steps == planned.steps


def test_a_stop_gives_the_best_plan_so_far(demo):
    hooks = SearchHooks()
    hooks.on_best = lambda steps: hooks.stop.set()
    result = solve(demo[1], hooks)
    assert result.stop_reason == "interrupted"
    checked_score(demo[0], result)


def test_a_target_ends_the_search(demo, planned):
    result = solve(demo[1], target_units=planned.units + 10)
    assert result.stop_reason == "target"
    assert result.units <= planned.units + 10


def test_with_no_time_a_plan_is_still_valid_and_claims_nothing():
    db = tiny_day("update locations set min_turnaround_s = 601")
    result = solve(network_of(db), time_limit=1e-9)
    assert checked_score(db, result) == (2, 0, 560)
    assert (result.stop_reason, result.units_bound, result.proved) == ("time_limit", 1, ())


def worked_by(*days):
    ends = {"OUT": ("A", "B"), "BACK": ("B", "A")}
    return [
        Step(unit, kind, sequence, "trip", trip, *ends[trip])
        for unit, kind, *trips in map(str.split, days)
        for sequence, trip in enumerate(trips, 1)
    ]


def test_a_replan_keeps_its_plan_though_a_cheaper_one_exists():
    earlier = worked_by("mine E4 OUT BACK")
    result = solve(network_of(tiny_day()), SearchHooks(earlier=earlier))
    assert result.steps == earlier
    assert (result.connections_kept, result.connections_changed, result.proved) == (1, 0, ("units", "empty_runs"))


def test_a_replan_gives_up_its_plan_for_a_unit():
    result = solve(network_of(tiny_day()), SearchHooks(earlier=worked_by("one E3 OUT", "two E3 BACK")))
    assert result.steps == worked_by("one E3 OUT BACK")


def test_a_replan_counts_a_connection_that_no_longer_works():
    db = tiny_day("update locations set min_turnaround_s = 601")
    result = solve(network_of(db), SearchHooks(earlier=worked_by("mine E3 OUT BACK")))
    assert checked_score(db, result) == (2, 0, 560)
    assert (result.connections_kept, result.connections_changed) == (0, 1)


class Faulty(Inline):
    """The jobs with the given numbers crash, or never end."""

    def __init__(self, network, crash=(), hang=()):
        super().__init__(network)
        self.crash, self.hang, self.cancelled = crash, hang, []

    def submit(self, number, job, seconds, report, done):
        if number in self.crash:
            done(Outcome("crashed", message="boom"))
        elif number not in self.hang:
            super().submit(number, job, seconds, report, done)

    def cancel(self, number):
        self.cancelled.append(number)


def test_a_crash_and_an_overrun_each_cost_one_round(monkeypatch, caplog):
    monkeypatch.setattr(logging.getLogger("unitplan"), "propagate", True)
    launch = running.RunningJobs.launch

    def launch_with_no_time_for_the_second(self, job, seconds_left):
        launch(self, job, -100 if self.launched == 1 else seconds_left)

    monkeypatch.setattr(running.RunningJobs, "launch", launch_with_no_time_for_the_second)
    db = tiny_day("update trips set demand = 400 where trip_id = 'BACK'")
    network = network_of(db)
    executor = Faulty(network, crash=[1], hang=[2])
    result = solve(network, SearchHooks(executor=executor))
    assert [i.solver_status for i in result.iterations[:2]] == ["crashed", "overran"]
    assert executor.cancelled == [2]
    assert "boom" in caplog.text
    assert checked_score(db, result) == (2, 0, 760)  # one E3 on OUT, joined by a second for BACK


def test_a_search_whose_every_sub_solve_crashes_is_an_internal_fault():
    network = network_of(tiny_day())
    with pytest.raises(UnitplanError, match="every sub-solve crashed"):
        solve(network, SearchHooks(executor=Faulty(network, crash=range(1000))))


def test_a_search_that_loses_its_rounds_is_never_called_converged(demo, planned):
    result = solve(demo[1], SearchHooks(resume=planned.steps, executor=Faulty(demo[1], crash=range(2, 1000))))
    assert result.stop_reason == "failed"
