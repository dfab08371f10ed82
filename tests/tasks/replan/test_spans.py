import pytest

from support.nights import march  # the 2nd is a Monday
from unitplan.tasks.replan.spans import Span, paired_days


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
