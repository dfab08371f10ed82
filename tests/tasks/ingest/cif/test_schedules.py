"""Which schedules run, and when."""

import datetime

import pytest

from support.feeds import MONDAY, cif, cif_text, column, read, record, schedule, tiploc, write_zip
from unitplan.tasks.common.errors import InputError

TODAY = {"dates": "260302260302"}
USUAL, RETIMED = "ASH 0700, BEAL 0730", "ASH 0705, BEAL 0730"


def departures(feed, **settings):
    return column(read(feed, **settings), "departure_s")


def test_overlays_and_cancellations_are_resolved_before_any_filter(tmp_path):
    feed = cif(
        tmp_path,
        schedule("RETIME", RETIMED, stp="O", **TODAY),
        *(schedule(uid, USUAL) for uid in ("RETIME", "CANCEL", "BYABUS", "HANDED", "SUNDAY")),
        schedule("CANCEL", stp="C", **TODAY),
        schedule("BYABUS", USUAL, stp="O", kind="5BR", **TODAY),
        schedule("HANDED", USUAL, stp="O", operator="XX", **TODAY),
        schedule("SUNDAY", stp="C", days="0000001"),
    )
    assert departures(feed, operator="nr") == {"SUNDAY": 25200, "RETIME": 25500}


def test_revisions_and_deletions_apply_in_order(tmp_path):
    feed = cif(
        tmp_path,
        *(schedule(uid, USUAL) for uid in ("REVISE", "DELETE", "UNDONE")),
        schedule("REVISE", RETIMED, action="R"),
        schedule("DELETE", action="D"),
        schedule("UNDONE", RETIMED, stp="O", **TODAY),
        schedule("UNDONE", action="D", stp="O", **TODAY),  # the permanent schedule applies again
    )
    assert departures(feed) == {"UNDONE": 25200, "REVISE": 25500}


def test_only_passenger_trains_are_read(tmp_path):
    kinds = {"EXPRES": "PXX", "STAFF1": "1OS", "EMPTY1": "PEE", "FREIGT": "FB4", "SHIP01": "S  ", "BUS001": "BOO"}
    feed = cif(tmp_path, *(schedule(uid, USUAL, kind=kind) for uid, kind in kinds.items()))
    assert set(departures(feed)) == {"EXPRES", "STAFF1"}


def test_working_times_keep_half_minutes_and_pass_midnight(tmp_path):
    timetable = read(
        cif(tmp_path, schedule("NIGHT1", "ASH 2340H, BEAL 2359 0000, JUNCTN 0005H, COVE 0020H")), speed_kmh=90
    )
    assert timetable.trips.to_numpy().tolist() == [
        ["NIGHT1", "NIGHT1", "21700001", "ASH", "COVE", 85230, 87630, 60.0, []]
    ]


def test_the_day_is_cut_at_three_or_where_asked(tmp_path):
    feed = cif(
        tmp_path,
        schedule("MON259", "ASH 0259, BEAL 0330", days="1000000"),
        schedule("MON300", "ASH 0300, BEAL 0331", days="1000000"),
        schedule("TUE259", "ASH 0259, BEAL 0330", days="0100000"),
        schedule("TUE300", "ASH 0300, BEAL 0331", days="0100000"),
    )
    assert departures(feed) == {"MON300": 10800, "TUE259": 86400 + 10740}
    assert set(departures(feed, day_starts="00:00")) == {"MON259", "MON300"}


def test_a_uid_that_sets_out_twice_in_a_day_has_two_ids(tmp_path):
    feed = cif(tmp_path, schedule("A00001", USUAL), schedule("A00001", "ASH 0100, BEAL 0130", stp="O", days="0100000"))
    assert departures(feed) == {"A00001": 25200, "A00001+1": 90000}


def test_holiday_marks_apply_on_the_dates_given_and_warn_otherwise(tmp_path):
    feed = cif(tmp_path, schedule("ALWAYS", RETIMED), schedule("NOTHOL", USUAL, holiday="X"))
    assert set(departures(feed, bank_holidays=[MONDAY])) == {"ALWAYS"}
    (warning,) = read(feed, speed_kmh=60).warnings
    assert "NOTHOL" in warning and "bank_holidays" in warning


def test_doubtful_ranks_are_reported(tmp_path):
    feed = cif(
        tmp_path,
        schedule("NEWOVR", USUAL, stp="N"),
        schedule("NEWOVR", RETIMED, stp="O"),
        schedule("EQUALS", USUAL),
        schedule("EQUALS", RETIMED, **TODAY),
    )
    timetable = read(feed, speed_kmh=60)
    assert column(timetable, "departure_s") == {"NEWOVR": 25200, "EQUALS": 25500}
    assert [warning.rpartition(": ")[2] for warning in timetable.warnings] == ["NEWOVR.", "EQUALS."]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"date": datetime.date(2026, 5, 1)}, "no trains on 2026-05-01. It covers 2026-03-01 to 2026-03-29"),
        ({"date": datetime.date.max}, "It covers"),
        ({"operator": "ZZ"}, "no passenger trains of operator ZZ. It has NR"),
        ({"routes": "1"}, "service code 1. It has 21700001"),
        ({"modes": "tram"}, "modes is for GTFS"),
    ],
)
def test_an_empty_day_says_what_there_is(tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        read(cif(tmp_path, schedule("A00001", USUAL)), **settings)


def test_the_tiplocs_of_a_station_are_merged(tmp_path):
    text = cif_text(
        tiploc("ASH", "ASH (KING'S ROAD)", "10010", "ASK"),
        tiploc("ASHBAY", "ASH BAY PLATFORM", "10010"),
        tiploc("BEAL", "BEAL", "20000", "BEL"),
        tiploc("BEALLL", "BEAL LOW LEVEL", "20001", "BLL"),
        tiploc("SIDING", "COVE SIDING", "10100"),
        schedule("A00001", "ASHBAY 0700, BEALLL 0730"),
        schedule("A00002", "BEAL 0800, SIDING 0830"),
    )
    names = [
        record(c1="A", c31="FILE-SPEC=05 1.00 01/03/26"),
        record(c1="A", c6="BEAL CENTRAL", c36="2BEAL", c44="BEL", c50="BEL"),
        record(c1="A", c6="BEAL LL", c36="9BEALLL", c44="BLL", c50="BEL"),
    ]
    alone = read(write_zip(tmp_path / "alone.zip", {"north.mca": text}))
    assert list(alone.locations["location"]) == ["ASK", "BEL", "BLL", "SIDING"]
    named = read(write_zip(tmp_path / "named.zip", {"NORTH.MCA": text, "NORTH.MSN": "\n".join(names)}))
    assert named.locations.to_numpy().tolist() == [
        ["ASK", "Ash (King's Road)"],
        ["BEL", "Beal Central"],
        ["SIDING", "Cove Siding"],
    ]
