"""Carries a plan from one layout of a period to another, in which other days share their diagrams."""

from collections.abc import Callable
from dataclasses import replace

from unitplan.tasks.model.instance.day_types import numbered, trips_by_day_type
from unitplan.tasks.model.instance.link import END, START, EmptyRun, Link, is_trip, night_at
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.period import Period
from unitplan.tasks.model.solution.plan import Plan
from unitplan.tasks.model.solution.roster import Diagram, Roster


def _mover(network: Network, day: int, onto: Network, onto_day: int) -> Callable[[Link], Link]:
    assert network.period and onto.period
    old, new = network.period.day_type_of(day), onto.period.day_type_of(onto_day)
    number = dict(zip(trips_by_day_type(network)[old], trips_by_day_type(onto)[new], strict=True))
    shift = (new - old) * network.period.place_count

    def moved(link: Link) -> Link:
        tail, head = (
            number[link[end]] if is_trip(link[end]) else night_at((link.night_place(end) or 0) + shift)
            for end in (START, END)
        )
        return Link(tail, head, tuple(EmptyRun(run.destination + shift, run.departure_s) for run in link.route))

    return moved


def day_of(network: Network, plan: Plan, day: int, onto: Network, onto_day: int) -> Plan:
    """One day's part of a plan, as a day with the same trips in another layout."""
    assert network.period
    moved, day_type = _mover(network, day, onto, onto_day), network.period.day_type_of(day)
    return {moved(link): block for link, block in plan.items() if network.day_type_of_trip(link.trips[0]) == day_type}


def carried(network: Network, plan: Plan, onto: Network) -> Plan:
    """Each day type there takes the diagrams of its first day."""
    if onto is network or onto.period is None:
        return plan
    days = (onto.period.days_of(day_type)[0] for day_type in onto.period.repeats)
    return {link: block for day in days for link, block in day_of(network, plan, day, onto, day).items()}


def carried_roster(network: Network, roster: Roster, onto: Network) -> Roster:
    """Days of one type there must have the same plan."""
    if onto is network or onto.period is None:
        return roster
    movers = {day: _mover(network, day, onto, day) for day in onto.period.days}

    def moved(day: int, old: Diagram) -> Diagram:
        new = Diagram(old.name, old.unit_type, list(map(movers[day], old.links)))
        new.positions = {b: old.positions[a] for a, b in zip(old.trips, new.trips, strict=True) if a in old.positions}
        return new

    return [replace(u, duties=[d._replace(diagram=moved(d.day, d.diagram)) for d in u.duties]) for u in roster]


def layout_for(network: Network, plan: Plan, alike: Network) -> Period:
    """The layout in which days share a type if they do in `alike`, and have the same plan."""
    assert alike.period
    days = alike.period.days
    work = (frozenset(day_of(network, plan, day, alike, day).items()) for day in days)
    return replace(alike.period, day_types=numbered(zip(alike.period.day_types, work, strict=True)))
