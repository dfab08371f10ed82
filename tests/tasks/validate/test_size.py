"""A day that is too large is refused by counting."""

import random

import pytest

from support.tables import load, scenario_in
from unitplan.tasks.common.database import run_sql
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.model.instance.blocks import cuts
from unitplan.tasks.scenario import refuse_oversized
from unitplan.tasks.validate.size import count_cuts

TRIP = "trip_id,origin,destination,departure,arrival,max_units,max_cars,demand,first_class_demand\n"
TRIP += "T,A,A,07:00,08:00,100,{},{},{}\n"


def fleet(size):
    rows = "".join(f"U{n},F,{1 + n % 7},100,{n % 53}\n" for n in range(size))
    return "unit_type,family,cars,seats,first_class_seats\n" + rows


@pytest.mark.parametrize("units", [(1,), (7,), (1, 1, 1, 1, 1), (2, 3), (1, 2, 4)])
def test_the_count_of_cuts_is_the_length_of_their_list(units):
    assert count_cuts(units) == len(cuts(tuple(kind for kind, count in enumerate(units) for _ in range(count))))


@pytest.mark.parametrize("limits", [("", 0, 0), (600, 9000, 4000)])
def test_the_count_stops_at_the_length_that_passes_the_limit(tmp_path, limits):
    # 150 single units and 150 * 151 / 2 pairs.
    with pytest.raises(InputError, match="formations for a trip: 11,475 or more"):
        refuse_oversized(scenario_in(tmp_path, trips=TRIP.format(*limits), unit_types=fleet(150)))


@pytest.mark.parametrize(
    ("demand", "types", "legal"), [(9000, 1, None), (0, 30, "formation\n" + "|".join(f"U{n}" for n in range(30)))]
)
def test_a_shortest_formation_with_millions_of_cuts(tmp_path, demand, types, legal):
    scenario_in(tmp_path, trips=TRIP.format("", demand, 0), unit_types=fleet(types), legal_formations=legal)
    with pytest.raises(InputError, match="ways to couple"):
        refuse_oversized(tmp_path)


def test_the_count_of_arcs_is_the_length_of_their_list(tmp_path):
    draw, trips = random.Random(1), ["trip_id,origin,destination,departure,arrival,allowed_types,days"]
    for number in range(300):
        hour, minute = draw.randrange(6, 12), draw.randrange(10, 60, 5)
        kind = f"{draw.choice(['', 'D2', 'E4'])},{draw.choice(['', 'Mon', 'Tue'])}"
        trips.append(f"{number},{draw.choice('ABCD')},{draw.choice('ABCD')},{hour}:{minute},{hour + 1}:{minute},{kind}")
    tables = {
        "locations": "location,min_turnaround,max_wait\nA,5,\nB,10,30\nC,0,15\nD,20,5\n",
        "empty_runs": "origin,destination,minutes\nA,B,10\nB,C,5\nC,D,5\n",
    }
    db = load(scenario_in(tmp_path, trips="\n".join(trips), toml="date = 2026-03-02\nperiod.days = 2", **tables)).db
    run_sql(db, "network/reach")
    [(listed,)] = db.execute("select count(*) from connection_arcs").fetchall()
    assert run_sql(db, "network/count_arcs").fetchall() == [(listed,)]
    assert listed > 1000


def test_too_many_arcs_are_refused_before_the_flow(tmp_path):
    rows = "".join(f"{n},A,A,{7 + n % 2 * 2}:00,{8 + n % 2 * 2}:00\n" for n in range(14_400))
    with pytest.raises(InputError, match="limit on arcs: 51,840,000, where"):  # 7,200 arrivals, each with 7,200
        refuse_oversized(scenario_in(tmp_path, trips="trip_id,origin,destination,departure,arrival\n" + rows))
