"""Rounds that mend a violation, on a day whose largest type is scarce."""

import pytest

from support.scenarios import write_scenario
from support.shared import SHARED, needs_shared
from support.solving import checked_score, load, solve
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.model.mip.aggregation import Aggregation
from unitplan.tasks.model.solution.plan import formations, is_workable
from unitplan.tasks.slim.engine.hooks import SearchHooks
from unitplan.tasks.slim.engine.job import run_job
from unitplan.tasks.slim.engine.patience import Patience
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.jobs.fifo import fifo
from unitplan.tasks.slim.jobs.subsolve import SubSolve
from unitplan.tasks.slim.operators.fleet import Fleet
from unitplan.tasks.slim.operators.offers import reconnected

FLEET = "unit_type,family,cars,seats,available\nBig,H,6,500,2\nMid,M,4,230,3\nSmall,M,3,150,20\n"
RULES = "[rules]\nmin_turnaround = 0\ncoupling_time = 0\ndecoupling_time = 0\novernight_balance = true\n"


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    """Two branches, with a train each way every hour. The first branch's run through to the second."""
    rows = ["trip_id,origin,destination,departure,arrival,demand,distance_km,next_trips"]
    for hour in range(6, 14):
        for leg, (here, there, minute) in enumerate((("N", "H", 0), ("H", "S", 55), ("S", "H", 10), ("H", "N", 5))):
            times = f"{hour}:{minute:02},{hour + (minute + 50) // 60}:{(minute + 50) % 60:02}"
            demand = 90 * (hour * 7 + leg * 3) % 450
            rows.append(f"{hour}-{leg},{here},{there},{times},{demand},50,{f'{hour}-1' * (leg == 0)}")
    return load(write_scenario(tmp_path_factory.mktemp("day"), RULES, trips="\n".join(rows), unit_types=FLEET))


def test_they_mend_every_breach_of_the_greedy_plan(day):
    state = State(day[1], SearchSettings())
    rounds, best = Fleet(state, Patience(state)), state.scored(fifo(day[1]))
    assert best.score.violation > 0
    for _ in range(8):
        job = rounds.job(best)
        outcome = run_job(day[1], job, 60)
        rounds.learn(job, outcome, state.found_by(outcome))
        assert is_workable(day[1], outcome.plan)
        assert state.scored(outcome.plan).score.up_to("units") <= job.incumbent.score.up_to("units")
        if not (best := state.scored(outcome.plan)).score.violation:
            break
    assert best.score.violation == 0


def test_only_the_trips_on_offer_change_their_formation(day):
    state, plan = State(day[1], SearchSettings()), fifo(day[1])
    problem = reconnected(day[1], plan, {trip: day[1].trips[trip].formations for trip in range(12)})
    problem.aggregation = Aggregation.FREE_UNITS
    found = run_job(day[1], SubSolve("test", 0, problem, state.scored(plan), judged_up_to="units"), 60).plan
    changed = {trip for trip, formation in formations(found).items() if formation != formations(plan)[trip]}
    assert changed and max(changed) < 12


def test_a_re_plan_by_single_units_starts_from_the_earlier_formations(day, monkeypatch):
    monkeypatch.setattr("unitplan.tasks.slim.engine.state.day_aggregation", lambda network: Aggregation.FREE_UNITS)
    first = solve(day[1], max_iterations=6)
    without_a_trip = [step for step in first.steps if step.trip_id != "13-3"]
    again = solve(day[1], SearchHooks(earlier=without_a_trip), max_iterations=6)
    assert checked_score(day[0], again)[0] <= first.units
    assert again.connections_changed <= 0.1 * again.connections_kept


@needs_shared
@pytest.mark.slow
def test_a_real_operators_tight_day_gets_a_valid_plan():
    db, network = load(SHARED / "railway" / "dsb-1004")
    result = solve(network, target_units=163, time_limit=1200)  # the published plan's
    assert checked_score(db, result)[0] <= 163
