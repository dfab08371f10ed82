"""The units that will fall due after the period sooner than the depots can take them."""

from collections.abc import Iterator

from unitplan.tasks.model.instance.period import Service
from unitplan.tasks.model.rules.services.clocks import readings
from unitplan.tasks.model.solution.roster import Roster, Unit
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.model.unit_model.scope import actual_units


def day_km(roster: Roster) -> float:
    """What a unit is taken to run on each day after the period."""
    runs = [duty.km for unit in roster for duty in unit.duties]
    return sum(runs) / max(len(runs), 1) or 1.0


def nights_ahead(service: Service, units: int) -> Iterator[tuple[int, int]]:
    """Each count of nights until the depots could have taken all, with the units that they take in those."""
    for nights in range(1 + int(units / max(service.places_a_night, 1))):
        yield nights, int(nights and nights * service.places_a_night) + sum(days < nights for days in service.slots)


def backlog(schedule: Schedule) -> int:
    return sum(map(len, waiting(schedule)))


def waiting(schedule: Schedule) -> Iterator[list[Unit]]:
    """For each service, the most due of the units, as many as find no place."""
    period = schedule.network.period
    if not (period and period.fleet and schedule.roster) or period.cyclic:
        return
    units = list({unit.id: unit for unit in (*actual_units(schedule.network), *schedule.roster)}.values())
    km = day_km(units)
    for rank, service in enumerate(period.services):
        last = (each for each in readings(schedule, rank, units) if each.day == len(period.days))
        left = {r.unit: min((service.every_km - r.clock[0] + 1e-7) / km, service.every_days - r.clock[1]) for r in last}
        due = sorted(left, key=left.__getitem__)
        counts = (sum(left[u] < nights + 1 for u in due) - taken for nights, taken in nights_ahead(service, len(units)))
        yield due[: max(0, *counts)]
