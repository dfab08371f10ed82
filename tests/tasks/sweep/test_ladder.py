"""Which what-ifs a ladder plans, with a planner that takes no real time."""

from types import SimpleNamespace

from unitplan.tasks.common.errors import NoPlanError
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.sweep.ladder import MOVE, SHORTEN, Climb, Limit


class Planner:
    """Ten units as timetabled, seven with moves, and nine with short trains. Each run takes 2 s beyond its search."""

    def __init__(self, bound=7, refusal="No valid plan exists."):
        self.now, self.asked, self.bound, self.refusal = 0.0, [], bound, refusal

    def __call__(self, what_if, seconds, start):
        self.now += seconds + 2
        self.asked.append((what_if.max_shift, what_if.units, start and start.units))
        units = what_if.units or (7 if what_if.max_shift else 10)
        if what_if.when_short and units < 9:
            raise NoPlanError(self.refusal)
        metrics = {"search_seconds": seconds, "moved_minutes": (10 - units) ** 2, "cancelled_bound": 0}
        return SimpleNamespace(units=units, units_bound=self.bound, cancelled=0, crowding=0, metrics=metrics)

    def climb(self, seconds):
        return Climb(self, Overrides(max_shift=3), seconds, lambda: self.now).run()


def test_the_fewest_units_come_first_and_start_each_rung_above_within_one_time_limit():
    planner = Planner()
    ladder = planner.climb(200)
    assert planner.asked == [
        (0, None, None),
        (3, None, 10),
        (0, 9, None),
        (3, 9, 7),
        (0, 8, None),
        (3, 8, 7),
        (3, 7, 7),
    ]
    assert [ladder.rung(MOVE, units).metrics["moved_minutes"] for units in (9, 8, 7)] == [1, 4, 9]
    assert list(ladder.limits.values()) == [Limit(MOVE, 6, "impossible"), Limit(SHORTEN, 8, "impossible")]
    assert planner.now <= 200


def test_nothing_is_called_impossible_without_a_proof():
    ladder = Planner(bound=6, refusal="No valid plan was found.").climb(200)
    assert [limit.reason for limit in ladder.limits.values()] == ["not found", "not found"]


def test_with_little_time_a_deeper_plan_stands_in_for_a_rung():
    planner = Planner()
    ladder = planner.climb(12)
    assert (len(planner.asked), ladder.rung(MOVE, 9).units) == (2, 7)
    assert ladder.limits[SHORTEN] == Limit(SHORTEN, 9, "not tried")
