"""What is said of a plan that is not valid: proved apart from merely not found."""

import pytest

from support.solving import network_of, solve
from support.tiny_day import tiny_day
from unitplan.tasks.common.errors import NoPlanError
from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.slim.engine.bounds import Bounds
from unitplan.tasks.slim.engine.explain import explain, sentences, tally
from unitplan.tasks.slim.engine.hooks import SearchHooks

THROUGH = "update trips set next_trips = ['BACK'] where trip_id = 'OUT';"
PAIR_TO_ONE = "update trips set demand = if(trip_id = 'OUT', 400, 0), max_units = if(trip_id = 'OUT', 2, 1);"


def each_alone(network):
    """Every trip has units of its own."""
    return {
        Link.night(end, trip.places[end], number): trip.formations[0]
        for number, trip in enumerate(network.trips)
        for end in (START, END)
    }


def test_a_through_working_that_was_only_missed_is_not_blamed():
    network = network_of(tiny_day(THROUGH + "update unit_types set available = 0"))
    text = explain(network, each_alone(network), False, "time_limit")
    assert text.startswith("No valid plan was found within the time limit; a longer search may find one.")
    assert "(10 min between them) is not made.\n" in text
    assert tally(Schedule(network, each_alone(network))) == "1 through working not made, 2 units over the fleet"
    assert "by themselves allow it" in explain(network, each_alone(network), True, "converged")


@pytest.mark.parametrize(
    ("change", "hopeless"),
    [
        ("update locations set decoupling_time_s = 600", False),
        ("update locations set decoupling_time_s = 601", True),
        ("update locations set coupling_allowed = false", False),
        ("update locations set decoupling_allowed = false", True),
        ("update trips set allowed_types = if(trip_id = 'OUT', ['E3'], ['E4'])", True),
    ],
)
def test_two_trips_that_cannot_run_through_prove_that_no_plan_exists(change, hopeless):
    network = network_of(tiny_day(THROUGH + PAIR_TO_ONE + change))
    assert Bounds(network).impossible == hopeless
    assert ("cannot be made" in sentences(Schedule(network, each_alone(network)))[0]) == hopeless


def test_a_long_list_is_cut_short():
    copies = """
        insert into trips select trips.* replace (trip_id || n as trip_id) from trips, range(4) as copies (n);
        update trips set next_trips = [replace(trip_id, 'OUT', 'BACK')] where trip_id like 'OUT%';
    """
    network = network_of(tiny_day(copies))
    lines = explain(network, each_alone(network), False, "converged").splitlines()
    assert "none is proved impossible" in lines[0]
    assert lines[4:] == ["  - And 2 more of that kind."]
    assert len(sentences(Schedule(network, each_alone(network)))) == 5


def test_each_nearer_plan_is_handed_over():
    network, seen = network_of(tiny_day("update trips set demand = 780; update unit_types set available = 1")), []
    with pytest.raises(NoPlanError):
        solve(network, SearchHooks(on_nearest=seen.append))
    assert (seen[-1].lacks, len(seen[-1].steps)) == ("2 units over the fleet", 6)
