"""Builds a plan's roster: diagrams from its blocks, units night by night, and services by annealing.

It does not change the plan. Whatever it leaves overdue or in conflict is the exact model's to repair.
"""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.instance.link import START, Link
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.solution.plan import Plan
from unitplan.tasks.model.solution.roster import Roster, Unit, duties_of, fresh_names
from unitplan.tasks.roster.annealing import Annealing
from unitplan.tasks.roster.links import unit_links
from unitplan.tasks.roster.nights import assigned, spares
from unitplan.tasks.roster.reference import ReferenceRoster
from unitplan.tasks.roster.tracing import unit_diagrams
from unitplan.tasks.roster.unit_days import UnitDays

PATIENCE, POLISH = 12, 60  # moves for each unit and day: in vain before annealing gives up a fault, and of the polish
LEAST_DAYS = 40  # that those are counted for


def roster_of(network: Network, plan: Plan, like: Sequence[Step] = (), seed: int = 0, deadline: float = 0.0) -> Roster:
    """Where it has a choice, a unit does as its namesake does in `like`. Annealing stops at the deadline."""
    before: dict[tuple[Link, int], list[str]] = defaultdict(list)
    for name, unit_type, link, _ in unit_links(network, like):
        before[link, unit_type].append(name)
    duties = [duty for diagram in unit_diagrams(network, plan, before) for duty in duties_of(network, diagram)]
    if network.period is None:
        names = fresh_names(network, len(duties), {step.unit_id for step in like})
        return [Unit(d.diagram.name or next(names[d.diagram.unit_type]), d.spots[START], 0, (), [d]) for d in duties]
    reference = ReferenceRoster.of(like)
    units = assigned(network, plan, sorted(duties, key=lambda duty: (duty.day, duty.times_s)), reference)
    if not network.period.services:
        return units
    unit_days = UnitDays(network, units + spares(network, units), ReferenceRoster.of(()))
    annealing = Annealing(unit_days, Random(seed), deadline)
    annealing.book(reference)
    annealing.mend(PATIENCE * max(len(unit_days.all), LEAST_DAYS))
    found = list(_units(unit_days))
    takes_spares = sum(bool(unit.duties) for unit in found) > len(units)
    if not unit_days.faulty and (takes_spares or (network.period.looks_ahead and unit_days.backlog)):
        annealing.polish(POLISH * max(len(unit_days.all), LEAST_DAYS))
    return list(_units(unit_days))


def polished(network: Network, roster: Roster, earlier: Sequence[Step], seed: int, seconds: float) -> Roster:
    """A valid roster with services, bettered in what the score does not count."""
    unit_days = UnitDays(network, roster + spares(network, roster), ReferenceRoster.of(earlier))
    annealing = Annealing(unit_days, Random(seed), time.monotonic() + seconds)
    annealing.book(ReferenceRoster.of_roster(network, roster))
    annealing.polish(POLISH * max(len(unit_days.all), LEAST_DAYS))
    return list(_units(unit_days))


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
