"""Builds a plan's roster: diagrams from its blocks, units night by night, and services by annealing.

Annealing may change the plan's links, but not its units or runs. The exact model repairs what it leaves.
"""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.evaluation import score
from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.solution.plan import Plan, with_routes, with_usual_routes
from unitplan.tasks.model.solution.roster import Duty, Roster, Unit, duties_of, fresh_names, plan_of
from unitplan.tasks.roster.annealing import Annealing
from unitplan.tasks.roster.links import links_of, unit_links
from unitplan.tasks.roster.nights import assigned, spares
from unitplan.tasks.roster.reference import ReferenceRoster
from unitplan.tasks.roster.tracing import unit_diagrams
from unitplan.tasks.roster.unit_days import UnitDays

PATIENCE, POLISH = 12, 60  # moves for each unit and day: in vain before annealing gives up a fault, and of the polish
BY_DAY = 6_000  # moves in vain, once units may exchange work by day
LEAST_DAYS = 40  # that those are counted for


def rostered(
    network: Network,
    plan: Plan,
    like: Sequence[Step] = (),
    seed: int = 0,
    deadline: float = 0.0,
    keeps_all: bool = False,
) -> tuple[Plan, Roster]:
    """The plan too: with its empty runs at their times in `like`, where that does as well, and the roster's twins."""
    plan = with_routes(network, plan)
    if like and (usual := with_usual_routes(network, plan, links_of(network, list(like)))) != plan:
        plan = min(usual, plan, key=lambda each: score(network, each).violation)
    roster = roster_of(network, plan, like, seed, deadline, keeps_all)
    return plan_of(network, roster) if needs_annealing(network) else plan, roster


def needs_annealing(network: Network) -> bool:
    return bool(network.period and (network.period.services or network.bookings))


def roster_of(
    network: Network,
    plan: Plan,
    like: Sequence[Step] = (),
    seed: int = 0,
    deadline: float = 0.0,
    keeps_all: bool = False,
) -> Roster:
    """Where it has a choice, a unit does as its namesake does in `like`. Annealing stops at the deadline."""
    before: dict[tuple[Link, int], list[str]] = defaultdict(list)
    usual: dict[tuple[int, Link], list[tuple[int, int]]] = defaultdict(list)
    for name, unit_type, link, _, positions in unit_links(network, like):
        before[link, unit_type].append(name)
        for end, position in zip((END, START), positions, strict=True):
            usual[end, link] += [(position, unit_type)] if position else []
    duties = [duty for diagram in unit_diagrams(network, plan, before, usual) for duty in duties_of(network, diagram)]
    reference = ReferenceRoster.of(like)._replace(keeps_all=keeps_all)
    if network.period is None:
        return _named(network, duties, reference)
    units = assigned(network, plan, sorted(duties, key=lambda duty: (duty.day, duty.times_s)), reference)
    if not needs_annealing(network):
        return units
    unit_days = UnitDays(network, units + spares(network, units), reference)
    annealing = Annealing(unit_days, Random(seed), deadline)
    annealing.book(reference)
    has_faults = bool(unit_days.faulty)
    annealing.mend(PATIENCE * max(len(unit_days.all), LEAST_DAYS))
    if has_faults and not network.period.shares_days:
        annealing.mend(BY_DAY, by_day=True)
    if has_faults and network.replan and not unit_days.faulty:  # takes back what the mending changed in vain
        annealing.polish(POLISH * max(len(unit_days.all), LEAST_DAYS))
    found = list(_units(unit_days))
    takes_spares = sum(unit.works_a_trip for unit in found) > sum(unit.works_a_trip for unit in units)
    if not (unit_days.faulty or keeps_all) and (takes_spares or (network.period.looks_ahead and unit_days.backlog)):
        annealing.polish(POLISH * max(len(unit_days.all), LEAST_DAYS))
    return list(_units(unit_days))


def polished(network: Network, roster: Roster, earlier: Sequence[Step], seed: int, seconds: float) -> Roster:
    """A valid roster with services, bettered in what the score does not count."""
    unit_days = UnitDays(network, roster + spares(network, roster), ReferenceRoster.of(earlier))
    annealing = Annealing(unit_days, Random(seed), time.monotonic() + seconds)
    annealing.book(ReferenceRoster.of_roster(network, roster))
    annealing.polish(POLISH * max(len(unit_days.all), LEAST_DAYS))
    return list(_units(unit_days))


def _named(network: Network, duties: list[Duty], earlier: ReferenceRoster) -> Roster:
    """Of a day by itself."""

    def may(duty: Duty, name: str) -> bool:
        return earlier.starts[name][1] == network.types[duty.diagram.unit_type].id

    known, names = earlier.matched(duties, earlier.starts, may), fresh_names(network, len(duties), earlier.starts)
    return [
        Unit(known.get(rank) or next(names[duty.diagram.unit_type]), duty.spots[START], 0, (), [duty])
        for rank, duty in enumerate(duties)
    ]


def _units(unit_days: UnitDays) -> Iterator[Unit]:
    for first in unit_days.firsts.values():
        assert first.unit
        unit, day = replace(first.unit, duties=[], services=[]), first.after
        while day and day.day:
            unit.duties += [day.duty] if day.duty else []
            unit.services += [(day.day, rank, day.spot[0]) for rank in sorted(day.services)]
            day = day.after
        unit.next_id = day.unit.id if day and day.unit else None
        yield unit
