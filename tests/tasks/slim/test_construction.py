"""The first plans: one of the leading types alone, its cheaper types, and one from the lengths that are cheap."""

import math
from dataclasses import replace

import pytest

from support.railway import tables
from support.railway.examples import example
from support.solving import checked_score, network_of, plain_demo, solve
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.model.block_model.leading_types import leading_types, of_leading_types
from unitplan.tasks.model.instance.link import Link
from unitplan.tasks.model.mip.subproblem import whole_day
from unitplan.tasks.model.solution.plan import formations, is_workable
from unitplan.tasks.slim.engine.guide import Advice, Guide
from unitplan.tasks.slim.engine.job import Outcome, run_job
from unitplan.tasks.slim.engine.patience import Patience
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.jobs import construction
from unitplan.tasks.slim.jobs.construction import Construction, PricedGuide, cheap_lengths
from unitplan.tasks.slim.jobs.subsolve import UNITS_ONLY, SubSolve
from unitplan.tasks.slim.operators.local import Region
from unitplan.tasks.slim.operators.whole_day import Retype


@pytest.fixture(scope="module")
def network():
    """The demo, with no limit on any type or on stabling."""
    demo = plain_demo()[1]
    types = [kind._replace(available=math.inf) for kind in demo.types]
    places = [place._replace(stabling_cars=math.inf) for place in demo.places]
    return replace(demo, types=types, places=places, overnight_balance=False)


@pytest.fixture(scope="module")
def constructed(network):
    """The construction's guide, and its plan."""
    reported = []
    plan = run_job(network, Construction("construction", 0), 60, reported.append).plan
    return reported[0].guide, plan


def with_formations(network, *valid, through=()):
    """As many trips as there are lists of formations, and three types of 2, 3 and 4 cars."""
    trips = [trip._replace(formations=tuple(each)) for trip, each in zip(network.trips, valid, strict=False)]
    types = [network.types[0]._replace(cars=cars) for cars in (2, 3, 4)]
    return replace(network, trips=trips, types=types, through=frozenset(through))


@pytest.mark.parametrize(
    ("valid", "leading"),
    [
        ([[(0,), (1,), (2,)], [(2,), (0, 0), (1, 1)]], {2}),  # only the largest works both trips alone
        ([[(0,), (1,), (2,)], [(1,), (2,), (0, 0)]], {1}),  # of two that do, the shorter
        ([[(0,)], [(2,), (0, 0)], [(1,), (2,)]], {0, 2}),
        ([[(1, 2), (1, 1, 1)]], {1, 2}),  # no one type has the shortest train
    ],
)
def test_the_leading_types_work_every_trip_with_its_shortest_train(network, valid, leading):
    assert leading_types(with_formations(network, *valid)) == leading


def test_trips_that_must_share_a_unit_keep_a_type_in_common(network):
    valid = [[(0,), (1,)], [(1,), (2,)], [(0,)], [(0,)], [(2,)], [(2,)]]
    offered = dict(enumerate(valid))
    apart, joined = (with_formations(network, *valid, through=through) for through in ((), [Link(0, 1)]))
    assert [of_leading_types(apart, offered)[trip] for trip in (0, 1)] == [((0,),), ((2,),)]
    assert [of_leading_types(joined, offered)[trip] for trip in (0, 1)] == [((0,), (1,)), ((1,), (2,))]


def test_a_construction_and_a_priced_guide_each_give_a_valid_plan_near_their_relaxation(network, constructed):
    state, reported = State(network, SearchSettings()), []
    plan = run_job(network, PricedGuide("guide", 0), 60, reported.append).plan
    for guide, each in (constructed, (reported[0].guide, plan)):
        assert is_workable(network, each)
        assert not state.scored(each).score.violation
        assert guide.rounded_units <= state.scored(each).score.units <= guide.rounded_units + 2


def test_cheap_lengths_are_those_in_use_and_then_the_likeliest():
    def guide(*doubles):
        return Guide(0, [{(0,): Advice(1 - each.share, 0), (0, 0): each} for each in doubles])

    unused, others = Advice(0, 9), [Advice(0.001, 5), Advice(0.02, 1), Advice(0, 2), Advice(0.4, 0)]
    lengths = cheap_lengths(guide(Advice(0.5, 0), *others, *[unused] * 5))
    assert [trip for trip, each in enumerate(lengths) if 2 in each] == [0, 1, 2, 3, 4, 5]  # three more, for ten trips


def test_retyping_keeps_each_trains_length_and_costs_less(network, constructed):
    cheaper = [kind._replace(cost_per_km=kind.cost_per_km / 2) for kind in network.types]
    twins = [tuple(tuple(unit + len(cheaper) for unit in each) for each in trip.formations) for trip in network.trips]
    trips = [trip._replace(formations=trip.formations + each) for trip, each in zip(network.trips, twins, strict=True)]
    network = replace(network, types=network.types + cheaper, trips=trips)
    state = State(network, SearchSettings())
    before = state.scored(constructed[1])
    after = state.scored(run_job(network, Retype(state, Patience(state)).job(before), 60).plan)
    assert after.score.cost < before.score.cost
    assert after.score.before("cost") <= before.score.before("cost")
    lengths = [{trip: len(each) for trip, each in formations(entry.plan).items()} for entry in (before, after)]
    assert lengths[0] == lengths[1]


def test_a_region_saves_a_unit_or_leaves_the_plan_as_it_is(network, constructed):
    network = replace(network, through=frozenset())
    state = State(network, SearchSettings())
    smallest = {number: trip.formations[:1] for number, trip in enumerate(network.trips)}
    wasteful = run_job(network, SubSolve("", 0, whole_day(network, smallest), None, gap=UNITS_ONLY), 60).plan
    state.guide, poor = constructed[0], state.scored(wasteful)
    plans = [run_job(network, Region(state, Patience(state)).job(poor), 60).plan for _ in range(2)]
    saved = [state.scored(plan).score.units < poor.score.units for plan in plans]
    assert any(saved)
    assert all(is_fewer or plan == poor.plan for is_fewer, plan in zip(saved, plans, strict=True))


def test_a_periods_construction_joins_its_days_up():
    network = network_of(tables.staged(example("period", 8)[0]))
    assert network.period
    outcome = run_job(network, Construction("construction", 0), 60)
    assert not State(network, SearchSettings()).scored(outcome.plan).score.violation


def test_the_first_job_gives_a_plan_where_the_leading_types_are_too_few():
    db, network = plain_demo()
    assert checked_score(db, solve(network, max_iterations=1))


@pytest.mark.parametrize(
    ("valid", "leads_only"),
    [
        ([[(0,)], [(1,)], [(2,)]], [False]),
        ([[(0, 1)], [(2,), (0, 0)]], [False]),
        ([[(0,), (1,)], [(2,)]], [True, False]),
        ([[(0,), (1,), (2,)]], [True, False]),
    ],
)
def test_a_rounding_that_fails_is_not_tried_again_with_the_same_types(network, monkeypatch, valid, leads_only):
    tried = []
    monkeypatch.setattr(construction, "rounded", lambda _, job, __: tried.append(job.leads_only) or Outcome("limit"))
    monkeypatch.setattr(Construction, "_from_the_kernel", lambda *_: Outcome("limit", {Link(0, 1): (0,)}))
    run_job(with_formations(network, *valid), Construction("construction", 0), 60)
    assert tried == leads_only


def test_the_first_bound_comes_before_any_round(network):
    result = solve(network, max_iterations=2)
    assert [row.heuristic for row in result.iterations] == ["construction", "bound units"]
    assert result.units - 2 <= result.units_bound <= result.units
