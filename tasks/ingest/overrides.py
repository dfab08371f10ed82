"""What-if changes to a scenario, for one run."""

import math
from dataclasses import dataclass, field

from unitplan.tasks.errors import InputError
from unitplan.tasks.ingest.numbers import LARGEST
from unitplan.tasks.ingest.suggest import did_you_mean
from unitplan.tasks.ingest.times import LONGEST_S


@dataclass(frozen=True)
class Overrides:
    """Each is laid over the scenario's own values. A bad value raises InputError at once."""

    available: dict[str, int] = field(default_factory=dict)  # units, by type
    demand_scale: float | None = None  # of both classes
    min_turnaround: float | None = None  # minutes, at every location
    cancel: tuple[str, ...] = ()  # trip ids; a train's id cancels all its legs

    def __post_init__(self) -> None:
        for unit_type, units in self.available.items():
            if not _within(units, LARGEST) or units != math.floor(units):
                raise InputError(f"The units available of {unit_type} must be a whole number from 0, not {units!r}.")
        if self.demand_scale is not None and not _within(self.demand_scale, 1000):
            raise InputError(f"The demand scale must be from 0 to 1000, such as 1.1, not {self.demand_scale!r}.")
        if self.min_turnaround is not None and not _within(self.min_turnaround, LONGEST_S / 60):
            raise InputError(f"The turnaround must be from 0 minutes to a week, not {self.min_turnaround!r}.")

    def unknown_types(self, unit_types: list[str]) -> list[str]:
        """A fault for each type named here that the scenario lacks."""
        return [
            f"What-if: there is no unit type {name!r} to make available. {did_you_mean(name, unit_types)}"
            for name in self.available
            if name not in unit_types
        ]

    def unknown_trips(self, trips: list[str]) -> list[str]:
        """A fault for each trip named here that does not run."""
        return [
            f"What-if: there is no trip {name!r} to cancel on this day. {did_you_mean(name, trips)}"
            for name in self.cancel
            if name not in trips
        ]


def _within(value: object, most: float) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= most
