"""Rules 7 to 12 and the timing of empty runs, each with a plan that keeps it and one that breaks it."""

import math

import pandas as pd
import pytest

from support.tiny_period import CYCLIC, EXAM, FLEET, ORDERED, TWO_DAYS, YARD, tiny_period
from unitplan.tasks.check.judge import judge

SHUTTLE = "U1 E3 OUT BACK"
TWICE = "U1 E3 OUT BACK / OUT BACK"
# BACK leaves B at 32:05, five minutes after the next day's OUT has come in.
OVERLAP = "update trips set departure_s = 115500, arrival_s = 119100 where trip_id = 'BACK';"
# The units take turns, and the first is examined after its day: each time round, one works 120 km in 2 days.
ROTATION = ("U1>U2 E3 OUT", "U2>U1 E3 BACK exam:A")


def verdict(change, *lines):
    return judge(*tiny_period(change, *lines))


def at(location, change):
    return f"update locations set {change} where location = '{location}';"


def quick(*case):
    return pytest.param(*case, id=case[-1][:40])


def slow(*case):
    return pytest.param(*case, id=case[-1][:40], marks=pytest.mark.slow)


LIMITS = [  # the plan, the change with {} for the limit, the last value that passes, the first that fails, the fault
    quick(
        ("U1 E3 OUT B>C@08:05 C>B@09:00 LATE",),
        YARD + at("C", "min_turnaround_s = {}"),
        1500,
        1560,
        "Connection: unit U1 arrives at C at 08:35 empty from B and leaves at 09:00 empty for B. "
        "That gives 25 min, but it takes 26 min: 26 min to turn round. It is 1 min short.",
    ),
    slow(
        ("U1 E3 C>A@06:00 OUT BACK",),
        at("A", "max_wait_s = {}"),
        2400,
        2340,
        "Connection: unit U1 arrives at Alpha (A) at 06:20 empty from C and leaves at 07:00 on trip OUT. "
        "That is 40 min, but max_wait allows 39 min. It is 1 min over.",
    ),
    slow(  # an untimed run waits for the yard
        ("U1 E3 OUT B>C C>B LATE",),
        YARD + at("C", "max_wait_s = 600") + at("B", "max_wait_s = {}"),
        9900,
        9840,
        "Connection: unit U1 arrives at B at 08:00 on trip OUT and leaves at 10:45 empty for C. "
        "That is 165 min, but max_wait allows 164 min. It is 1 min over.",
    ),
    slow(
        ("U1 E3 OUT B>C C>B LATE",),
        YARD + at("C", "day_stabling = {}"),
        True,
        False,
        "Unit U1, step 3: a second empty run in a row. At most one lies before, between or after trips, "
        "or two between trips by way of a location with day_stabling.",
    ),
    quick(
        (SHUTTLE, "U2 E4 OUT BACK"),
        at("B", "capacity_cars = {}"),
        7,
        6,
        "Room: 7 cars stand at B from 08:00 to 08:10, which is 1 more than its capacity_cars of 6 (units U1, U2).",
    ),
    slow(
        ("U1 E3 OUT BACK", "U2 E3 / OUT BACK"),
        TWO_DAYS + OVERLAP + at("B", "capacity_cars = {}"),
        6,
        5,
        "Room: 6 cars stand at B from 08:00 on day 2 to 08:05 on day 2, which is 1 more than its capacity_cars of 5 "
        "(units U1, U2).",
    ),
    slow(
        ROTATION,
        CYCLIC + EXAM + at("B", "capacity_cars = {}"),
        6,
        5,
        "Room: 6 cars stand at B from 08:00 to 08:10, which is 1 more than its capacity_cars of 5 (units U1, U2).",
    ),
    slow(
        (SHUTTLE,),
        FLEET
        + "update fleet set location = 'B' where unit_id = 'U2';"
        + at("B", "stabling_cars = 0, capacity_cars = {}"),
        6,
        5,
        "Room: 6 cars stand at B from 08:00 to 08:10, which is 1 more than its capacity_cars of 5 (units U1, U2).",
    ),
    quick(
        ("U1 E3 OUT#1 BACK#1", "U2 E3 OUT#2"),
        ORDERED + at("B", "shunt_time_s = {}"),
        120,
        180,
        "Order: unit U1 stands at B from 08:00 to 08:10, where unit U2 is in the way on parting from trip OUT. "
        "That gives 10 min, but it takes 11 min, with 3 min to shunt. It is 1 min short.",
    ),
    slow(
        ("U1 E3 OUT#1 BACK#2", "U2 E3 BACK#1"),
        ORDERED + at("B", "shunt_time_s = {}"),
        0,
        60,
        "Order: unit U1 stands at B from 08:00 to 08:10, where unit U2 is in the way on joining trip BACK. "
        "That gives 10 min, but it takes 11 min, with 1 min to shunt. It is 1 min short.",
    ),
    slow(
        ("U1 E3 OUT#1 BACK#1", "U2 E3 OUT#2 BACK#2"),
        ORDERED + "update trips set reverses = {} where trip_id = 'OUT'",
        True,
        False,
        "Order: units U1, U2 come from trip OUT and leave B at 08:10 on trip BACK. "
        "From the front they would stand U2, U1, not U1, U2.",
    ),
    slow(
        ("U1 E3 OUT#1 BACK#2", "U2 E3 OUT#2", "U3 E3 OUT#3 BACK#1"),
        at("B", "shunt_time_s = 0") + "update rules set unit_order = {}",
        False,
        True,
        "Order: units U1, U3 leave trip OUT as one block at B at 08:00, but are not next to each other: "
        "their positions are 1, 3.",
    ),
    slow(
        ("U1 E3 OUT#2 BACK#1",),
        "update rules set unit_order = {}",
        False,
        True,
        "Order: the position on trip OUT, the 07:00 from Alpha (A), must be 1, but U1 has 2.",
    ),
    quick(
        (TWICE,),
        TWO_DAYS + "update trips set arrival_s = {} where trip_id = 'BACK'",
        111300,
        111360,
        "Period: unit U1 comes in to Alpha (A) at 30:56 on day 1 and leaves at 07:00 on day 2. "
        "That gives 4 min, but it takes 5 min to turn round. It is 1 min short.",
    ),
    slow(
        ("U1>U1 E3 OUT BACK",),
        CYCLIC + "update trips set arrival_s = {} where trip_id = 'BACK'",
        111300,
        113400,
        "Period: unit U1 comes in to Alpha (A) at 31:30 and leaves at 07:00 the next day as unit U1. "
        "That is 30 min before the arrival.",
    ),
    slow(
        ("U1>U1 E3 OUT", "U2>U2 E3 BACK"),
        "update rules set cyclic = {}",
        False,
        True,
        "Period: unit U1 ends at B, but goes on as U1, which starts at Alpha (A).",
    ),
    slow(  # U2 stands idle on the first day
        ("U1 E3 OUT BACK", "U2 E4 / OUT BACK"),
        TWO_DAYS + at("A", "stabling_cars = {}"),
        7,
        6,
        "Stabling: 7 cars end day 1 at Alpha (A), which holds 6 (units U1, U2). That is 1 too many.",
    ),
    slow(
        ("U1 E3 OUT / BACK", "U2 E3 BACK / OUT"),
        TWO_DAYS + "update unit_types set available = 2; update rules set most_units = {}",
        2,
        1,
        "Fleet: the plan uses 2 units, which is 1 more than the cap of 1.",
    ),
    slow(
        ("U1 E3 OUT / BACK", "U2 E4 BACK / OUT"),
        TWO_DAYS + "update rules set overnight_balance = {}",
        False,
        True,
        "Stabling: B starts day 2 with 1 unit of type E3 and ends it with 0, but overnight_balance is on.",
    ),
    quick(
        (SHUTTLE,),
        FLEET + "update fleet set ready_s = {}",
        25200,
        25260,
        "Actual fleet: unit U1 leaves Alpha (A) at 07:00, which is 1 min before it is ready at 07:01.",
    ),
    slow(
        (SHUTTLE,),
        FLEET + "update fleet set in_service = {}",
        True,
        False,
        "Actual fleet: unit U1 is out of service, but leaves Alpha (A) at 07:00.",
    ),
    slow(
        (SHUTTLE,),
        FLEET + "update fleet set location = '{}'",
        "A",
        "B",
        "Actual fleet: unit U1 starts at Alpha (A), but stands at B.",
    ),
    quick(
        ROTATION,
        CYCLIC + EXAM + "update services set every_km = {}",
        120,
        119.5,
        "Service: unit U2 works day 1, by whose end it has gone 120 km (0.5 km over every_km) since its exam.",
    ),
    slow(  # the trips have no distance, which does not stop the days
        (TWICE,),
        TWO_DAYS + EXAM + FLEET + "insert into last_services values ('U1', 'exam', 0, 5), ('U2', 'exam', 0, 99);"
        "update trips set distance_km = 0; update services set every_days = {}",
        7,
        6,
        "Service: unit U1 works day 2, by whose end it has gone 7 days (1 over every_days) since its exam.",
    ),
    slow(
        ("U1>U1 E3 OUT BACK",),
        CYCLIC + EXAM + "update services set every_days = {}",
        "null",
        99,
        "Service: unit U1 is in a rotation that never has its exam, which is due every 99 days.",
    ),
    slow(
        ("U1 E3 OUT BACK exam:A fuel:A / OUT BACK",),
        TWO_DAYS + EXAM + "insert into services values ('fuel', ['A'], ['E3'], null, null, {}, null)",
        64200,
        64260,
        "Service: unit U1 stands at Alpha (A) from 09:10 on day 1 until 07:00 on day 2. "
        "That gives 1310 min, but it takes 1311 min for exam and fuel. It is 1 min short.",
    ),
    slow(
        ("U1 E3 OUT BACK exam:A", "U2 E3 exam:A"),
        FLEET + EXAM + "update services set units_per_night = {}",
        2,
        1,
        "Service: Alpha (A) gives 2 units their exam after day 1, which is 1 more than its units_per_night of 1 "
        "(units U1, U2).",
    ),
    slow(
        ("U1 E3 OUT BACK exam:A",),
        EXAM + "update services set locations = {}",
        ["A", "B"],
        ["B", "C"],
        "Service: unit U1 cannot have exam at Alpha (A) after day 1, only at B or C.",
    ),
    quick(
        ("U1 E3 OUT",),
        "update trips set next_trips = ['BACK'] where trip_id = 'OUT'; update rules set when_short = '{}'",
        "cancel",
        "shorten",
        "Formation: trip BACK, the 08:10 from B, has no unit.",
    ),
]


@pytest.mark.parametrize(("plan", "change", "passes", "fails", "fault"), LIMITS)
def test_a_plan_at_a_limit_is_valid_and_one_past_it_is_not(plan, change, passes, fails, fault):
    assert verdict(change.format(passes), *plan).faults == []
    assert fault in verdict(change.format(fails), *plan).faults


def test_steps_that_make_no_period():
    change = TWO_DAYS + EXAM + "update trips set days = [1] where trip_id = 'BACK'"
    lines = (
        "U1 E3 OUT / BACK",
        "U2 E3 / / OUT",
        "U3 E3 exam:A OUT",
        "U4 E3 wash:A",
        "U5 E3 OUT / B>C",
        "U6 E3 OUT / OUT",
    )
    assert verdict(change, *lines).faults == [
        "The plan has 1 step on day 3, but the period has 2 days. Set days under [period], or give --days.",
        "Unit U1, day 2, step 3: trip BACK does not run on that day.",
        "Unit U3, day 1, step 2: it follows a service, which comes after the day's last move.",
        "Unit U4, day 1, step 1: the service wash is not in services.",
        "Unit U5 works no trip on day 2. A unit that is idle makes no empty run.",
        "Unit U6, day 2, step 3: it leaves from Alpha (A), but the step before ends at B.",
    ]


def test_a_time_parts_a_block_only_where_times_are_read():
    db, plan = tiny_period("", "U1 E3 C>A@06:00 OUT BACK", "U2 E3 C>A@06:10 OUT BACK")
    assert judge(db, pd.DataFrame(plan)).empty_runs == 2
    db.execute("update rules set is_timed = false")
    assert judge(db, plan).empty_runs == 1


def test_the_score_of_a_short_fleet_with_a_buffer():
    change = "update rules set when_short = 'cancel', buffer_s = 480; update trips set demand = 230;"
    found = verdict(TWO_DAYS + change + "update trips set first_class_demand = 5", "U1 E3 OUT BACK / OUT")
    assert (found.valid, found.days, found.cancelled, found.units) == (True, 2, 1, 1)
    assert found.crowding == (3 * 35 + 235) * 60
    # Two days at 100, 180 km at 3, and a slack of 5 minutes that is 3 under the buffer.
    assert found.cost == 200 + 540 + 3 * 10


def test_knock_on_is_the_models_mean_and_repeats():
    db, plan = tiny_period("update trips set mean_delay_s = 1200", SHUTTLE)
    found = judge(db, plan).knock_on_minutes
    assert found == pytest.approx(20 * math.exp(-5 / 20), rel=0.03)  # what an exponential delay leaves past 5 minutes
    assert judge(db, plan).knock_on_minutes == found


@pytest.mark.parametrize(
    ("change", "setting", "rule"),
    [
        (at("B", "stabling_cars = 0"), "set its capacity_cars", at("B", "capacity_cars = 3")),
        pytest.param(
            "update rules set overnight_balance = true;" + at("A", "min_turnaround_s = 80000"),
            "set cyclic = true",
            TWO_DAYS + "update trips set days = [1]",
            marks=pytest.mark.slow,
        ),
    ],
)
def test_a_warning_names_the_setting_of_its_rule_and_gives_way_to_it(change, setting, rule):
    [warning] = judge(*tiny_period(change, SHUTTLE), advice=True).warnings
    assert setting in warning
    found = verdict(change + rule, SHUTTLE)
    assert (found.valid, found.warnings) == (True, [])
