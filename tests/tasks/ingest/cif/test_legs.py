"""Joins and divides."""

import datetime

from support.feeds import association, cif, column, links, read, schedule

MAIN = schedule("MAIN01", "ASH 0700, BEAL 0730 0735, COVE 0800")
REAR = schedule("REAR01", "BEAL 0738, DALE 0810")


def test_a_divide_cuts_the_base_into_legs(tmp_path):
    timetable = read(cif(tmp_path, association("MAIN01", "REAR01", "VVS", "BEAL"), MAIN, REAR))
    assert timetable.trips[["trip_id", "train_id", "destination", "departure_s", "arrival_s"]].to_numpy().tolist() == [
        ["MAIN01/1", "MAIN01", "BEAL", 25200, 27000],
        ["MAIN01/2", "MAIN01", "COVE", 27300, 28800],
        ["REAR01", "REAR01", "DALE", 27480, 29400],
    ]
    assert (links(timetable), timetable.trains) == ({"MAIN01/1": ["MAIN01/2", "REAR01"]}, 2)


def test_a_join_is_at_the_visit_that_the_suffix_names(tmp_path):
    loop = schedule("MAIN01", "ASH 0700, BEAL 0710 0715, COVE 0720 0721, BEAL#2 0730 0735, ASH 0750")
    feed = cif(
        tmp_path, association("MAIN01", "JOIN01", "JJS", "BEAL#2"), loop, schedule("JOIN01", "DALE 0650, BEAL 0708")
    )
    timetable = read(feed)
    assert links(timetable) == {"JOIN01": ["MAIN01/2"], "MAIN01/1": ["MAIN01/2"]}
    assert column(timetable, "departure_s")["MAIN01/2"] == 27300


def test_a_divide_at_the_base_s_terminus_needs_no_cut(tmp_path):
    feed = cif(
        tmp_path, association("MAIN01", "REAR01", "VVS", "BEAL"), schedule("MAIN01", "ASH 0700, BEAL 0730"), REAR
    )
    assert links(read(feed)) == {"MAIN01": ["REAR01"]}


def test_associations_are_cancelled_overlaid_and_deleted_like_schedules(tmp_path):
    divide = association("MAIN01", "REAR01", "VVS", "BEAL")
    for change, trips in (({"stp": "C"}, 2), ({"stp": "O"}, 3), ({"action": "D"}, 2)):
        blank = association("MAIN01", "REAR01", "", "BEAL", **change)
        assert len(read(cif(tmp_path, divide, blank, MAIN, REAR)).trips) == trips


def test_no_cut_is_made_for_a_portion_that_does_not_run_or_for_a_next_working(tmp_path):
    associations = association("MAIN01", "GONE01", "VVS", "BEAL"), association("MAIN01", "REAR01", "NPS", "BEAL")
    timetable = read(cif(tmp_path, *associations, MAIN, REAR), speed_kmh=60)
    assert (list(timetable.trips["trip_id"]), timetable.warnings) == (["MAIN01", "REAR01"], [])


def test_a_portion_that_leaves_before_its_train_arrives_is_reported(tmp_path):
    feed = cif(
        tmp_path, association("MAIN01", "REAR01", "VVS", "BEAL"), MAIN, schedule("REAR01", "BEAL 0720, DALE 0810")
    )
    timetable = read(feed, speed_kmh=60)
    assert links(timetable) == {}
    assert timetable.warnings[0].endswith("MAIN01 with REAR01 at BEAL.")


def test_a_portion_that_divides_off_after_the_cut_belongs_to_its_train_s_day(tmp_path):
    feed = cif(
        tmp_path,
        association("SLEEP1", "REAR01", "VVN", "BEAL", days="1000000"),
        schedule("SLEEP1", "ASH 2100, BEAL 0400 0420, COVE 0800", days="1000000"),
        schedule("REAR01", "BEAL 0430, DALE 0700", days="0100000"),
        schedule("TUESDY", "COVE 0900, ASH 1200", days="0100000"),
    )
    assert column(read(feed), "departure_s") == {"SLEEP1/1": 75600, "SLEEP1/2": 102000, "REAR01": 102600}
    assert list(read(feed, datetime.date(2026, 3, 3)).trips["trip_id"]) == ["TUESDY"]
