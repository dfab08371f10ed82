"""Warnings for what the rules leave out."""

from collections import Counter

import pytest

from support.published import plan_of
from support.tiny_day import tiny_day
from unitplan.tasks.check.judge import judge
from unitplan.tasks.check.reforming import _cuts_into

BALANCED = "update rules set overnight_balance = true;"
# LATE is a second trip from B to A, an hour after BACK.
LATE = """insert into trips select * replace ('LATE' as trip_id, 33000 as departure_s, 36600 as arrival_s)
    from trips where trip_id = 'BACK';"""


def warnings(change, *diagrams):
    db = tiny_day(change)
    verdict = judge(db, plan_of(db, *diagrams))
    assert verdict.valid, verdict.faults
    return verdict.warnings


def test_more_cars_standing_by_day_than_there_is_room_for():
    plan = ("U1 E3 OUT BACK", "U2 E4 OUT LATE")
    room = LATE + "update locations set stabling_cars = {} where location = 'B'"
    assert warnings(room.format(7), *plan) == []
    assert warnings(room.format(3), *plan) == [
        "7 cars stand at B from 08:00 to 08:10, but stabling_cars is 3. It is over that for 70 min of the day."
    ]


def test_a_unit_that_comes_in_too_late_for_the_morning():
    # OUT leaves at 31:00 by tonight's clock, and the turnaround is 5 minutes.
    arrives = BALANCED + "update trips set arrival_s = {} where trip_id = 'BACK'"
    assert warnings(arrives.format(31 * 3600 - 300), "U1 E3 OUT BACK") == []
    assert warnings(arrives.format(31 * 3600), "U1 E3 OUT BACK") == [
        "Unit U1 (E3) comes in to Alpha (A) at 31:00, "
        "5 min too late to turn round for the next morning's start at 07:00."
    ]


def test_the_next_morning_is_of_no_concern_without_overnight_balance():
    assert warnings("update trips set arrival_s = 31 * 3600 where trip_id = 'BACK'", "U1 E3 OUT BACK") == []


def test_units_that_come_in_apart_and_go_out_together_need_a_coupling():
    plan = ("U1 E3 OUT BACK", "U2 E4 OUT LATE")
    ban = BALANCED + LATE + "update locations set {}_allowed = false where location = 'A'"
    assert warnings(ban.format("decoupling"), *plan) == []
    assert warnings(ban.format("coupling"), *plan) == [
        "Units would have to be re-formed overnight at Alpha (A), where coupling is banned: "
        "they come in as E3 (09:10), E4 (10:10) and go out as E3+E4 (07:00)."
    ]


@pytest.mark.parametrize(
    ("wholes", "parts", "possible"),
    [
        ("aaa aaa", "aa aa aa", False),
        ("aaa aaa", "aa aa a a", True),
        ("aab abb", "ab aa b b", True),
        ("aa bb", "ab ab", False),
    ],
)
def test_whether_decoupling_alone_makes_the_mornings_trains(wholes, parts, possible):
    assert _cuts_into(*(Counter(map(tuple, blocks.split())) for blocks in (wholes, parts))) is possible
