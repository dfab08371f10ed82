"""From a plan's links to its diagrams, one for each unit and day."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import count, pairwise

from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.itinerary import stops
from unitplan.tasks.model.link import END, START, Link
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.plan import Plan, as_plan, with_routes
from unitplan.tasks.roster.links import links_of, unit_links
from unitplan.tasks.roster.nights import Duty, duties_of, roster
from unitplan.tasks.roster.paths import Path, unit_paths

__all__ = ["diagrams", "links_of"]


def diagrams(network: Network, plan: Plan, earlier: list[Step] | None = None) -> list[Step]:
    """Follow each unit through the day. Where it has a choice, a unit does as its namesake in `earlier` did."""
    before: dict[tuple[Link, int], list[str]] = defaultdict(list)
    for name, unit, link, _ in unit_links(network, earlier or []):
        before[link, unit].append(name)
    plan = with_routes(network, as_plan(plan))
    paths = unit_paths(network, plan, before)
    if network.period:
        return _over_the_period(network, plan, paths, earlier or [])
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


def _over_the_period(network: Network, plan: Plan, paths: list[Path], earlier: list[Step]) -> list[Step]:
    duties = duties_of(network, paths)
    diagram_ids = _diagram_ids(network, duties)
    steps: list[Step] = []
    for unit in roster(network, plan, duties, earlier):
        for duty in unit.duties:
            further = {"day": duty.day, "next_unit_id": unit.next_id, "diagram_id": diagram_ids[duty.path]}
            steps += (step._replace(**further) for step in _steps(network, duty.path, unit.id))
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
