import random

from unitplan.tasks.common.likeness import fingerprint, most_alike


def day(retimed, seed=0):
    """400 trips, of which this many leave late."""
    late = set(random.Random(seed).sample(range(400), retimed))
    return [("A", "B", 120 * trip + (trip in late) * (1 + seed), 120 * trip + 900) for trip in range(400)]


def test_the_order_of_trips_is_no_difference_but_one_retiming_is():
    assert fingerprint(day(0)) == fingerprint(reversed(day(0))) != fingerprint(day(1))


def test_the_same_day_and_a_near_one_are_picked_from_a_year_of_others():
    same, near = fingerprint(day(0)), fingerprint(day(4))
    others = [fingerprint(day(160, seed)) for seed in range(365)]
    assert most_alike(same, [*others, near, same], 2) == [same, near]
