"""What the search does and says under room, periods, a short fleet and the planner's links, on days of a few trips."""

from itertools import pairwise
from time import monotonic
from types import SimpleNamespace

import pytest

from support.scenarios import write_scenario
from support.solving import checked_score, load, solve
from unitplan.tasks.common.errors import InputError, NoPlanError
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.slim.engine.hooks import SearchHooks
from unitplan.tasks.slim.engine.parameters import Parameters
from unitplan.tasks.slim.engine.starting import opened
from unitplan.tasks.slim.post_processing import with_regular_days

METHODS = ("guided", "paper", "exact")
TYPES = "unit_type,cars,seats\nU,4,100\n"
# Two units come in, stand all day, and go back.
PEAKS = """trip_id,train_number,origin,destination,departure,arrival
    in1,11,Far,Midland,08:00,09:00
    in2,12,Far,Midland,09:05,10:05
    out1,21,Midland,Far,15:40,16:40
    out2,22,Midland,Far,17:00,18:00
"""
LINKS = "from_trip,to_trip,link\n"


def day(folder, toml=None, trips=PEAKS, **tables):
    return load(write_scenario(folder, toml, trips=trips.replace("    ", ""), **{"unit_types": TYPES} | tables))


def connections(result):
    trips = [step for step in result.steps if step.activity == "trip"]
    return {(a.trip_id, b.trip_id) for a, b in pairwise(trips) if a.unit_id == b.unit_id}


def test_a_lack_of_room_is_said_in_cars_and_times(tmp_path):
    _, network = day(tmp_path, locations="location,capacity_cars\nMidland,4\nFar,\n")
    with pytest.raises(NoPlanError) as raised:
        solve(network, max_iterations=20)
    assert "No valid plan exists" in str(raised.value)
    assert "Midland needs room for 4 more cars from 10:05 to 15:40, or a yard." in str(raised.value)


@pytest.mark.parametrize("method", METHODS)
def test_a_yard_takes_the_unit_that_does_not_fit(tmp_path, method):
    locations = "location,capacity_cars,day_stabling,stabling_allowed\nMidland,4,,no\nFar,,,\nYard,,yes,no\n"
    runs = "origin,destination,minutes\nMidland,Yard,10\nYard,Midland,10\n"
    db, network = day(tmp_path, locations=locations, empty_runs=runs)
    result = solve(network, method=method, max_iterations=30, mu=0.9)
    assert checked_score(db, result)[:2] == (2, 2)
    assert all(step.departure_s for step in result.steps if step.activity == "empty")


@pytest.mark.parametrize("method", METHODS[1:])
def test_the_other_methods_refuse_a_period(tmp_path, method):
    with pytest.raises(InputError, match=f"The {method} method takes no period"):
        solve(day(tmp_path, "date = 2026-03-02\n[period]\ndays = 2\n")[1], method=method)


def test_like_days_have_the_same_diagrams(tmp_path):
    db, network = day(tmp_path, "date = 2026-03-02\n[period]\ndays = 3\ncyclic = true\n")
    result = solve(network, max_iterations=10)
    assert checked_score(db, result)[:2] == (2, 0)
    assert len({frozenset((s.diagram_id, s.trip_id) for s in result.steps if s.day == n) for n in (1, 2, 3)}) == 1


@pytest.mark.parametrize("odd", [{1}, {2}, {4}, {1, 5}])
def test_a_like_day_that_differs_for_no_gain_takes_the_diagrams_of_most(tmp_path, odd):
    toml, fleet = "date = 2026-03-02\n[period]\ndays = 5\n", "unit_id,unit_type,location\nU1,U,Far\nU2,U,Far\n"
    plans = [
        solve(day(tmp_path / out, toml, fleet=fleet, fixed_links=f"{LINKS}11,{out},required")[1], max_iterations=1)
        for out in ("21", "22")
    ]
    steps = [step for is_odd, plan in enumerate(plans) for step in plan.steps if (step.day in odd) == is_odd]
    network, settings = day(tmp_path / "free", toml, fleet=fleet)[1], SearchSettings()
    state = opened(network, settings, SearchHooks(resume=steps), Parameters(), monotonic()).state
    regular = with_regular_days(state, state.ranked.best)
    assert regular.score == state.ranked.best.score
    assert connections(SimpleNamespace(steps=state.steps(regular))) >= {("in1", "out1"), ("in2", "out2")}
    assert ("in1", "out2") in connections(SimpleNamespace(steps=state.steps(state.ranked.best)))
    assert ("in1", "out2") not in connections(SimpleNamespace(steps=state.steps(regular)))


@pytest.mark.parametrize(
    "change",
    [
        {"locations": "location,capacity_cars,day_stabling\nMidland,4,\nFar,,\nYard,,yes\n"},
        {"locations": "location,capacity_cars\nMidland,\nFar,4\nYard,\n"},
        {"locations": "location,stabling_cars\nMidland,0\nFar,4\nYard,\n"},
        {"locations": "location,capacity_cars,day_stabling\nMidland,4,\nFar,4,\nYard,,yes\n"},
    ],
)
def test_a_start_that_a_new_rule_breaks_is_mended_by_the_first_sub_solve(tmp_path, change):
    legs = ("Midland,Yard", "Yard,Midland", "Far,Yard", "Yard,Far")
    tables = {"locations": "location\nMidland\nFar\nYard\n"}
    tables["empty_runs"] = "origin,destination,minutes\n" + "".join(f"{leg},10\n" for leg in legs)
    earlier = solve(day(tmp_path / "before", **tables, fixed_links=f"{LINKS}11,21,required")[1], max_iterations=1)
    db, network = day(tmp_path / "after", **tables | change)
    result = solve(network, SearchHooks(earlier=earlier.steps), max_iterations=1)
    assert [row.heuristic for row in result.iterations] == ["reconnect"]
    assert checked_score(db, result)[0] == 2


def test_a_short_fleet_cancels_least_and_bounds_that(tmp_path):
    db, network = day(
        tmp_path, '[rules]\nwhen_short = "cancel"\n', unit_types="unit_type,cars,seats,available\nU,4,9,1\n"
    )
    result = solve(network, max_iterations=10)
    assert (checked_score(db, result)[0], result.cancelled, result.cancelled_bound) == (1, 2, 2)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("row", ["11,22,required", "11,21,forbidden"])
def test_a_fixed_link_turns_first_in_first_out_round(tmp_path, method, row):
    db, network = day(tmp_path, fixed_links=LINKS + row)
    result = solve(network, method=method, max_iterations=30)
    assert checked_score(db, result)[0] == 2
    assert connections(result) == {("in1", "out2"), ("in2", "out1")}


def test_the_bound_counts_the_price_of_a_link(tmp_path):
    result = solve(day(tmp_path, fixed_links=LINKS + "11,21,forbidden\n12,21,forbidden\n")[1], max_iterations=10)
    assert (result.units, result.units_bound) == (3, 3)


def test_links_that_cannot_all_hold_are_named(tmp_path):
    _, network = day(tmp_path, "[rules]\nmax_units = 1\n", fixed_links=LINKS + "11,21,required\n11,22,required\n")
    with pytest.raises(
        NoPlanError, match=r"(?s)No valid plan exists.*link from 11 \[in1\].*together with that from 11"
    ):
        solve(network, max_iterations=20)
