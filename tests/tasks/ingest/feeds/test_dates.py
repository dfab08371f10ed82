"""What is in doubt about a feed's dates, and the nights between them."""

import datetime

import pytest

from support.feeds import GTFS, MONDAY, cif, cif_text, gtfs, record, schedule
from unitplan.tasks.ingest.from_timetable import read_period
from unitplan.tasks.ingest.timetable import TimetableSettings

HEADER = GTFS["calendar"].splitlines()[0]
SPRING, AUTUMN = datetime.date(2026, 3, 28), datetime.date(2026, 10, 24)  # the Saturdays before the clocks change


def warnings(feed, first=MONDAY, days=1):
    dates = [first + datetime.timedelta(day) for day in range(days)]
    return read_period(TimetableSettings(feed.name, speed_kmh=60), feed.parent, dates, {}, False).trips.notes


def feed_of(folder, trips, until="20261231", **tables):
    """Each trip is "SERVICE,NUMBER" and its calls. The service `ends` runs daily until the date."""
    services = {"all": "1111111", "mon": "1000000", "tue": "0100000", "sat": "0000010", "sun": "0000001"}
    rows = [f"{name},{','.join(days)},20260101,20261231" for name, days in services.items()]
    return gtfs(
        folder,
        {trip: calls for trip, (_, calls) in trips.items()},
        agency="agency_id,agency_name,agency_timezone\nNR,North Rail,Europe/Berlin",
        calendar="\n".join([HEADER, *rows, f"ends,1,1,1,1,1,1,1,20260101,{until}"]),
        trips="route_id,trip_id,service_id,trip_short_name\n"
        + "".join(f"r1,{t},{row}\n" for t, (row, _) in trips.items()),
        **tables,
    )


HALF = {"a": ("ends,", "A 07:00, B 08:00"), "b": ("all,", "B 09:00, A 10:00")}


def test_dates_outside_those_of_feed_info_are_named(tmp_path):
    feed = feed_of(tmp_path, HALF, feed_info="feed_start_date,feed_end_date\n20260303,20260304")
    early, late = warnings(feed, days=5)
    assert "complete only from 2026-03-03, so trains may be missing on 2026-03-02." in early
    assert "complete only until 2026-03-04, so trains may be missing on 2026-03-05, 2026-03-06." in late


def test_a_feed_info_that_cannot_be_read_stops_nothing(tmp_path):
    for text in ("feed_end_date\nsoon", "feed_publisher_name,feed_end_date\nRail, Inc.,20260101"):
        (warning,) = warnings(feed_of(tmp_path, HALF, feed_info=text))
        assert "feed_info.txt cannot be read" in warning


def test_calendars_that_run_out_are_noticed_but_a_holiday_is_not(tmp_path):
    (warning,) = warnings(feed_of(tmp_path, HALF, until="20260303"), days=5)
    assert "missing on 2026-03-04 to 2026-03-06: it has 2 on a Wednesday before 2026-03-04, and at most 1" in warning
    assert warnings(feed_of(tmp_path, HALF, calendar_dates="service_id,date,exception_type\nends,20260302,2")) == []


def test_a_cif_file_is_for_the_dates_of_its_header_and_its_schedules_run_out(tmp_path):
    trains = schedule("A00001", "ASH 0700, BEAL 0730"), schedule("A00002", "BEAL 0800, ASH 0830", dates="260101260301")
    header, rest = cif_text(trains[0]).split("\n", 1)
    (tmp_path / "old.cif").write_text(record(c1=header, c49="010226010326") + "\n" + rest)
    (warning,) = warnings(tmp_path / "old.cif")
    assert "complete only until 2026-03-01, so trains may be missing on 2026-03-02." in warning
    lasting = schedule("A00001", "ASH 0700, BEAL 0730", dates="260101261231")
    assert "have run out" in warnings(cif(tmp_path, lasting, trains[1]))[0]


@pytest.mark.parametrize(
    ("late", "early", "days", "is_twice"),
    [
        (("mon,9", "B 24:30, A 25:30"), ("tue,9", "B 00:30, A 01:30"), 2, True),
        (("all,", "B 24:30, A 25:30"), ("all,", "B 00:30, A 01:30"), 1, True),  # as in runs from night to night
        (("all,", "C 23:40, B 00:30, A 01:30"), ("all,", "B 00:30, A 01:30"), 2, True),  # only its part after midnight
        (("mon,9", "B 24:30, A 25:30"), ("mon,9", "B 00:30, A 01:30"), 1, False),  # the trains of two nights
        (("all,9", "B 24:30, A 25:30"), ("all,11", "B 00:30, A 01:10"), 2, False),
    ],
)
def test_a_train_that_both_days_list_is_named(tmp_path, late, early, days, is_twice):
    found = [text for text in warnings(feed_of(tmp_path, {"late": late, "early": early}), days=days) if "both" in text]
    assert len(found) == is_twice
    assert all("late" in text and "at 24:30 on 2026-03-02 with " in text and "early" in text for text in found)


@pytest.mark.parametrize(
    ("saturday", "leaves", "words"),
    [(SPRING, "00:40", "has -40 min, not 20."), (AUTUMN, "00:10", "has 50 min, not -10.")],
)
def test_gtfs_days_around_a_change_of_the_clocks_are_not_24_hours_apart(tmp_path, saturday, leaves, words):
    feed = feed_of(tmp_path, {"a": ("sat,1", "A 23:00, B 24:20"), "b": ("sun,2", f"B {leaves}, A 01:40")})
    (warning,) = warnings(feed, saturday, 2)
    assert warning.endswith(f"In real minutes, 1 (id a) to 2 (id b) at Béal {words}")
    assert warnings(feed, saturday) == []
    assert "than the plan takes it to be" in warnings(feed, saturday + datetime.timedelta(1))[0]


def test_a_cif_stand_over_the_skipped_hour_is_given_in_real_minutes(tmp_path):
    feed = cif(
        tmp_path,
        schedule("A00001", "ASH 0020, BEAL 0058", days="0000001", dates="260101261231"),
        schedule("A00002", "BEAL 0201, ASH 0240", days="0000001", dates="260101261231"),
    )
    assert "(id A00001) to 2A01 (id A00002) at BEAL has 3 min, not 63." in warnings(feed, SPRING)[0]
