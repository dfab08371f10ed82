"""The nights on which the clocks change."""

import datetime

from support.feeds import cif, gtfs, read, schedule


def test_two_trains_in_the_hour_that_comes_twice_are_in_doubt_and_are_no_twins(tmp_path):
    times = {"FIRST1": "ASH 0105, BEAL 0125", "AGAIN1": "ASH 0105, BEAL 0125", "EARLY1": "ASH 0020, BEAL 0040"}
    feed = cif(tmp_path, *(schedule(uid, calls, dates="260101261231") for uid, calls in times.items()))
    (warning,) = read(feed, datetime.date(2026, 10, 24), speed_kmh=60).warnings
    assert "go back in this day, so 25:00 to 26:00 comes twice" in warning
    assert warning.endswith("in doubt: AGAIN1, FIRST1.")
    (warning,) = read(feed, datetime.date(2026, 10, 25), speed_kmh=60).warnings
    assert "listed twice" in warning


def test_a_gtfs_feed_s_clocks_are_those_of_its_agency(tmp_path):
    agency = "agency_id,agency_name,agency_timezone\nNR,North Rail,America/New_York\nX,Other,Nowhere/Known"
    dates = "service_id,date,exception_type\nweek,20260308,1"
    feed = gtfs(tmp_path, {"1": "A 01:30, B 01:58", "2": "B 03:01, A 03:30"}, agency=agency, calendar_dates=dates)
    (warning,) = read(feed, datetime.date(2026, 3, 8)).warnings
    assert "skipping 02:00 to 03:00" in warning and warning.endswith("60 minutes shorter than planned.")
