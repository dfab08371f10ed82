"""Rule 14 and closures on the tiny day, where OUT runs from A at 07:00 to B at 08:00, and BACK from 08:10 to 09:10."""

import pytest

from support.tiny_period import EXAM, FLEET, TWO_DAYS, YARD, booking, tiny_period
from unitplan.tasks.check.judge import judge

OVERDUE = FLEET + EXAM + "update services set every_km = 150; insert into last_services values ('U1', 'exam', {}, 0);"


def slow(*case):
    return pytest.param(*case, marks=pytest.mark.slow)


def test_a_unit_that_only_stands_by_is_not_counted_and_pays_only_for_its_empty_run():
    verdict = judge(*tiny_period(booking("standby", "C", 6, 10), "U1 E3 OUT BACK", "U2 E3 B>C [standby]"))
    assert (verdict.faults, verdict.units, verdict.empty_runs, verdict.cost) == ([], 1, 1, 100 + 3 * (120 + 30))


def test_max_wait_does_not_hold_beside_a_booking_which_takes_no_room():
    at_b = "update locations set max_wait_s = 600, min_turnaround_s = 0, capacity_cars = {} where location = 'B';"
    assert judge(*tiny_period(YARD + at_b.format(3) + booking("v", "B", 9, 10), "U1 E3 OUT [v] LATE")).faults == []
    assert judge(*tiny_period(YARD + at_b.format(0) + booking("v", "B", 8, 12), "U1 E3 OUT [v] LATE")).faults == []


def test_an_overdue_unit_may_run_empty_to_its_service_and_work_on():
    change = OVERDUE.format(900) + "update fleet set location = 'C';" + booking("slot", "A", 2, 6, service="exam")
    assert judge(*tiny_period(change, "U1 E3 C>A [slot] OUT BACK")).faults == []


@pytest.mark.parametrize(
    ("change", "plan", "fault"),
    [
        (
            booking("v", "A", 10, 11),
            ["U1 E3 OUT BACK"],
            "Booking: booking v, at Alpha (A) from 10:00 to 11:00, has no unit.",
        ),
        slow(booking("v", "A", 10, 11, required=False), ["U1 E3 OUT BACK"], None),
        slow(booking("v", "A", 47, 49), ["U1 E3 OUT BACK"], "has no unit"),  # it starts on the next day
        slow(booking("v", "A", 48, 49), ["U1 E3 OUT BACK"], None),
        slow(booking("v", "A", -30, 6), ["U1 E3 [v] OUT BACK"], None),
        slow(booking("v", "A", -30, 7), ["U1 E3 [v] OUT BACK"], "arrives at Alpha (A) at 07:00 from booking v and"),
        slow(booking("v", "A", 10, 11, unit_id="U2"), ["U1 E3 OUT BACK [v]"], "is for unit U2, not U1"),
        slow(booking("v", "A", 10, 11, unit_type="E4"), ["U1 E3 OUT BACK [v]"], "of type E4, but U1 is of type E3"),
        slow(booking("v", "A", 10, 11), ["U1 E3 OUT BACK [v]", "U2 E3 [v]"], "in the plan 2 times (units U1, U2)"),
        slow(booking("v", "B", 10, 11), ["U1 E3 OUT BACK [v]"], "it is booked at B, but the step before ends at"),
        slow("", ["U1 E3 OUT BACK [v]"], "the booking v is not in bookings"),
        slow(TWO_DAYS + booking("v", "A", 10, 11), ["U1 E3 OUT BACK / [v] OUT BACK"], "v starts on day 1"),
        slow(TWO_DAYS + booking("v", "A", 10, 31), ["U1 E3 OUT BACK [v] / OUT BACK"], "It is 5 min short"),
        slow(OVERDUE.format(10) + booking("v", "A", 10, 11, km_left=20), ["U1 E3 OUT BACK [v]"], None),
        (
            OVERDUE.format(11) + booking("v", "A", 10, 11, km_left=20),
            ["U1 E3 OUT BACK [v]"],
            "needs 20 km in hand, but unit U1 comes with 19 km left before its exam",
        ),
        slow(YARD + OVERDUE.format(90) + booking("v", "B", 9, 10, service="exam"), ["U1 E3 OUT [v] LATE"], None),
        slow(
            YARD + OVERDUE.format(91) + booking("v", "B", 9, 10, service="exam"),
            ["U1 E3 OUT [v] LATE"],
            "works day 1, and by booking v it has gone 151 km (1 km over every_km) since its exam",
        ),
        (
            "insert into closed_runs values ('the works', 'C', 'A', 0, 21601);",
            ["U1 E3 C>A@06:00 OUT BACK"],
            "Closure: unit U1 runs empty from C to Alpha (A) from 06:00 to 06:20, across the works",
        ),
        slow("insert into closed_runs values ('works', 'C', 'A', 0, 21600);", ["U1 E3 C>A@06:00 OUT BACK"], None),
        slow("insert into closed_runs values ('works', 'C', 'A', 22800, 30000);", ["U1 E3 C>A@06:00 OUT BACK"], None),
    ],
    ids=lambda value: value[-30:] if isinstance(value, str) else "",
)
def test_faults(change, plan, fault):
    faults = judge(*tiny_period(change, *plan)).faults
    assert [fault in each for each in faults] == [True] if fault else faults == []
