"""A day whose cheapest plan of blocks has a mixed train with a unit boxed in, where two large units would do."""

import re
from dataclasses import dataclass, replace

import pytest

from support.scenarios import write_scenario
from support.solving import load
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.model.mip.subproblem import whole_day
from unitplan.tasks.model.solution.plan import formations
from unitplan.tasks.slim.engine.job import Outcome, run_job
from unitplan.tasks.slim.engine.patience import Patience
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.jobs.subsolve import SubSolve
from unitplan.tasks.slim.operators.unmix import TRIES, Unmix
from unitplan.tasks.slim.operators.unmixing import Unmixed

TRIPS = """trip_id,origin,destination,departure,arrival,demand,allowed_types
small_in,North,Junction,08:00,08:50,100,{0}
large_in,North,Junction,08:05,08:55,200,L
joined,Junction,Town,09:00,10:00,300,
back,Town,Coast,10:05,11:00,300,
small_out,Coast,North,11:15,12:00,100,{0}
large_out,Coast,North,11:20,12:05,200,L
"""


def boxed_in(folder, small_types="", trips=TRIPS, lines=1):
    folder = write_scenario(
        folder,
        "[rules]\nunit_order = true\nshunt_time = 30\nmin_turnaround = 1\ncoupling_time = 1\ndecoupling_time = 1\n",
        trips=trips.format(small_types),
        unit_types="unit_type,family,cars,seats,daily_cost\nS,F,2,100,10\nL,F,4,200,20\n",
    )
    state = State(network := load(folder)[1], SearchSettings())
    state.ranked.insert(state.scored(run_job(network, SubSolve("blocks", 6, whole_day(network), None), 30).plan))
    assert (state.ranked.best.score.violation, state.ranked.best.score.units) == (lines, 2 * lines)
    return state, state.ranked.best


@dataclass
class Given:
    outcome: Outcome
    heuristic, size, most_seconds = "given", 6, 30

    def run(self, context):
        return self.outcome


def test_the_operator_makes_the_train_of_one_type_with_no_more_units(tmp_path):
    state, entry = boxed_in(tmp_path)
    unmix = Unmix(state, Patience(state))
    assert unmix.applies(entry)
    found = state.found_by(run_job(state.network, unmix.job(entry), 30))
    assert (found.score.violation, found.score.units, found.score.empty_runs) == (0, 2, 0)
    assert all(len(set(each)) == 1 for each in formations(found.plan).values())


def test_it_leaves_a_plan_to_the_exact_model_after_its_tries(tmp_path):
    state, entry = boxed_in(tmp_path)
    unmix = Unmix(state, Patience(state))
    for _ in range(TRIES):
        assert unmix.applies(entry)
        unmix.job(entry)
    assert not unmix.applies(entry)
    assert state.ranked.to_repair == [entry]


def test_it_takes_no_step_that_the_best_valid_plan_would_beat(tmp_path):
    state, entry = boxed_in(tmp_path, "S")
    job = Unmix(state, Patience(state)).job(entry)
    found = state.found_by(run_job(state.network, job, 30))
    assert (found.score.violation, found.score.units) == (0, 4)
    assert run_job(state.network, replace(job, to_beat=found.promise), 30).plan is None


def test_it_goes_on_to_the_next_train_within_one_job(tmp_path):
    """The same day on two lines that do not meet."""
    other_line = re.sub(r"^(\w+),(\w+),(\w+)", r"\1_2,Far \2,Far \3", TRIPS.partition("\n")[2], flags=re.MULTILINE)
    state, entry = boxed_in(tmp_path, trips=TRIPS + other_line, lines=2)
    found = state.found_by(run_job(state.network, Unmix(state, Patience(state)).job(entry), 30))
    assert (found.score.violation, found.score.units) == (0, 4)


@pytest.mark.parametrize(("small_types", "units"), [("", 2), ("S", 4)])
def test_a_first_plan_is_mended_in_its_job_even_with_more_units(tmp_path, small_types, units):
    state, entry = boxed_in(tmp_path, small_types)
    found = state.found_by(run_job(state.network, Unmixed(Given(Outcome("optimal", entry.plan)), 0), 30))
    assert (found.score.violation, found.score.units) == (0, units)
