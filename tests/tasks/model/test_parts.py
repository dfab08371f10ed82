"""Links, criteria, names and the solver's errors."""

import math
import pickle

import highspy
import pytest

from support.solving import network_of
from support.tiny_day import tiny_day
from unitplan.tasks.model.block_model.program import Program
from unitplan.tasks.model.instance.link import END, START, EmptyRun, Link
from unitplan.tasks.model.mip.solver import Solver
from unitplan.tasks.model.mip.subproblem import whole_day
from unitplan.tasks.model.solution.criteria import CRITERIA, GOALS, Score, weights_for
from unitplan.tasks.slim.engine.job import run_job
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.jobs.fifo import fifo
from unitplan.tasks.slim.jobs.proof import Proof

RULED = """
update trips set next_trips = ['BACK'] where trip_id = 'OUT';
update unit_types set available = 4;
update locations set stabling_cars = 20;
update rules set overnight_balance = true;
"""


@pytest.fixture(scope="module")
def network():
    return network_of(tiny_day(RULED))


def test_links_that_differ_in_time_are_two_links_and_survive_a_pipe():
    early, late = (Link(0, 1, (EmptyRun(2, at),)) for at in (600, 900))
    assert len({early, late, Link(0, 1), (0, 1)}) == 3
    assert pickle.loads(pickle.dumps(late)).route[0].departure_s == 900


def test_a_night_link_knows_its_place_and_its_trip():
    off = Link.night(END, 0, 5)
    assert (off.trips, off.night_place(END), off.night_place(START), off.is_connection) == ((5,), 0, None, False)


def test_the_score_the_goals_and_the_weights_read_one_table(network):
    assert tuple(weights_for(network)) == tuple(CRITERIA)
    assert set(CRITERIA) == {"violation", "backlog", *GOALS}
    assert set(CRITERIA) == {*Score._fields, *Score.further}
    assert Score(0, 9, 9, 0, 9, crowding=1.0) < Score(0, 1, 1, 0, 1, crowding=2.0)
    assert Score(0, 3, 2, 1, 9).held("changes") == {"units": 3, "empty_runs": 2}


def test_a_named_program_can_be_read_and_is_the_same_program(network, tmp_path):
    named, plain = (Program(network, whole_day(network), soft=True, named=each) for each in (True, False))
    named.lp.writeLP(tmp_path / "day.lp")
    text = (tmp_path / "day.lp").read_text()
    for name in ("one_formation(OUT)", "parts(OUT,E3,E4)", "through(OUT,BACK)", "fleet(E4)", "over(stabling,A,end)"):
        assert name in text
    least = [Solver(program, math.inf).relax(weights_for(network)).bound for program in (named, plain)]
    assert least[0] == least[1]


@pytest.mark.parametrize("error", ["kSolveError", "kPostsolveError", "kMemoryLimit", "kUnknown", "kNotset"])
@pytest.mark.parametrize("relax_first", [True, False])
def test_no_bound_is_taken_from_a_solve_that_ends_in_an_error(network, monkeypatch, error, relax_first):
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: getattr(highspy.HighsModelStatus, error))
    incumbent = Ranked(Score(0, 3, 0, 0, 0), fifo(network))
    outcome = run_job(network, Proof("test", 0, "units", incumbent, relax_first=relax_first), 60)
    assert (outcome.status, outcome.plan) == ("failed", None)
    assert all(bound.value == -math.inf for bound in outcome.bounds)
