"""What each unit did in another plan, for a roster to start from or keep to."""

from collections.abc import Iterable
from typing import NamedTuple, Self

from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.solution.roster import Roster


class ReferenceRoster(NamedTuple):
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

    @classmethod
    def of_roster(cls, network: Network, roster: Roster) -> Self:
        services = network.period.services if network.period else ()
        return cls(
            {(duty.day, unit.id): duty.first_trip for unit in roster for duty in unit.duties},
            {(day, unit.id, services[number].id) for unit in roster for day, number, _ in unit.services},
            {unit.id: unit.next_id for unit in roster},
        )
