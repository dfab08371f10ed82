"""A re-plan of the tiny day at 07:30. U1 has left A on OUT, which reaches B at 08:00, and was to work BACK at 08:10."""

import pytest

from support.tiny_period import FLEET, TWO_DAYS, booking, steps_of, tiny_period
from unitplan.tasks.check.replanned import judge_replan, staged_situation
from unitplan.tasks.common.situation import Situation
from unitplan.tasks.common.steps import Step
from unitplan.tasks.ingest.replan_settings import ReplanSettings

SPARE = FLEET + "update fleet set location = 'B' where unit_id = 'U2';"
LATE, FAILED = {"late_minutes": {"OUT": 8}}, {"failed": frozenset({"U1"})}
TWICE = {"current": ["U1 E3 OUT BACK / OUT BACK"]}


def situation_of(db, current=("U1 E3 OUT BACK",), **now):
    ends = (
        "select trip_id, origin, destination from trips union all select booking_id, location, location from bookings"
    )
    places = {name: {"origin": origin, "destination": to} for name, origin, to in db.execute(ends).fetchall()}
    steps = [Step(**step | places.get(step["trip_id"] or step.get("booking_id"), {})) for step in steps_of(*current)]
    return Situation(steps, **{"at_s": 27000, "left": {"U1": 1}} | now)


def verdict(change, plan, **now):
    db, steps = tiny_period(change, *plan)
    return judge_replan(db, steps, situation_of(db, **now), ReplanSettings())


def figures(price, late_minutes=0, changes=0, new_empty_runs=0, out_of_place=0, reassigned=0):
    return dict(locals())


def test_a_held_train_waits_for_a_late_one_and_the_situation_can_be_read_back():
    db, steps = tiny_period("", "U1 E3 OUT BACK~3")
    situation = situation_of(db, **LATE, locked_days=frozenset({2}))
    found = judge_replan(db, steps, situation, ReplanSettings(late_minute=7))
    assert (found.faults, found.figures()) == ([], figures(21, late_minutes=3))
    assert staged_situation(db) == (situation, ReplanSettings(late_minute=7))


def test_a_spare_takes_over_from_a_failed_unit_which_takes_no_room_and_needs_no_stabling():
    nowhere = "update locations set stabling_allowed = false, capacity_cars = 3;"
    found = verdict(SPARE + nowhere, ["U1 E3 OUT", "U2 E3 BACK"], **FAILED)
    assert (found.faults, found.figures()) == ([], figures(100, changes=2, reassigned=1))


def test_an_empty_run_that_has_left_stays_though_it_leads_to_no_trip():
    now = {"current": ["U1 E3 C>A@06:00 OUT BACK"], "at_s": 22000, "cancelled": frozenset({(1, "OUT")})}
    found = verdict("", ["U1 E3 C>A@06:00"], **now)
    assert (found.faults, found.cancelled, found.units, found.empty_runs) == ([], 1, 0, 1)
    assert found.figures() == figures(50, changes=1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "plan", "now", "fault"),
    [
        ("", ["U1 E3 OUT BACK~2"], LATE, "arrives at B at 08:08 on trip OUT and leaves at 08:12"),
        ("", ["U1 E3 OUT BACK~11"], LATE, "may be held to 10 min at most"),
        ("", ["U1 E3 OUT BACK~-1"], {}, "it may only be held"),
        ("", ["U1 E3 OUT~1 BACK"], {}, "has already left on trip OUT"),
        ("", ["U1 E3 OUT BACK"], FAILED, "has failed, so it cannot go on to trip BACK"),
        ("", ["U1 E3 OUT BACK"], {"cancelled": frozenset({(1, "BACK")})}, "trip BACK is cancelled"),
        ("", ["U1 E3 OUT BACK"], {"left": {}}, "cannot leave on trip OUT at 07:00, for it is now 07:30"),
        ("", ["U1 E3 OUT~10 BACK~10"], {"left": {}, "late_minutes": {"OUT": 20, "BACK": 20}}, None),
        ("", ["U1 E3 OUT B>C"], {}, "needs a departure_s"),
        ("", ["U1 E3 OUT", "U9 E3 BACK"], {}, "is neither a unit of the current plan nor in a fleet table"),
        (SPARE, ["U1 E3 OUT", "U2 E3 BACK"], {"locked_units": frozenset({"U1"})}, "is locked, but no longer has"),
        (TWO_DAYS, ["U1 E3 OUT BACK~3 / OUT BACK"], TWICE | LATE | {"locked_days": frozenset({2})}, None),
        (
            TWO_DAYS,
            ["U1 E3 OUT BACK / OUT"],
            TWICE | {"locked_days": frozenset({2})},
            "no longer has trip BACK on day 2",
        ),
        (TWO_DAYS, ["U1 E3 OUT BACK / OUT BACK~1"], TWICE, "its max_later is 0"),
        (TWO_DAYS + "update locations set stabling_allowed = false;", TWICE["current"], TWICE, "ends day 2 at Alpha"),
        (SPARE + booking("v", "A", 10, 11, unit_id="U1"), ["U1 E3 OUT", "U2 E3 BACK"], FAILED, None),
        (SPARE + booking("v", "A", 10, 11), ["U1 E3 OUT", "U2 E3 BACK"], FAILED, "has no unit"),
    ],
    ids=lambda value: value[-30:] if isinstance(value, str) else "",
)
def test_faults(change, plan, now, fault):
    faults = verdict(change, plan, **now).faults
    assert [fault in each for each in faults] == [True] if fault else faults == []
