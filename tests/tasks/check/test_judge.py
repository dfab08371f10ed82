"""Each rule, with a plan that keeps it and one that breaks it."""

import pytest

from support.published import plan_of
from support.tiny_day import tiny_day
from unitplan.tasks.check.judge import judge

# One unit can work OUT and BACK, with 10 minutes between them at B.
SHUTTLE = "U1 E3 OUT BACK"
# Two units work OUT and one of them BACK: one decoupling at B. The other way round is one coupling.
SPLIT = (SHUTTLE, "U2 E3 OUT")
JOIN = (SHUTTLE, "U2 E3 BACK")
# FAR leaves C at 08:40. From OUT that takes 5 at B, 30 of empty running and 5 at C: exactly the 40 minutes there are.
FAR = """insert into trips select * replace ('FAR' as trip_id, 'C' as origin, 31200 as departure_s)
    from trips where trip_id = 'BACK' """
VIA_C = ("U1 E3 OUT B>C FAR", "U2 E3 BACK")


def trip(change):
    return f"update trips set {change} where trip_id = 'OUT'"


def at(location, change):
    return f"update locations set {change} where location = '{location}'"


def verdict(change, *diagrams):
    db = tiny_day(change)
    return judge(db, plan_of(db, *diagrams))


PAIR = (SHUTTLE, "U2 E3 OUT BACK")
MIXED = (SHUTTLE, "U2 E4 OUT BACK")
LIMITS = [  # the plan, the change with {} for the limit, the last value that passes, the first that fails, the fault
    (
        (SHUTTLE,),
        trip("demand = {}"),
        200,
        200.5,
        "trip OUT, the 07:00 from Alpha (A), has 200 seats (E3), but needs 201: 1 too few",
    ),
    (MIXED, trip("first_class_demand = {}"), 20, 21, "has 20 first-class seats (E3 + E4), but needs 21"),
    (PAIR, trip("max_units = {}"), 2, 1, "has 2 units (2 × E3), but may have 1"),
    (MIXED, trip("max_cars = {}"), 7, 6, "has 7 cars (E3 + E4), but may have 6: 1 too many"),
    ((SHUTTLE,), trip("allowed_types = {}"), ["E3"], ["E4"], "may not be worked by E3, only by E4"),
    (MIXED, "update unit_types set family = '{}' where unit_type = 'E4'", "E", "X", "different families (E3 + E4)"),
    (
        (SHUTTLE,),
        at("B", "min_turnaround_s = {}"),
        600,
        630,
        "gives 10 min, but it takes 10.5 min: 10.5 min to turn round",
    ),
    ((SHUTTLE,), at("B", "max_wait_s = {}"), 600, 540, "That is 10 min, but max_wait allows 9 min. It is 1 min over."),
    (VIA_C, FAR + "; update empty_runs set duration_s = {}", 1800, 1860, "10 min to turn round, 31 min to run empty"),
    (
        VIA_C,
        FAR + "; " + at("C", "min_turnaround_s = 0, max_wait_s = 0") + "; " + at("B", "max_wait_s = {}"),
        600,
        540,
        "max_wait allows 39 min",
    ),
    (
        (SHUTTLE, "U2 E3 OUT B>C"),
        at("B", "max_wait_s = 600, decoupling_time_s = {}, min_turnaround_s = 120"),
        480,
        481,
        "unit U2 must stand 10.02 min at B after trip OUT, to turn round and decouple for an empty run",
    ),
    (
        ("U1 E3 C>A OUT BACK", "U2 E3 OUT BACK"),
        at("A", "max_wait_s = {}"),
        600,
        599,
        "unit U1 must stand 10 min at Alpha (A) before trip OUT, to turn round and couple",
    ),
    (SPLIT, at("B", "decoupling_time_s = {}"), 300, 360, "5 min to turn round, 6 min to decouple"),
    (JOIN, at("B", "coupling_time_s = {}"), 300, 360, "5 min to turn round, 6 min to couple"),
    (
        SPLIT,
        at("B", "coupling_allowed = false, decoupling_allowed = {}"),
        True,
        False,
        "OUT splits into 2 blocks at B at 08:00",
    ),
    (
        JOIN,
        at("B", "decoupling_allowed = false, coupling_allowed = {}"),
        True,
        False,
        "BACK is formed from 2 blocks at B at 08:10",
    ),
    (("U1 E3 OUT", "U2 E3 BACK"), trip("next_trips = {}"), [], ["BACK"], "none of its units goes on to trip BACK"),
    (VIA_C, FAR + "; " + trip("next_trips = {}"), [], ["FAR"], "its next, trip FAR, starts at C"),
    (
        SPLIT,
        trip("next_trips = ['BACK']")
        + "; "
        + at("B", "min_turnaround_s = 900, max_wait_s = 0, decoupling_time_s = {}"),
        600,
        660,
        "it takes 11 min: 11 min to decouple",
    ),
    (
        PAIR,
        "update unit_types set available = {}",
        2,
        1,
        "uses 2 units of type E3, which is 1 more than the 1 available",
    ),
    (SPLIT, at("B", "stabling_allowed = {}"), True, False, "unit U2 ends the day at B, where stabling is not allowed"),
    (JOIN, at("B", "stabling_allowed = {}"), True, False, "unit U2 starts the day at B, where stabling is not allowed"),
    (
        SPLIT,
        at("A", "stabling_cars = {}"),
        6,
        5,
        "6 cars start the day at Alpha (A), which holds 5 (units U1, U2). That is 1 too many.",
    ),
    (JOIN, at("A", "stabling_cars = {}"), 6, 5, "6 cars end the day at Alpha (A), which holds 5"),
    (
        SPLIT,
        "update rules set overnight_balance = {}",
        False,
        True,
        "B starts the day with 0 units of type E3 and ends it with 1",
    ),
]


@pytest.mark.parametrize(("plan", "change", "passes", "fails", "fault"), LIMITS, ids=[case[-1][:40] for case in LIMITS])
def test_a_plan_at_a_limit_is_valid_and_one_past_it_is_not(plan, change, passes, fails, fault):
    assert verdict(change.format(passes), *plan).faults == []
    broken = verdict(change.format(fails), *plan)
    assert not broken.valid
    assert any(fault in line for line in broken.faults), broken.faults


def test_every_trip_needs_a_unit():
    assert verdict("", "U1 E3 OUT").faults == ["Formation: trip BACK, the 08:10 from B, has no unit."]
    assert len(verdict("").faults) == 2


def test_a_unit_cannot_go_back_in_time():
    assert verdict("", "U1 E3 BACK OUT").faults == [
        "Connection: unit U1 arrives at Alpha (A) at 09:10 on trip BACK and leaves at 07:00 on trip OUT. "
        "That is 130 min before the arrival."
    ]


def test_a_block_that_stays_together_needs_no_coupling():
    banned = "update locations set coupling_allowed = false, decoupling_allowed = false"
    assert verdict(f"{banned}; update rules set overnight_balance = true", *PAIR).valid


def test_an_empty_run_counts_once_for_a_block_and_costs_for_each_unit():
    together = verdict("", "U1 E3 C>A OUT BACK", "U2 E3 C>A OUT BACK")
    # Each unit: 100 a day, and 3 a km for 40 empty and 120 on trips.
    assert (together.units, together.empty_runs, together.cost) == (2, 1, 2 * (100 + 3 * 160))
    apart = verdict("", "U1 E3 C>A OUT BACK", "U2 E3 OUT B>C")
    # The second unit runs 60 and 30 km. OUT is coupled at A and decoupled at B, for 20 each.
    assert (apart.units, apart.empty_runs, apart.cost) == (2, 2, (100 + 3 * 160) + (100 + 3 * 90) + 2 * 20)


@pytest.mark.parametrize(
    ("column", "value", "fault"),
    [
        ("unit_type", "E4", "Unit U1 changes type: E3 and E4."),
        ("unit_type", "Z9", "Unit U1 is of type Z9, which is not in unit_types."),
        ("unit_id", None, "Unit (blank), step 2: every step needs a unit_id"),
        ("sequence", 1, "Unit U1, step 1: two steps have this sequence number"),
        ("activity", "rest", 'Unit U1, step 2: the activity is "rest"; write trip or empty.'),
        ("activity", "empty", "Unit U1, step 2: empty_runs has no run from B to Alpha (A)."),
        ("trip_id", "NONE", "Unit U1, step 2: trip NONE is not in the timetable."),
        ("trip_id", None, "Unit U1, step 2: trip_id is blank."),
        ("destination", "C", "Unit U1, step 2: trip BACK runs from B to Alpha (A), not from B to C."),
    ],
)
def test_a_malformed_step_is_named_and_leaves_the_plan_unscored(column, value, fault):
    db = tiny_day()
    plan = plan_of(db, SHUTTLE)
    plan.loc[1, column] = value
    found = judge(db, plan)
    assert judge(db, plan.astype(object).where(plan.notna(), None).to_dict("records")) == found
    assert any(line.startswith(fault) for line in found.faults), found.faults
    assert (found.valid, found.empty_runs, found.cost) == (False, None, None)


@pytest.mark.parametrize(
    ("diagram", "fault"),
    [
        ("U1 E3 B>C", "works no trip"),
        ("U1 E3 OUT B>C C>A", "step 3: a second empty run in a row"),
        ("U1 E3 OUT OUT", "step 2: it leaves from Alpha (A), but the step before ends at B"),
    ],
)
def test_a_diagram_must_be_a_day_that_a_unit_could_work(diagram, fault):
    [found] = verdict("", diagram).faults
    assert fault in found


def test_row_order_does_not_matter_and_a_trips_stations_may_be_blank():
    db = tiny_day()
    plan = plan_of(db, SHUTTLE)
    assert judge(db, plan[::-1].assign(origin=None, destination=None)) == judge(db, plan)
