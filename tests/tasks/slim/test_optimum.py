"""On tiny random days with six rules and legal formations, the search proves the optimum that brute force finds."""

import math
import os
from itertools import combinations_with_replacement, permutations
from random import Random
from types import SimpleNamespace as Row

import pytest
from hypothesis import HealthCheck, event, given, settings
from hypothesis import strategies as st

from support.brute_force import best_score, formations
from support.solving import checked_score, network_of, solve
from unitplan.tasks.common.database import connect, run_sql
from unitplan.tasks.common.errors import NoPlanError
from unitplan.tasks.model.grain import Grain
from unitplan.tasks.model.plan import is_workable
from unitplan.tasks.model.score import score
from unitplan.tasks.slim import state
from unitplan.tasks.slim.fifo import fifo
from unitplan.tasks.slim.job import run_job
from unitplan.tasks.slim.proof import Proof
from unitplan.tasks.slim.ranked import Ranked

FEW, MANY = 30, int(os.environ.get("UNITPLAN_EXAMPLES", 100))


def random_day(random):
    """Times are multiples of five minutes, so that many connections are just made or just missed."""
    pick, free = random.choice, random.random() < 0.15  # free: nothing tells a block from its units
    types = {
        name: Row(unit_type=name, family=pick("EED"), cars=cars, seats=100 * cars, first_class_seats=pick([0, 10]))
        for name, cars in (("a", 2), ("b", 3))
    }
    for kind in types.values():
        vars(kind).update(available=pick([None] * 6 + [1, 2]), daily_cost=pick([0, 50, 80]), cost_per_km=kind.cars)
    places = {
        name: Row(
            location=name,
            name=name,
            min_turnaround_s=pick([0, 300]),
            coupling_time_s=0 if free else pick([0, 300, 600]),
            decoupling_time_s=0 if free else pick([0, 300]),
            max_wait_s=pick([None, None, None, 0, 300, 600, 1200]),
            coupling_allowed=free or random.random() < 0.75,
            decoupling_allowed=free or random.random() < 0.75,
            stabling_allowed=random.random() < 0.93,
            stabling_cars=pick([None] * 6 + [3, 6]),
        )
        for name in "XYZ"
    }
    empty = {
        (a, b): Row(origin=a, destination=b, duration_s=pick([300, 600]), distance_km=pick([1, 7]))
        for a, b in random.sample(list(permutations(places, 2)), 0 if free else pick([1, 2, 3]))
    }
    rules = Row(coupling_cost=0 if free else pick([0, 20]), overnight_balance=random.random() < 0.15)
    day = Row(types=types, places=places, empty=empty, rules=rules, trips=[], legal=random_legal(random, types))
    departure_s = 0
    for number in range(pick([3, 4, 4, 5])):
        earlier = pick(day.trips) if day.trips else None
        origin = earlier.destination if earlier and random.random() < 0.7 else pick("XYZ")
        departure_s += pick([0, 600, 900, 1200])
        trip = Row(trip_id=f"T{number}", train_id=f"T{number}", route=None, origin=origin, destination=pick("XYZ"))
        vars(trip).update(departure_s=departure_s, arrival_s=departure_s + pick([300, 600]), distance_km=pick([5, 10]))
        vars(trip).update(demand=pick([0, 0, 250, 350]), first_class_demand=pick([0, 0, 0, 10]))
        vars(trip).update(allowed_types=pick([["a"], ["b"], ["a", "b"], ["a", "b"]]), max_cars=pick([None, 5]))
        vars(trip).update(max_units=pick([1, 2, 2, 3] if number < 2 else [1, 2]), next_trips=[])
        if not any(formations(day, trip)):
            trip.demand = trip.first_class_demand = 0
        if not any(formations(day, trip)):  # validation refuses such a day, so the list gains a single unit
            name = trip.allowed_types[0]
            day.legal.append(Row(family=types[name].family, unit_types=[name]))
        if earlier and earlier.destination == origin and earlier.arrival_s <= departure_s and random.random() < 0.25:
            earlier.next_trips.append(trip.trip_id)
        day.trips.append(trip)
    return day


def random_legal(random, types):
    """On one day in three, some of the formations of each family or of one."""
    shapes = [list(names) for size in (1, 2, 3) for names in combinations_with_replacement(types, size)]
    rows = [Row(family=types[names[0]].family, unit_types=names) for names in shapes]
    rows = [row for row in rows if all(types[name].family == row.family for name in row.unit_types)]
    return random.sample(rows, random.choice([2, 3, 4, 5])) if random.random() < 1 / 3 else []


def staged(day):
    db = run_sql(connect(), "staging/schema")
    tables = {"trips": day.trips, "unit_types": day.types.values(), "locations": day.places.values()}
    tables |= {"empty_runs": day.empty.values(), "rules": [day.rules], "legal_formations": day.legal}
    for table, rows in tables.items():
        for row in map(vars, rows):
            db.execute(f"insert into {table} ({', '.join(row)}) values ({', '.join('?' * len(row))})", [*row.values()])
    return db


def hold_against_brute_force(day):
    best, db = best_score(day), staged(day)
    network = network_of(db)
    event("no plan" if best is None else f"{best[0]} units, {best[1]} empty runs")
    for method in ("guided", "exact"):
        if best is None:
            with pytest.raises(NoPlanError, match="No valid plan exists"):
                solve(network, method=method)
            continue
        result = solve(network, method=method)
        assert checked_score(db, result) == best
        assert (result.stop_reason, result.proved) == ("optimal", ("units", "empty_runs", "cost"))
        assert (result.units_bound, result.empty_runs_bound) == best[:2]
        assert all(row.units_bound <= best[0] for row in result.iterations)


@pytest.mark.parametrize("days", [FEW // 2, pytest.param(MANY, marks=pytest.mark.slow)])
def test_the_optimum_is_brute_forces_and_no_bound_passes_it(days):
    seeded = settings(
        max_examples=days, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
    )
    seeded(given(st.randoms(use_true_random=True).map(random_day))(hold_against_brute_force))()


def partly_free_day(seed, share):
    """Coupling costs as before, but at about this share of the places it is allowed and takes no time."""
    day = random_day(random := Random(seed))
    for place in day.places.values():
        if random.random() < share:
            vars(place).update(coupling_time_s=0, decoupling_time_s=0, coupling_allowed=True, decoupling_allowed=True)
    return day


@pytest.mark.parametrize("seed", range(FEW))
def test_single_units_are_exact_where_coupling_is_free_and_a_bound_elsewhere(seed):
    day = partly_free_day(seed, 0.7)
    best, network = best_score(day), network_of(staged(day))
    start = Ranked(score(network, fifo(network)), fifo(network))
    exact, relaxed = (
        run_job(network, Proof("test", 0, "units", start, grain=grain), 60) for grain in (Grain.FREE_UNITS, Grain.UNITS)
    )
    assert relaxed.plan is None
    assert relaxed.bounds[0].value <= exact.bounds[0].value == (best[0] if best else math.inf)
    if exact.plan:
        assert is_workable(network, exact.plan)
        assert score(network, exact.plan).up_to("units") == (0, best[0])


@pytest.mark.parametrize(("grain", "share"), [(Grain.FREE_UNITS, 1), (Grain.UNITS, 0.3)])
@pytest.mark.parametrize("seed", [*range(4), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(4, 20))])
def test_a_search_by_single_units_finds_the_fleet_that_brute_force_does(monkeypatch, grain, share, seed):
    monkeypatch.setattr(state, "day_grain", lambda network: grain)
    day = partly_free_day(seed, share)
    best, db = best_score(day), staged(day)
    if best is None:
        with pytest.raises(NoPlanError):
            solve(network_of(db), max_iterations=25)
        return
    result = solve(network_of(db), max_iterations=25)
    assert result.units_bound <= checked_score(db, result)[0] == best[0]
