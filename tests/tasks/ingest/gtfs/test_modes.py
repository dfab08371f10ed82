"""A trip's own mode, which overrides its route's."""

import pytest

from support.feeds import gtfs, read
from unitplan.tasks.common.errors import InputError

ROUTES = "route_id,route_short_name,route_type\nr1,Coast,2\nr2,Road,3\n"


def feed(folder, column, first, second):
    return gtfs(
        folder, routes=ROUTES, trips=f"service_id,trip_id,route_id,{column}\nweek,007,{first}\nweek,8,{second}\n"
    )


@pytest.mark.parametrize(("column", "bus"), [("trip_route_type", "3"), ("Route_Type", "714")])
def test_a_bus_on_a_rail_route_is_left_out_by_name(tmp_path, column, bus):
    timetable = read(feed(tmp_path, column, "r1,", f"r1,{bus}"))
    assert (list(timetable.trips["trip_id"]), timetable.warnings) == (["007"], [])
    assert "Trips were left out, as their own route_type is of another mode than their route's: 8." in timetable.notes


def test_a_train_on_a_bus_route_is_read_and_modes_choose_by_the_trip(tmp_path):
    path = feed(tmp_path, "trip_route_type", "r2,106", "r1,3")
    assert list(read(path).trips["trip_id"]) == ["007"]
    assert list(read(path, modes="bus").trips["trip_id"]) == ["8"]


def test_a_mode_that_cannot_be_read_is_named(tmp_path):
    timetable = read(feed(tmp_path, "trip_route_type", "r1,2", "r1,coach"))
    assert len(timetable.trips) == 2
    assert timetable.warnings[0].endswith("no route_type number: 8 (coach).")


def test_a_day_of_buses_says_why_it_has_no_trains(tmp_path):
    with pytest.raises(InputError, match=r"(?s)no trains on 2026-03-02.*another mode.*: 007, 8"):
        read(feed(tmp_path, "trip_route_type", "r1,3", "r1,3"))
