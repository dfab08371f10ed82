import datetime

import pytest

from unitplan.tasks.ingest.tables.cells import Unreadable
from unitplan.tasks.ingest.tables.times import TimeStyle, read_duration, read_time


def clock(*cells):
    """The cells of one table, as HH:MM:SS."""
    seconds = [read_time(cell, TimeStyle.of(cells)) for cell in cells]
    return [f"{each // 3600:02}:{each // 60 % 60:02}:{each % 60:02}" for each in seconds]


@pytest.mark.parametrize(
    ("expected", "cells"),
    [
        ("07:05:00", ["07:05", "7:05", "0705", 705, "07.05", 7.05, "7h05", "7:05 AM", "7:05\u202fa.m.", " 7:05:00 "]),
        ("07:05:00", [datetime.time(7, 5), datetime.time(7, 4, 59, 999_000), datetime.timedelta(minutes=425)]),
        ("07:05:30", ["07:05:30", "070530", "07:05½"]),
        ("19:00:00", ["7 PM", "7:00pm", "19:00 PM"]),
        ("00:10:00", ["12:10 AM", "0010"]),
        ("12:10:00", ["12:10 PM"]),
        ("24:10:00", ["24:10", "2410", "00:10+1", "1 day, 0:10:00", "1 days 00:10:00", "1900-01-01 00:10:00"]),
    ],
)
def test_ways_to_write_a_time(expected, cells):
    assert [clock(cell)[0] for cell in cells] == [expected] * len(cells)


def test_the_other_times_show_what_a_short_number_means():
    assert clock(705, 10) == ["07:05:00", "00:10:00"]
    assert clock(0.295138889, 0.25, 1.006944) == ["07:05:00", "06:00:00", "24:10:00"]


def test_dated_times_count_from_the_first_date():
    assert clock("2026-03-02T23:50", datetime.datetime(2026, 3, 3, 0, 10)) == ["23:50:00", "24:10:00"]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (7.5, "could be hours"),  # 07:30 or 07:50
        ("7", "could be hours"),
        ("07:65", "not a time"),
        ("-07:05", "not a time"),
        ("13:05 AM", "24-hour clock"),
        ("2026-03-02T07:05:00+01:00", "time zone"),
        ("999:00", "over a week"),
        (datetime.date(2026, 3, 2), "not a time"),
    ],
)
def test_a_doubtful_time_is_refused_with_its_cause(cell, cause):
    with pytest.raises(Unreadable, match=cause):
        clock(cell)


@pytest.mark.parametrize("cell", [7.5, "7,5", "7.5 min", "0:07:30", datetime.time(0, 7, 30)])
def test_ways_to_write_a_duration(cell):
    assert read_duration(cell, None) == 450


def test_a_duration_of_two_parts_is_ambiguous():
    with pytest.raises(Unreadable, match="hours and minutes, or minutes and seconds"):
        read_duration("7:30", None)
