"""What each unit did in another plan, for a roster to start from or keep to."""

from collections.abc import Iterable
from typing import NamedTuple, Self

from unitplan.tasks.common.steps import Step


class Habits(NamedTuple):
    first_trips: dict[tuple[int, str], str | None]  # by day and unit
    services: set[tuple[int, str, str | None]]  # day, unit and service
    next_ids: dict[str, str | None]

    @classmethod
    def of(cls, steps: Iterable[Step]) -> Self:
        backwards = sorted(steps, key=lambda step: -step.sequence)
        return cls(
            {(step.day, step.unit_id): step.trip_id for step in backwards if step.activity == "trip"},
            {(step.day, step.unit_id, step.service) for step in backwards if step.activity == "service"},
            {step.unit_id: step.next_unit_id for step in backwards},
        )
