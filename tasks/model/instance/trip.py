"""What units work: a trip of the timetable, a booking, or a train that has already left."""

from typing import NamedTuple

from unitplan.tasks.common.extensible import Extensible
from unitplan.tasks.model.instance.blocks import Block


class Booking(NamedTuple):
    """Rule 14. It is a trip of one unit that goes nowhere, once for each day that it may belong to."""

    id: str
    unit_id: str | None
    service: int | None
    is_required: bool
    km_left: float
    days_left: int


class Departed(NamedTuple):
    """The last move that some units have left on, when a re-plan begins."""

    units: tuple[str, ...]  # from the front
    types: tuple[int, ...]
    has_order: bool  # whether they stand so, or may still be taken to stand in any way
    may_split: bool
    split_s: int
    gone: int = 0  # blocks that have parted from it already, and took their time
    has_run: bool = False  # whether it is an empty run


class _Trip(NamedTuple):
    id: str
    places: tuple[int, int]
    times_s: tuple[int, int]  # with its shift
    km: float
    formations: tuple[Block, ...]  # the valid ones, smallest first; the empty one too, if it need not run


class Trip(Extensible, _Trip):
    further = ("may_move", "shift", "booking", "departed")
    may_move: tuple[int, int] = (0, 0)  # the least and the most of its shift
    shift: int = 0  # minutes
    booking: Booking | None = None
    departed: Departed | None = None

    @property
    def is_movable(self) -> bool:
        return self.may_move[0] < self.may_move[1]

    @property
    def least_shift(self) -> int:
        return min(max(0, self.may_move[0]), self.may_move[1])

    @property
    def span_s(self) -> tuple[int, int]:
        """From the earliest that it may leave to the latest that it may arrive."""
        return self.moved(self.may_move[0]).times_s[0], self.moved(self.may_move[1]).times_s[1]

    @property
    def least_times_s(self) -> tuple[int, int]:
        """The latest that it may leave, and the earliest that it may arrive."""
        return self.moved(self.may_move[1]).times_s[0], self.moved(self.may_move[0]).times_s[1]

    def moved(self, minutes: int) -> "Trip":
        """With that shift."""
        if not (by_s := 60 * (minutes - self.shift)):
            return self
        return self._replace(times_s=(self.times_s[0] + by_s, self.times_s[1] + by_s), shift=minutes)
