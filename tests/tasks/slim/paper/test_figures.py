"""The paper's Figures 1 to 3, rebuilt from their descriptions: one round of each heuristic, from the plan drawn."""

from itertools import pairwise

import pytest

from support.scenarios import write_scenario
from support.shared import ROOT
from support.solving import load
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.slim.engine.job import run_job
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.paper.graphs import paths
from unitplan.tasks.slim.paper.method import Paper


def day(folder, trips):
    trips = "\n".join(["trip_id,origin,destination,departure,arrival", *trips.split()])
    return load(write_scenario(folder, trips=trips, unit_types="unit_type,cars,seats\nU,3,200\n"))[1]


def one_round(network, diagrams, **settings):
    """The diagrams after a round. Each is written as its trips' ids."""
    number = {trip.id: at for at, trip in enumerate(network.trips)}
    plan = {}
    for trips in ([number[trip] for trip in diagram.split()] for diagram in diagrams):
        nodes = [~network.trips[trips[0]].places[0], *trips, ~network.trips[trips[-1]].places[1]]
        plan |= dict.fromkeys(pairwise(nodes), (0,))
    state = State(network, SearchSettings(method="paper", **settings))
    outcome = run_job(network, Paper(state).augment(state.scored(plan)), 60)
    return sorted(" ".join(network.trips[trip].id for trip in path) for path in paths(outcome.plan))


@pytest.mark.parametrize("arc_order", ["random", "slack"])
def test_figure_1_the_location_based_heuristic_saves_two_units(arc_order):
    """T5 and T7 each took a unit of their own, while those of T2 and T4 stood at B."""
    _, network = load(ROOT / "data" / "figure-1")
    before = ["T1 T6", "T2", "T3 T8", "T4", "T5", "T7"]
    after = one_round(network, before, pattern="L", arc_order=arc_order, mu=0.9)
    assert len(after) == len(before) - 2
    assert {"T1 T5", "T4 T8"} < set(after)  # only T1 is in time for T5, and T4 is in time only for T8


@pytest.mark.parametrize("arc_order", ["random", "slack"])
def test_figure_2_the_time_based_heuristic_saves_one_unit(tmp_path, arc_order):
    """T5 has a unit to itself. The first of two bands holds the arcs T1-T5 and T5-T2, and the cap is 2 of 3."""
    trips = """T1,A,B,06:00,06:30 T5,B,B,06:40,07:10 T2,B,C,07:20,08:00 T3,C,D,11:00,12:00 T4,D,C,13:00,14:00"""
    network = day(tmp_path, trips + " T6,C,E,15:00,16:00")
    after = one_round(network, ["T1 T2 T3 T4 T6", "T5"], pattern="T", time_bands=2, arc_order=arc_order, mu=0.6)
    assert after == ["T1 T5 T2 T3 T4 T6"]


@pytest.mark.parametrize("seed", range(3))
def test_figure_3_the_path_based_heuristic_saves_one_unit(tmp_path, seed):
    """Path 2's trips fit into the waits of path 1, by the arcs into and out of them."""
    trips = "T1,A,B,06:00,07:00 T2,B,C,09:00,10:00 T3,C,B,12:00,13:00 T4,B,B,07:30,08:30 T5,B,A,14:00,15:00"
    after = one_round(day(tmp_path, trips), ["T1 T2 T3", "T4 T5"], pattern="P", mu=0.9, seed=seed)
    assert after == ["T1 T4 T2 T3 T5"]
