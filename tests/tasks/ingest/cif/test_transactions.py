"""Records that share a key."""

import datetime

import pytest

from support.feeds import MONDAY, association, cif, column, links, read, schedule
from unitplan.tasks.ingest.cif.extract import Extract

MAIN = schedule("MAIN01", "ASH 0700, BEAL 0730 0735, COVE 0800")
REAR = schedule("REAR01", "BEAL 0738, DALE 0810")
WEEKDAYS, SATURDAY = "1111100", "0000010"


def divide(kind="VVS", place="BEAL", **more):
    return association("MAIN01", "REAR01", kind, place, **more)


@pytest.mark.parametrize(
    "later",
    [divide(days=SATURDAY), divide(dates="260301260301"), divide("NPS"), divide(dates="260302260329")],
    ids=["days", "last date", "category", "the same again"],
)
def test_an_association_outlives_another_of_its_rank(tmp_path, later):
    timetable = read(cif(tmp_path, divide(days=WEEKDAYS), later, MAIN, REAR))
    assert links(timetable) == {"MAIN01/1": ["MAIN01/2", "REAR01"]}


def test_schedules_and_cancellations_that_differ_in_their_days_all_hold(tmp_path):
    feed = cif(
        tmp_path,
        schedule("A00001", "ASH 0700, BEAL 0730", days=WEEKDAYS),
        schedule("A00001", "ASH 0900, BEAL 0930", days=SATURDAY),
        schedule("A00002", "ASH 0800, BEAL 0830"),
        schedule("A00002", stp="C", days=WEEKDAYS),
        schedule("A00002", stp="C", days=SATURDAY),
    )
    assert column(read(feed), "departure_s") == {"A00001": 7 * 3600}
    assert column(read(feed, MONDAY + datetime.timedelta(5)), "departure_s") == {"A00001": 9 * 3600}


@pytest.mark.parametrize(
    ("change", "left"),
    [
        (divide(action="R", days="1110000"), ["1110000", SATURDAY]),
        (divide(action="R", days="0000001"), [WEEKDAYS, SATURDAY, "0000001"]),
        (divide(action="D", days=SATURDAY), [WEEKDAYS]),
        (divide("", action="D", days=" " * 7), []),
        (divide(days=SATURDAY), [WEEKDAYS, SATURDAY]),
    ],
)
def test_a_revision_or_a_deletion_is_of_the_record_that_has_its_days(change, left):
    extract = Extract([])
    extract.apply([*divide(days=WEEKDAYS), *divide(days=SATURDAY), *change], "north.cif")
    assert sorted(each.validity.days for each in extract.associations.values()) == sorted(left)


def test_a_key_s_only_record_is_revised_whatever_its_days():
    extract = Extract([])
    extract.apply([*divide(days=WEEKDAYS), *divide(action="R", days=SATURDAY)], "north.cif")
    assert [each.validity.days for each in extract.associations.values()] == [SATURDAY]


def test_a_portion_may_divide_and_join_again_at_one_place_and_be_cancelled_at_one_visit(tmp_path):
    loop = schedule("MAIN01", "ASH 0700, BEAL 0710 0715, COVE 0720 0721, BEAL#2 0750 0755, ASH 0810")
    records = divide(), divide("JJS", "BEAL#2"), loop, schedule("REAR01", "BEAL 0718, DALE 0730 0731, BEAL 0745")
    assert links(read(cif(tmp_path, *records))) == {
        "MAIN01/1": ["MAIN01/2", "REAR01"],
        "MAIN01/2": ["MAIN01/3"],
        "REAR01": ["MAIN01/3"],
    }
    assert links(read(cif(tmp_path, *records, divide("", "BEAL#2", stp="C")))) == {"MAIN01/1": ["MAIN01/2", "REAR01"]}
