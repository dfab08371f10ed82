"""From a roster to the steps of a PLAN table."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import count, pairwise

from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.instance.itinerary import stops
from unitplan.tasks.model.instance.link import END
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.solution.plan import Plan, as_plan, with_routes
from unitplan.tasks.model.solution.roster import Diagram, Duty, Roster
from unitplan.tasks.roster.links import links_of
from unitplan.tasks.roster.rostering import roster_of

__all__ = ["diagrams", "links_of", "steps_of"]


def diagrams(network: Network, plan: Plan, earlier: list[Step] | None = None) -> list[Step]:
    """Follow each unit through the day. Where it has a choice, a unit does as its namesake in `earlier` did."""
    return steps_of(network, roster_of(network, with_routes(network, as_plan(plan)), earlier or []))


def steps_of(network: Network, roster: Roster) -> list[Step]:
    if network.period is None:
        return [step for unit in roster for duty in unit.duties for step in _steps(network, duty.diagram, unit.id)]
    diagram_ids = _diagram_ids(network, [duty for unit in roster for duty in unit.duties])
    steps: list[Step] = []
    for unit in (unit for unit in roster if unit.duties or not network.period.cyclic):
        days: dict[int, list[Step]] = defaultdict(list)
        for duty in unit.duties:
            further = {"day": duty.day, "next_unit_id": unit.next_id, "diagram_id": diagram_ids[duty.diagram]}
            days[duty.day] += _steps(network, duty.diagram, unit.id, **further)
        for day, service, place in unit.services:
            row, at = (unit.id, network.types[unit.unit_type].id, len(days[day]) + 1), network.places[place].id
            name = network.period.services[service].id
            days[day].append(Step(*row, "service", None, at, at, day=day, service=name, next_unit_id=unit.next_id))
        steps += (step for day in sorted(days) for step in days[day])
    return steps


def _diagram_ids(network: Network, duties: list[Duty]) -> dict[Diagram, str]:
    """Diagrams that are alike have one id, on whatever days."""
    numbers: dict[object, int] = {}
    found: dict[Diagram, int] = {}
    twins: Counter[object] = Counter()  # two units may do the very same all day
    for day, diagram, *_ in sorted(duties, key=lambda duty: (duty.day, duty.diagram.unit_type, duty.times_s)):
        if diagram not in found:
            work = tuple(_steps(network, diagram, ""))
            twins[day, work] += 1
            found[diagram] = numbers.setdefault((work, twins[day, work]), len(numbers) + 1)
    return {diagram: f"D{number:0{len(str(len(numbers)))}}" for diagram, number in found.items()}


def _steps(network: Network, diagram: Diagram, unit_id: str, **further: object) -> Iterator[Step]:
    places, sequence = network.places, count(1)

    def step(activity: str, trip_id: str | None, here: int, there: int, **own: object) -> Step:
        row = (unit_id, network.types[diagram.unit_type].id, next(sequence), activity, trip_id)
        return Step(*row, places[here].id, places[there].id, **further, **own)

    for link in diagram.links:
        for rank, (here, there) in enumerate(pairwise(stops(network, link))):
            yield step("empty", None, here, there, departure_s=link.route[rank].departure_s if link.route else None)
        if (head := link.trip(END)) is not None:
            trip = network.trips[head]
            if (booking := trip.booking) and network.period:
                service = None if booking.service is None else network.period.services[booking.service].id
                yield step("booking", None, *trip.places, booking_id=booking.id, service=service)
            else:
                yield step(
                    "trip", trip.id, *trip.places, position=diagram.positions.get(head), shift_minutes=trip.shift
                )
