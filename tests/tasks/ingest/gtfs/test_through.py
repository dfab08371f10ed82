"""Through workings, rosters and trains listed twice."""

from support.feeds import gtfs, links, read

HALVES = {"1": "A 07:00, B 07:10", "2": "B 07:12, C 07:20"}


def transfers(*rows):
    return "\n".join(["from_trip_id,to_trip_id,transfer_type", *rows])


def test_only_in_seat_transfers_that_can_be_made_are_through_workings(tmp_path):
    calls = HALVES | {"3": "B 07:14, D 07:40", "4": "B 07:30, A 07:40", "5": "B 07:05, D 07:30", "6": "C 9:00, D 9:10"}
    timetable = read(gtfs(tmp_path, calls, transfers=transfers("1,2,4", "1,3,4", "1,4,1", "1,5,4", "1,6,4", "1,x,4")))
    assert links(timetable) == {"1": ["2", "3"]}
    assert [warning.rpartition(": ")[2] for warning in timetable.warnings] == ["1 to 6.", "1 to 5."]


def test_in_seat_transfers_pair_the_trains_of_frequencies(tmp_path):
    frequencies = "trip_id,start_time,end_time,headway_secs\n1,07:00:00,08:00:00,1800\n2,07:12:00,08:00:00,1800\n"
    timetable = read(gtfs(tmp_path, HALVES, frequencies=frequencies, transfers=transfers("1,2,4")))
    assert links(timetable) == {"1@07:00:00": ["2@07:12:00"], "1@07:30:00": ["2@07:42:00"]}


def test_a_block_that_goes_on_is_one_train(tmp_path):
    timetable = read(gtfs(tmp_path, HALVES, blocks={"1": "b", "2": "b"}))
    assert links(timetable) == {"1": ["2"]}
    assert timetable.blocks.empty


def test_a_transfer_that_forbids_staying_aboard_overrules_the_block(tmp_path):
    assert links(read(gtfs(tmp_path, HALVES, blocks={"1": "b", "2": "b"}, transfers=transfers("1,2,5")))) == {}


def test_blocks_that_turn_back_stand_long_or_go_round_are_rosters(tmp_path):
    calls = {
        "back2": "C 07:24, B 07:34",
        "back1": "A 07:00, B 07:10, C 07:20",
        "long1": "A 08:00, B 08:10",
        "long2": "B 09:00, C 09:10",
        "ring1": "A 10:00, B 10:10, C 10:20",
        "ring2": "C 10:20, D 10:30, A 10:40",
        "solo1": "A 11:00, B 11:10",
        "free": "A 12:00, B 12:10",
    }
    timetable = read(gtfs(tmp_path, calls, blocks={trip: trip[:4] for trip in calls if trip != "free"}))
    assert links(timetable) == {}
    assert timetable.blocks.to_numpy().tolist() == [
        [trip[:4], int(trip[4]), trip] for trip in sorted(calls) if trip != "free"
    ]
    assert timetable.warnings == ["The operator's blocks leave out trips: free."]


def test_blocks_of_one_trip_or_of_overlapping_trips_are_no_plan(tmp_path):
    calls = {"1": "A 07:00, B 07:10", "2": "B 07:05, C 07:20", "3": "C 08:00, A 08:20"}
    timetable = read(gtfs(tmp_path, calls, blocks={"1": "b", "2": "b", "3": "c"}))
    assert timetable.blocks.empty and links(timetable) == {}
    assert timetable.warnings == ["These block_ids were ignored, as their trips overlap in time: b."]


def test_a_trip_of_no_length_keeps_its_through_working(tmp_path):
    calls = {"1": "A 07:00, B 07:00", "2": "B 07:00, C 07:20"}
    timetable = read(gtfs(tmp_path, calls, transfers=transfers("1,2,4")))
    assert links(timetable) == {"1": ["2"]}
    assert list(timetable.trips["departure_s"]) == [25199, 25200]


def test_a_joined_train_listed_twice_is_warned_of(tmp_path):
    calls = {
        "front": "A 07:00, B 07:10, C 07:20, D 07:30",
        "rear": "A 07:00, B 07:10, C 07:20",
        "fast": "A 09:00, B 09:10, D 09:25",  # these two share one hop only, as trains on parallel tracks may
        "slow": "A 09:00, B 09:10, C 09:20",
    }
    (warning,) = read(gtfs(tmp_path, calls)).warnings
    assert "listed twice: front with rear." in warning
