"""From the steps of a PLAN table to links."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.instance.itinerary import keeps_its_times, link_places, schedule
from unitplan.tasks.model.instance.link import END, START, EmptyRun, Link, is_trip, night_at
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.shifts import Shifts
from unitplan.tasks.model.solution.plan import Plan, links_by_end, merged, splitting_s
from unitplan.tasks.roster.reference import work_id


class UnitLink(NamedTuple):
    name: str
    unit_type: int
    link: Link  # without its route
    runs: tuple[tuple[int, int | None], ...]  # each empty run's destination, and its time if it has one
    positions: tuple[int | None, int | None]  # in the trains at its two ends


def links_of(network: Network, steps: list[Step]) -> Plan:
    """The links of a PLAN table, less those that touch a trip, place or type that today lacks.

    Where times matter, an empty run keeps its own if that still fits.
    """
    found = list(unit_links(network, steps))
    if not network.is_timed:
        return merged((each.link, (each.unit_type,)) for each in found)
    blocks = {(each.link, each.runs) for each in found}
    links = links_by_end({link.by((EmptyRun(rank, 0),)): () for rank, (link, _) in enumerate(blocks)})

    def routed(link: Link, runs: tuple[tuple[int, int | None], ...]) -> Link:
        places = (link_places(network, link)[START], *(place for place, _ in runs))
        splitting, given = splitting_s(network, links, link), link.by(tuple(EmptyRun(p, t or 0) for p, t in runs))
        if all(time_s is not None for _, time_s in runs) and keeps_its_times(network, given, splitting):
            return given
        if any(leg not in network.reach for leg in pairwise(places)):
            return link
        usual = link.by(schedule(network, link, places, splitting, waits_at=1))
        return usual if usual.route and keeps_its_times(network, usual, splitting) else link

    return merged((routed(link, runs) if runs else link, (unit_type,)) for _, unit_type, link, runs, _ in found)


def unit_links(network: Network, steps: Iterable[Step]) -> Iterator[UnitLink]:
    """Of several days of one day type, the first that the steps cover stands for all."""
    days: dict[int, dict[str, list[Step]]] = defaultdict(lambda: defaultdict(list))
    for step in sorted(steps, key=lambda step: step.sequence):
        if step.activity != "service":
            days[step.day][step.unit_id].append(step)
    period = network.period
    for day_type in period.repeats if period else (0,):
        if covered := [day for day in (period.days_of(day_type) if period else [1]) if day in days]:
            yield from _day_links(network, day_type, days[covered[0]])


def _day_links(network: Network, day_type: int, diagrams: dict[str, list[Step]]) -> Iterator[UnitLink]:
    count = network.period.place_count if network.period else len(network.places)
    trip_of = {
        trip.id: number for number, trip in enumerate(network.trips) if network.day_type_of_trip(number) == day_type
    }
    place_of = {place.id: day_type * count + number for number, place in enumerate(network.places[:count])}
    type_of = {each.id: network.real_type(number) for number, each in enumerate(network.types)}

    def night(place: str) -> int | None:
        return night_at(place_of[place]) if place in place_of else None

    for name, day in diagrams.items():
        tail, runs, position = night(day[0].origin), list[Step](), None
        for step in (*day, None):
            if step and step.activity == "empty":
                runs.append(step)
                continue
            head = trip_of.get(work_id(step) or "") if step else night(day[-1].destination)
            if tail is not None and head is not None and (is_trip(tail) or is_trip(head)):
                known = all(run.destination in place_of for run in runs)
                route = tuple((place_of[run.destination], run.departure_s) for run in runs) if known else ()
                if route and route[-1][0] != link_places(network, Link(tail, head))[END]:
                    route = ()
                if day[0].unit_type in type_of:
                    yield UnitLink(
                        name,
                        type_of[day[0].unit_type],
                        Link(tail, head),
                        route,
                        (position, step.position if step else None),
                    )
            tail, runs, position = head, [], step.position if step else None


def shifts_in(network: Network, steps: Iterable[Step]) -> Shifts:
    """Those of a PLAN table, as far as they are allowed today."""
    given = {(step.day, step.trip_id): step.shift_minutes for step in steps if step.shift_minutes}
    found = {}
    for number, trip in enumerate(network.trips if given else ()):
        minutes = given.get((network.first_day_of_trip(number), trip.id), trip.least_shift)
        if trip.may_move[0] <= minutes <= trip.may_move[1] and minutes != trip.least_shift:
            found[trip.id] = minutes
    return frozenset(found.items())
