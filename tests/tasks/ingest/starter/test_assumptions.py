"""What init estimates from a timetable."""

from support.feeds import association, cif, gtfs, read, schedule
from unitplan.tasks.ingest.starter.assumptions import assume


def in_seat(*pairs):
    return "from_trip_id,to_trip_id,transfer_type\n" + "".join(f"{pair},4\n" for pair in pairs)


def test_empty_runs_take_the_fastest_train_s_time(tmp_path):
    calls = {
        "1": "A 07:00, B 07:14, C 07:30, D 09:00",
        "2": "A 08:00, B 08:11",
        "3": "B 09:00, A 09:13",
        "4": "C 10:00, B 10:20",
    }
    # Nothing runs from C to A, so the other way's time stands in. D is more than an hour from anywhere.
    assert assume(read(gtfs(tmp_path, calls))).empty_runs == [
        ("A", "B", 11, 11.1),
        ("A", "C", 30, 22.2),
        ("B", "A", 13, 11.1),
        ("B", "C", 16, 11.1),
        ("C", "A", 30, 22.2),
        ("C", "B", 20, 11.1),
    ]


def test_empty_runs_grow_with_the_locations_and_not_with_their_pairs(tmp_path):
    stops = "stop_id,stop_name\n" + "".join(f"S{n},Stop {n}\n" for n in range(20))
    calls = {"all": ", ".join(f"S{n} 07:{2 * n:02}" for n in range(20))}
    calls |= {f"hop{n}": f"S{n} 09:00, S{n + 1} 09:05" for n in range(19)}
    runs = assume(read(gtfs(tmp_path, calls, stops=stops))).empty_runs
    assert {destination for origin, destination, *_ in runs if origin == "S5"} == {"S3", "S4", "S6", "S7"}
    assert len(runs) < 5 * 20


def test_times_are_lowered_only_where_the_timetable_is_faster(tmp_path):
    feed = cif(
        tmp_path,
        association("MAIN01", "REAR01", "VVS", "BEAL"),
        association("MAIN01", "JOIN01", "JJS", "COVE"),
        association("MAIN01", "REAR02", "VVS", "DALE"),
        schedule("MAIN01", "ASH 0700, BEAL 0730 0732H, COVE 0800 0806, DALE 0830 0833, ELM 0900"),
        schedule("REAR01", "BEAL 0740, ELM 0810"),
        schedule("JOIN01", "ELM 0730, COVE 0802"),
        schedule("REAR02", "DALE 0840, ASH 0910"),
    )
    assumed = assume(read(feed))
    assert (assumed.decoupling_time, assumed.coupling_time, assumed.max_units) == ({"BEAL": 2.5}, {"COVE": 4}, 3)


def test_a_connection_with_both_operations_shares_its_time_between_them(tmp_path):
    calls = {"1": "A 07:00, B 07:10", "2": "C 06:30, B 06:50", "3": "B 07:14, D 07:30", "4": "B 07:30, C 07:40"}
    assumed = assume(read(gtfs(tmp_path, calls, transfers=in_seat("1,3", "1,4", "2,3"))))
    assert (assumed.decoupling_time, assumed.coupling_time) == ({"B": 1.5}, {"B": 2.5})  # 4 minutes, as 3 is to 5


def test_max_units_allows_a_unit_for_every_portion(tmp_path):
    calls = {"trunk": "A 07:00, B 07:10", "x": "B 07:20, C 07:30", "y": "B 07:21, C 07:31"}
    calls |= {portion: f"C 07:4{n}, D 07:5{n}" for n, portion in enumerate(["x1", "x2", "y1", "y2"])}
    feed = gtfs(tmp_path, calls, transfers=in_seat("trunk,x", "trunk,y", "x,x1", "x,x2", "y,y1", "y,y2"))
    assert assume(read(feed)).max_units == 4


def test_turnarounds_follow_the_operator_s_rosters(tmp_path):
    calls = {"1": "A 07:00, B 07:10", "2": "B 07:13, A 07:23", "3": "A 07:30, B 07:40"}
    assert assume(read(gtfs(tmp_path, calls, blocks=dict.fromkeys(calls, "b")))).min_turnaround == {"B": 3}
