"""Stations and distances."""

import pytest

from support.feeds import column, gtfs, read

ONE_TRIP = {"1": "A 07:00, B 07:30"}
SHAPED = "route_id,service_id,trip_id,shape_id\nr1,week,1,s\n"


def test_platforms_merge_by_parent_or_else_by_name_and_nearness(tmp_path):
    stops = """
        stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station
        ASH,Ash,50,1,1,
        A1,Up side,50,1,,ASH
        A2,Ash,50.001,1,,
        B0,Béal,50.1,1,,
        B1,Beal Platform 1,50.102,1,,
        B2,BEAL (platform 2),50.104,1,,
        FAR,Beal,50.2,1,,
        NEAR,Beal Road,50.1,1,,
        """
    calls = {"1": "A1 07:00, B1 07:10", "2": "B2 08:00, A2 08:10", "3": "FAR 09:00, NEAR 09:10"}
    timetable = read(gtfs(tmp_path, calls, stops=stops))
    # B2 is 445 m from B0, but 222 m from B1. B0 names the station though no train calls there today.
    assert column(timetable, "origin") == {"1": "ASH", "2": "B0", "3": "FAR"}
    assert column(timetable, "destination") == {"1": "B0", "2": "ASH", "3": "NEAR"}
    assert list(timetable.locations["name"]) == ["Ash", "Béal", "Beal", "Beal Road"]


def test_a_stop_missing_from_stops_is_its_own_station(tmp_path):
    timetable = read(gtfs(tmp_path, {"1": "A 07:00, Z 07:30"}))
    assert column(timetable, "destination") == {"1": "Z"}
    assert timetable.warnings[0].endswith("taken as a station: Z.")


def test_unreadable_coordinates_are_reported(tmp_path):
    timetable = read(gtfs(tmp_path, ONE_TRIP, stops="stop_id,stop_lat,stop_lon\nA,50,1\nB,n/a,1\n"), speed_kmh=80)
    assert column(timetable, "distance_km") == {"1": 40}
    assert timetable.warnings == ["Coordinates that cannot be read were not used, for stops B."]


@pytest.mark.parametrize(("per_km", "km"), [(1, 13), (1000, 13), (0.621371, 13), (3280.84, 13), (40, 11.12)])
def test_the_unit_of_shape_dist_traveled_is_worked_out(tmp_path, per_km, km):
    """The track is 13 km where the straight line is 11.12. A figure that fits no unit is not used."""
    stop_times = f"""
        trip_id,arrival_time,departure_time,stop_id,stop_sequence,shape_dist_traveled
        1,07:00:00,07:00:00,A,1,{2 * per_km}
        1,07:30:00,07:30:00,B,2,{15 * per_km}
        """
    assert column(read(gtfs(tmp_path, ONE_TRIP, stop_times=stop_times)), "distance_km") == {"1": km}


def test_a_shape_is_measured_only_between_the_ends_of_the_trip(tmp_path):
    points = [(49.9, 1), (50, 1), (50.05, 1.05), (50.1, 1), (50.3, 1)]
    shapes = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n"
    shapes += "".join(f"s,{lat},{lon},{order}\n" for order, (lat, lon) in enumerate(points, 8))
    # Two sides of 5.56 km north and 3.57 km across: 6.61 km each.
    distance = column(read(gtfs(tmp_path, ONE_TRIP, trips=SHAPED, shapes=shapes)), "distance_km")["1"]
    assert distance == pytest.approx(13.21, abs=0.02)


def test_without_coordinates_a_speed_gives_the_distance(tmp_path):
    feed = gtfs(tmp_path, ONE_TRIP, stops="stop_id,stop_name\nA,Ash\nB,Beal\n")
    without, timed = read(feed), read(feed, speed_kmh=80)
    assert column(without, "distance_km") == {"1": 0}
    assert "no distances" in without.warnings[0] and "speed_kmh" in without.warnings[0]
    assert (column(timed, "distance_km"), timed.warnings) == ({"1": 40}, [])
