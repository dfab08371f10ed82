import csv

import pytest

from support.shared import SHARED, needs_shared
from support.tiny_day import tiny_day
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.limits import ARCS
from unitplan.tasks.model.instance.arcs import build_arcs
from unitplan.tasks.scenario import load_scenario

FROM_C = "update trips set origin = 'C', departure_s = {}, arrival_s = 40000 where trip_id = 'BACK';"


@pytest.mark.parametrize(
    ("change", "arcs"),
    [
        ("update locations set min_turnaround_s = 600, max_wait_s = 600", 1),  # BACK leaves 600 s after OUT arrives
        ("update locations set min_turnaround_s = 601", 0),
        ("update locations set max_wait_s = 599", 0),
        ("update trips set allowed_types = [if(trip_id = 'OUT', 'E3', 'E4')]", 0),
        (FROM_C.format(28800 + 300 + 1800 + 300), 1),  # both turnarounds and the run
        (FROM_C.format(28800 + 300 + 1800 + 299), 0),
        (FROM_C.format(28800 + 600 + 1800 + 601) + "update locations set max_wait_s = 600", 0),
        (FROM_C.format(39000) + "update locations set max_wait_s = 600 where location = 'B'", 1),  # it waits at C
    ],
)
def test_an_arc_needs_the_window_and_a_shared_type(change, arcs):
    assert build_arcs(tiny_day(change)) == arcs


def test_a_through_working_is_in_the_table_but_not_counted():
    db = tiny_day(
        "update locations set min_turnaround_s = 900; update trips set next_trips = ['BACK'] where origin = 'A'"
    )
    assert build_arcs(db) == 0
    assert db.sql("select from_trip, to_trip, least_s, is_through from arcs").fetchall() == [("OUT", "BACK", 0, True)]


def test_days_start_and_end_only_where_units_may_stable():
    db = tiny_day("update locations set stabling_allowed = location = 'C'")
    build_arcs(db)
    rows = db.sql("select kind, trip_id, location, empty_km from day_arcs order by all").fetchall()
    assert rows == [("sign_off", "OUT", "C", 30), ("sign_on", "OUT", "C", 40)]


def test_formations_meet_demand_within_the_length():
    db = tiny_day("update trips set demand = 400, first_class_demand = 1, max_cars = 8")
    build_arcs(db)
    rows = db.sql("select unit_types from valid_formations where trip_id = 'OUT' order by all").fetchall()
    assert rows == [(["E3", "E4"],), (["E4", "E4"],)]


@pytest.mark.parametrize(("max_units", "limit"), [(100, "formations for a trip"), (30, "ways to couple")])
def test_endless_trains_are_refused_by_name(max_units, limit):
    with pytest.raises(InputError, match=f"Trip BACK is past the limit on {limit}"):
        build_arcs(tiny_day(f"update trips set max_units = {max_units}"))


def test_too_many_arcs_are_refused_by_name(monkeypatch):
    monkeypatch.setattr("unitplan.tasks.model.instance.arcs.ARCS", ARCS._replace(most=0))
    with pytest.raises(InputError, match="limit on arcs"):
        build_arcs(tiny_day())


@needs_shared
@pytest.mark.slow
def test_the_shared_scenarios_have_their_known_arcs():
    with (SHARED / "scenarios" / "best_known.csv").open() as file:
        known = {row["scenario"]: int(row["arcs"]) for row in csv.DictReader(file) if int(row["trips"]) <= 1000}
    assert {name: build_arcs(load_scenario(SHARED / "scenarios" / name, quick=True).db) for name in known} == known
