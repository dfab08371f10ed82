"""From a plan's links to its diagrams, one for each unit and day."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import count, pairwise

from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.itinerary import stops
from unitplan.tasks.model.link import END, START, Link
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.plan import Plan, as_plan, with_routes
from unitplan.tasks.roster.habits import Habits
from unitplan.tasks.roster.links import links_of, unit_links
from unitplan.tasks.roster.nights import Duty, Unit, duties_of, roster
from unitplan.tasks.roster.paths import Path, unit_paths

__all__ = ["diagrams", "links_of", "paths_as_before", "period_steps"]


def diagrams(network: Network, plan: Plan, earlier: list[Step] | None = None) -> list[Step]:
    """Follow each unit through the day. Where it has a choice, a unit does as its namesake in `earlier` did."""
    plan = with_routes(network, as_plan(plan))
    paths = paths_as_before(network, plan, earlier or [])
    if network.period:
        return period_steps(network, roster(network, plan, duties_of(network, paths), Habits.of(earlier or [])))
    taken = {step.unit_id for step in earlier or []}
    width = len(str(len(paths)))
    numbers = [count(1) for _ in network.types]
    steps: list[Step] = []
    for path in paths:
        fresh = (f"{network.types[path.unit].id}-{number:0{width}}" for number in numbers[path.unit])
        unit_id = path.name or next(each for each in fresh if each not in taken)
        taken.add(unit_id)
        steps += _steps(network, path, unit_id)
    return steps


def paths_as_before(network: Network, plan: Plan, earlier: list[Step]) -> list[Path]:
    before: dict[tuple[Link, int], list[str]] = defaultdict(list)
    for name, unit, link, _ in unit_links(network, earlier):
        before[link, unit].append(name)
    return unit_paths(network, plan, before)


def period_steps(network: Network, units: list[Unit]) -> list[Step]:
    assert network.period
    diagram_ids = _diagram_ids(network, [duty for unit in units for duty in unit.duties])
    steps: list[Step] = []
    for unit in units:
        days: dict[int, list[Step]] = defaultdict(list)
        for duty in unit.duties:
            days[duty.day] += (
                s._replace(diagram_id=diagram_ids[duty.path]) for s in _steps(network, duty.path, unit.id)
            )
        for day, service, place in unit.services:
            row, at = (unit.id, network.types[unit.spot[1]].id, len(days[day]) + 1), network.places[place].id
            days[day].append(Step(*row, "service", None, at, at, service=network.period.services[service].id))
        steps += (step._replace(day=day, next_unit_id=unit.next_id) for day in sorted(days) for step in days[day])
    return steps


def _diagram_ids(network: Network, duties: list[Duty]) -> dict[Path, str]:
    """Diagrams that are alike have one id, on whatever days."""
    numbers: dict[object, int] = {}
    found: dict[Path, int] = {}
    twins: Counter[object] = Counter()  # two units may do the very same all day
    for day, path, *_ in sorted(duties, key=lambda duty: (duty.day, duty.path.unit, duty.times_s)):
        if path not in found:
            work = tuple(_steps(network, path, ""))
            twins[day, work] += 1
            found[path] = numbers.setdefault((work, twins[day, work]), len(numbers) + 1)
    return {path: f"D{number:0{len(str(len(numbers)))}}" for path, number in found.items()}


def _steps(network: Network, path: Path, unit_id: str) -> Iterator[Step]:
    places, sequence = network.places, count(1)

    def step(activity: str, trip_id: str | None, here: int, there: int, **further: int | None) -> Step:
        row = (unit_id, network.types[path.unit].id, next(sequence), activity, trip_id)
        return Step(*row, places[here].id, places[there].id, **further)

    for link in path.links:
        for rank, (here, there) in enumerate(pairwise(stops(network, link))):
            yield step("empty", None, here, there, departure_s=link.route[rank].departure_s if link.route else None)
        if (head := link.trip(END)) is not None:
            trip = network.trips[head]
            yield step("trip", trip.id, trip.places[START], trip.places[END], position=path.positions.get(head))
