"""Which arcs each heuristic chooses, and the graph that they make."""

from collections import Counter
from random import Random
from types import SimpleNamespace

import pytest

from unitplan.tasks.model.evaluation import score
from unitplan.tasks.model.instance.itinerary import link_places
from unitplan.tasks.model.mip.subproblem import whole_day
from unitplan.tasks.slim.engine.job import run_job
from unitplan.tasks.slim.jobs.fifo import fifo
from unitplan.tasks.slim.jobs.subsolve import SubSolve
from unitplan.tasks.slim.paper.circular import CircularList
from unitplan.tasks.slim.paper.graphs import augmented_graph, default_mu, max_arcs, paths, subproblem
from unitplan.tasks.slim.paper.heuristics import LocationBased, PathBased, TimeBased

HEURISTICS = {
    "LocRd": lambda network: LocationBased(network, "random", Random(0)),
    "LocLn": lambda network: LocationBased(network, "slack", Random(0)),
    "TimRd": lambda network: TimeBased(network, "random", Random(0), 3),
    "TimLn": lambda network: TimeBased(network, "slack", Random(0), 3),
    "PthRd": lambda network: PathBased(network, Random(0), 2),
}


@pytest.fixture
def network(small):
    return small[1]


def arcs_of(network):
    return set(map(tuple, network.arcs.tolist()))


def test_a_circular_list_keeps_its_place():
    letters = CircularList("abc")
    assert next(letters.lap()) == "a"
    assert list(letters.lap()) == ["b", "c", "a"]
    assert list(CircularList([]).lap()) == []


@pytest.mark.parametrize(("mu", "cap"), [(0.07, 7), (0.071, 8), (1e-9, 1), (0.999, 100)])
def test_the_cap_is_mu_of_the_unused_arcs_rounded_up(mu, cap):
    plan = dict.fromkeys([(-1, 0), (0, 1), (1, 2), (2, -1)], (0,))  # two of the 102 connection arcs
    assert max_arcs(SimpleNamespace(arcs=range(102)), plan, mu) == cap


@pytest.mark.parametrize(
    ("trips", "formations", "arcs", "mu"),
    [
        (1, 1, 0, 0.5),
        (900, 1, 80_000, 0.125),
        (500, 10, 50_000, 0.1),
        (500, 20, 50_000, 0.05),
        (5000, 10, 10**6, 0.015),
    ],
)
def test_the_default_rate_falls_as_the_day_grows(trips, formations, arcs, mu):
    trip = SimpleNamespace(formations=range(formations))
    assert default_mu(SimpleNamespace(trips=[trip] * trips, arcs=range(arcs))) == mu


@pytest.mark.parametrize("name", HEURISTICS)
def test_a_heuristic_fills_its_cap_with_unused_arcs_and_ends_when_none_is_left(network, name):
    heuristic, plan = HEURISTICS[name](network), fifo(network)
    unused = arcs_of(network) - set(plan)
    for cap in (0, 1, 17, len(unused), 10**6):
        chosen = heuristic.choose(plan, cap)
        assert len(chosen) == len(set(chosen)) == min(cap, len(unused))
        assert unused.issuperset(chosen)


@pytest.mark.parametrize("name", HEURISTICS)
def test_successive_calls_come_to_every_arc(network, name):
    heuristic, plan = HEURISTICS[name](network), fifo(network)
    assert {arc for _ in range(200) for arc in heuristic.choose(plan, 10)} == arcs_of(network) - set(plan)


def test_locations_are_visited_by_falling_arc_count(network):
    counts = Counter(place for arc in arcs_of(network) for place in set(link_places(network, arc)))
    heuristic = HEURISTICS["LocRd"](network)
    for place, count in counts.most_common() * 2:
        assert all(place in link_places(network, arc) for arc in heuristic.choose({}, count))


def test_a_band_gives_its_arcs_by_rising_slack_and_goes_on_where_it_stopped(network):
    """The departures run from 06:00 to 11:55, so the first of three bands ends at 07:58."""
    heuristic, times = HEURISTICS["TimLn"](network), [trip.times_s for trip in network.trips]
    calls = [heuristic.choose({}, 2) for _ in range(4)]
    assert [{(times[head][0] // 3600 - 6) // 2 for _, head in call} for call in calls] == [{0}, {1}, {2}, {0}]
    first_band = sorted(times[head][0] - times[tail][1] for tail, head in arcs_of(network) if times[head][0] < 8 * 3600)
    assert [times[head][0] - times[tail][1] for tail, head in calls[0] + calls[3]] == first_band[:4]


@pytest.mark.parametrize("per_node", [1, 3])
def test_a_path_gives_max_arcs_nd_at_each_of_its_trips_in_turn(network, per_node):
    path = [8, 12, 16]
    plan = dict.fromkeys(zip([-1, *path], [*path, -1], strict=True), (0,))
    chosen = PathBased(network, Random(0), per_node).choose(plan, 3 * per_node)
    assert len(chosen) == 3 * per_node
    assert all(path[at // per_node] in arc for at, arc in enumerate(chosen))


def test_paths_follow_each_unit_through_couplings():
    plan = {(-1, 0): (0, 1), (0, 1): (1,), (0, 2): (0,), (-1, 2): (0,), (1, -1): (1,), (2, -1): (0, 0)}
    assert sorted(paths(plan)) == [[0, 1], [0, 2], [2]]


@pytest.mark.parametrize("name", HEURISTICS)
def test_a_round_keeps_to_its_graph_and_loses_nothing_by_contraction(network, name):
    plan = fifo(network)
    added = HEURISTICS[name](network).choose(plan, 8)
    graph = augmented_graph(network, plan, added)
    assert {link for link in graph if min(link) >= 0} - set(plan) == set(added)
    assert {max(link) for link in graph - set(plan) if min(link) < 0} <= {trip for arc in added for trip in arc}
    contracted, plain = subproblem(network, plan, graph), whole_day(network)
    plain.arcs = graph
    found = [run_job(network, SubSolve(name, 0, each, None, gap=0), 60).plan for each in (contracted, plain)]
    assert len(contracted.chains) < len(plain.chains)
    assert graph.issuperset(found[0])
    assert score(network, found[0]) == score(network, found[1]) <= score(network, plan)
