import pytest

from support.nights import march  # the 2nd is a Monday
from support.tiny_period import steps_of
from unitplan.tasks.common.steps import Step
from unitplan.tasks.replan.spans import Span, paired_days, steps_by_day, with_bookings_held_over


@pytest.mark.parametrize(
    ("earlier", "later", "pairs"),
    [
        (Span(march(2), 3), Span(march(3), 3), {1: 2, 2: 3}),  # last night's says nothing of the third day
        (Span(march(3), 3), Span(march(2), 3), {2: 1, 3: 2}),
        (Span(march(2)), Span(march(5)), {1: 1}),
        (Span(march(2), 7), Span(march(14), 3), {1: 6, 2: 7, 3: 1}),  # Saturday to Monday, by weekday
        (Span(march(2), 14), Span(march(16), 14), {day: day for day in range(1, 15)}),
        (Span(march(2), 7, cyclic=True), Span(march(8), 2), {1: 7, 2: 1}),
        (Span(march(2), 2), Span(march(6), 3), {1: 1, 2: 2}),
        (Span(None, 2), Span(march(6), 3), {1: 1, 2: 2}),  # a table has no date
    ],
)
def test_which_earlier_day_stands_for_each_later_one(earlier, later, pairs):
    assert paired_days(earlier, later) == pairs


def test_a_cyclic_plan_that_begins_on_its_second_day_keeps_its_rotation():
    plan = [Step(**step) for step in steps_of("U>V E u1 / u2", "V>W E v1 / v2", "W>U E w1 / w2")]
    days = steps_by_day(plan, {1: 2, 2: 1}, cyclic=True)
    of_u = [(step.day, step.trip_id, step.next_unit_id) for day in days.values() for step in day if step.unit_id == "U"]
    assert of_u == [(1, "u2", "V"), (2, "v1", "V")]


def test_a_booking_that_a_unit_has_yet_to_leave_opens_the_day_on_which_a_plan_is_taken_up():
    def step(unit, day, sequence, name):
        kind = ("trip", name) if name.isdecimal() else ("booking", None)
        return Step(unit, "E", sequence, *kind, "A", "A", day=day, booking_id=None if kind[1] else name)

    plan = [step("U1", 1, 1, "7"), step("U1", 1, 2, "works"), step("U1", 3, 1, "9")]
    plan += [step("U2", 2, 1, "early"), step("U2", 2, 2, "8"), step("U3", 2, 1, "over")]
    taken_up = [each for each in with_bookings_held_over(plan, 3, {"works", "early"}) if each.day == 3]
    assert taken_up == [step("U1", 3, 1, "works"), step("U1", 3, 2, "9")]
