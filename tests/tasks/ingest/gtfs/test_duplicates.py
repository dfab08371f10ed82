"""One train listed several times, and joined trains listed twice."""

from support.feeds import gtfs, links, read
from support.tables import load, scenario_in

CALLS = {
    "7 part": "B 07:12, C 07:20",
    "7 whole": "A 07:00, B 07:10-07:12, C 07:20, D 07:30",
    "7 fast": "A 07:00, D 07:30",
    "7 later": "A 08:00, B 08:10",
    "7 branch": "B 07:12, C 07:20, A 07:35",
    "8 same": "A 07:00, B 07:10",
    "9 on": "C 07:23, A 07:50",
}
TRIPS = "route_id,service_id,trip_id,trip_short_name\n" + "".join(f"r1,week,{trip},{trip[0]}\n" for trip in CALLS)


def test_only_a_trip_within_another_of_its_number_is_that_train(tmp_path):
    feed = gtfs(tmp_path, CALLS, trips=TRIPS, transfers="from_trip_id,to_trip_id,transfer_type\n7 part,9 on,4")
    timetable = read(feed)
    assert set(timetable.trips["train_id"]) == set(CALLS) - {"7 part", "7 fast"}
    assert links(timetable) == {"7 whole/1": ["7 whole/2", "9 on"]}  # the listing's transfer is the train's
    assert "7 part in 7 whole (number 7). To keep them apart, set merge_trains = false" in timetable.warnings[0]
    assert set(read(feed, merge_trains=False).trips["trip_id"]) == set(CALLS)


def test_a_scenario_counts_each_listing_as_a_train(tmp_path):
    calls = {"1": "A 07:00, B 07:10", "2": "A 07:00, B 07:10"}
    gtfs(tmp_path, calls, trips="route_id,service_id,trip_id,trip_short_name\nr1,week,1,7\nr1,week,2,7")
    toml = "date = 2026-03-02\n[timetable]\nfile = 'gtfs.zip'\nmerge_trains = true"
    scenario = load(scenario_in(tmp_path, trips=None, toml=toml))
    assert (scenario.trains, len(scenario.db.table("trips"))) == (2, 1)
    assert not any("merge_trains" in warning for warning in scenario.warnings)


def test_one_shared_hop_makes_twins_only_with_time_to_divide_or_join(tmp_path):
    calls = {
        "divide1": "A 07:00, B 07:10-07:14, C 07:30",
        "divide2": "A 07:00, B 07:10-07:17, D 07:40",
        "join1": "C 08:00, B 08:10-08:20, A 08:30",
        "join2": "D 08:00, B 08:19-08:20, A 08:30",
        "beside1": "A 09:00, B 09:10-09:11, C 09:30",
        "beside2": "A 09:00, B 09:10, D 09:40",
        "midway1": "A 10:00, B 10:10-10:15, C 10:25-10:30, D 10:40",
        "midway2": "D 09:50, B 10:12-10:15, C 10:25-10:33, A 10:50",
    }
    (warning,) = read(gtfs(tmp_path, calls)).warnings
    assert "listed twice: divide1 with divide2, join1 with join2. " in warning
