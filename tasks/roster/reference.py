"""What each unit did in another plan, for a roster to start from or keep to."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, Self

from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.instance.bookings import trip_id
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.solution.roster import Crews, Duty, Roster, Work, work_of


class ReferenceRoster(NamedTuple):
    work: dict[tuple[int, str], frozenset[Work]]  # by day and unit
    services: set[tuple[int, str, str | None]]  # day, unit and service
    next_ids: dict[str, str | None]
    starts: dict[str, tuple[str, str]]  # by unit: the ids of its first place and of its type
    keeps_all: bool = False  # whether all its units are to work, though fewer might do

    @classmethod
    def of(cls, steps: Iterable[Step]) -> Self:
        backwards, trips = sorted(steps, key=lambda step: (-step.day, -step.sequence)), defaultdict(list)
        for step in backwards:
            if name := work_id(step):
                trips[step.day, step.unit_id].append((name, step.position))
        return cls(
            {key: work_of(each) for key, each in trips.items()},
            {(step.day, step.unit_id, step.service) for step in backwards if step.activity == "service"},
            {step.unit_id: step.next_unit_id for step in backwards},
            {step.unit_id: (step.origin, step.unit_type) for step in backwards},
        )

    @classmethod
    def of_roster(cls, network: Network, roster: Roster) -> Self:
        services = network.period.services if network.period else ()
        return cls(
            {(duty.day, unit.id): duty.work for unit in roster for duty in unit.duties},
            {(day, unit.id, services[number].id) for unit in roster for day, number, _ in unit.services},
            {unit.id: unit.next_id for unit in roster},
            {},
        )

    def matched(self, duties: Sequence[Duty], names: Iterable[str], may: Callable[[Duty, str], bool]) -> dict[int, str]:
        """By rank, the units that did most of a duty's work before. The closest matches are made first."""
        doers: dict[tuple[int, Work], list[str]] = defaultdict(list)
        for day, name in ((day, name) for name in names for day in {duty.day for duty in duties}):
            for each in self.work.get((day, name), ()):
                doers[day, each].append(name)
        pairs = [
            (-len(duty.work & self.work[duty.day, name]), name != duty.diagram.name, rank, name)
            for rank, duty in enumerate(duties)
            for name in {name for each in duty.work for name in doers.get((duty.day, each), ())}
            if may(duty, name)
        ]
        found: dict[int, str] = {}
        for *_, rank, name in sorted(pairs):
            if rank not in found and name not in found.values():
                found[rank] = name
        return found


def work_id(step: Step) -> str | None:
    """The id that the network has for a step's trip or booking."""
    return trip_id(step.booking_id or "") if step.activity == "booking" else step.trip_id


def crews_of(steps: Iterable[Step]) -> Crews:
    units: dict[tuple[int, str], set[str]] = defaultdict(set)
    for step in (step for step in steps if step.activity == "trip"):
        units[step.day, step.trip_id or ""].add(step.unit_id)
    return {key: frozenset(names) for key, names in units.items()}
