"""The scopes of a repair, on a day whose one mixed train has a unit boxed in."""

import pytest

from support.scenarios import write_scenario
from support.solving import load
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.model.evaluation import evaluate
from unitplan.tasks.model.mip.subproblem import whole_day
from unitplan.tasks.model.rules import rule_of
from unitplan.tasks.slim.engine.job import run_job
from unitplan.tasks.slim.engine.patience import Patience
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.jobs.subsolve import SubSolve
from unitplan.tasks.slim.operators.repair import Repair

TRIPS = """trip_id,origin,destination,departure,arrival,demand,allowed_types
small_in,North,Junction,08:00,08:50,100,S
large_in,North,Junction,08:05,08:55,200,L
joined,Junction,Town,09:00,10:00,300,
back,Town,Coast,10:05,11:00,300,
small_out,Coast,North,11:15,12:00,100,S
large_out,Coast,North,11:20,12:05,200,L
"""


@pytest.fixture
def boxed_in(tmp_path):
    folder = write_scenario(
        tmp_path,
        "[rules]\nunit_order = true\nshunt_time = 30\nmin_turnaround = 1\ncoupling_time = 1\ndecoupling_time = 1\n",
        trips=TRIPS,
        unit_types="unit_type,family,cars,seats\nS,F,2,100\nL,F,4,200\n",
        locations="location,day_stabling\nNorth,\nJunction,\nTown,\nCoast,\nYard,yes\n",
        empty_runs="origin,destination,minutes\nCoast,Yard,2\nYard,Coast,2\n",
    )
    network = load(folder)[1]
    state = State(network, SearchSettings())
    blocks = run_job(network, SubSolve("blocks", 6, whole_day(network), None), 30)
    state.ranked.insert(entry := state.scored(blocks.plan))
    assert (entry.score.violation, entry.score.units, entry.score.empty_runs) == (1, 2, 0)
    return state, entry


def test_both_where_a_mixed_train_is_formed_and_where_it_parts_are_to_blame(boxed_in):
    state, entry = boxed_in
    network, schedule = state.network, state.schedule(entry)
    [violation] = evaluate(schedule).violations
    groups = rule_of(network, violation).links_to_blame(schedule, violation)
    named = [{network.trips[trip].id for link in links for trip in link.trips} for links in groups]
    assert named == [{"back", "small_out", "large_out"}, {"small_in", "large_in", "joined"}]


def test_a_second_try_frees_the_train_alone_and_takes_a_unit_out_of_the_way(boxed_in):
    state, entry = boxed_in
    repair = Repair(state, Patience(state))
    first, second = (repair.job_for(entry, {"units": 2}) for _ in range(2))
    assert (len(first.scope.opened), len(second.scope.opened), len(second.scope.free)) == (6, 3, 2)
    score = state.found_by(run_job(state.network, second, 30)).score
    assert (score.violation, score.units, score.empty_runs) == (0, 2, 2)
