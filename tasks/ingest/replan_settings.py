"""The `[replan]` table: how long a train may be held, and the prices by which re-plans are ranked."""

from unitplan.tasks.common.declaring import Number, Whole, setting, settings


@settings()
class ReplanSettings:
    """A bad value raises InputError at once."""

    max_delay: Whole = setting(10, "minutes for which a train may be held", ge=0, le=720)
    seat_minute: Number = setting(0.1, "the price of a missing seat for a minute", ge=0)
    late_minute: Number = setting(20.0, "the price of holding a train for a minute", ge=0)
    change: Number = setting(50.0, "the price of each new link", ge=0)
    empty_run: Number = setting(200.0, "the price of each empty run on a new link", ge=0)
    out_of_place: Number = setting(300.0, "the price of each unit that is missing where the plan ended with one", ge=0)
