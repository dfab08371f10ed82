"""In a re-plan, a locked unit or day stays just as it is, and a failed unit stays where its last move ends."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator

from unitplan.tasks.model.instance.itinerary import stops
from unitplan.tasks.model.instance.link import Link
from unitplan.tasks.model.instance.replan import Lock
from unitplan.tasks.model.mip.builder import Builder
from unitplan.tasks.model.mip.conditional import ALWAYS
from unitplan.tasks.model.mip.linear import AT_LEAST, Sum
from unitplan.tasks.model.rules.rule import Rule, Violation
from unitplan.tasks.model.solution.roster import Unit
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.model.unit_model.program import UnitProgram


class Locks(Rule):
    """A violation is (unit, day)."""

    name, title = "locks", "a lock"
    counts = "locked diagram{s} changed"

    def is_used(self) -> bool:
        return bool(self._locks)

    def add_rows(self, model: Builder) -> None:
        assert self.network.period
        type_of = {unit.id: unit.unit_type for unit in self.network.period.fleet}
        needed = Counter((link.pair, type_of[name]) for (name, _), lock in self._locks.items() for link in lock.links)
        for (link, unit_type), count in needed.items():
            units = Sum.of(each for n, each in model.units_on(link).items() if self.network.real_type(n) == unit_type)
            if units.constant < count and (units.terms or model.decides(link)):
                model.limit((self.name,), units.terms, AT_LEAST, count - units.constant)

    def add_unit_rows(self, model: UnitProgram) -> None:
        label, rank_of = (self.name,), {unit.id: rank for rank, unit in enumerate(model.scope.units)}
        services = defaultdict(list)
        for (rank, day, service, _), is_done in model.services.items():
            services[rank, day].append((service, is_done))
        for (name, day), lock in ((key, lock) for key, lock in self._locks.items() if key[0] in rank_of):
            rank = rank_of[name]
            holds = ALWAYS - model.excess(label)
            model.equate(label, model.units[rank].works[day], ALWAYS * bool(lock.links), holds)
            for link in lock.links:
                arcs = [
                    a for a in model.arcs_on[link.pair] if rank in a.units and a.places == stops(self.network, link)
                ]
                model.require(label, Sum.of(arc.units[rank] for arc in arcs) - 1, holds)
                for arc in arcs:
                    for leaves_s, run in zip(arc.departures_s, link.route, strict=True):
                        model.equate(label, leaves_s, Sum(constant=run.departure_s), holds + arc.units[rank] - 1)
            for trip, position in lock.positions.items():
                if (now := model.positions.get((trip, rank))) and now.terms:
                    length = Sum.of(model.aboard[trip].values())
                    from_a = length - position if self.network.trip_ways[trip].sides[0] else ALWAYS * (position - 1)
                    model.equate(label, now, from_a, holds)
            for number in {*lock.services, *(service for service, _ in services[rank, day])}:
                done = Sum.of(is_done for service, is_done in services[rank, day] if service == number)
                model.equate(label, done, ALWAYS * (number in lock.services), holds)

    def violations(self, schedule: Schedule) -> Iterator[Violation]:
        units, pairs = {unit.id: unit for unit in schedule.roster or ()}, {link.pair for link in schedule.plan}
        for (name, day), lock in self._locks.items():
            if not (
                _keeps(units.get(name), day, lock) if schedule.roster else all(k.pair in pairs for k in lock.links)
            ):
                yield Violation(self.name, (name, day), 1)

    def trips_near(self, schedule: Schedule, violation: Violation) -> list[int]:
        name, day = violation.subject
        now = [duty for duty in schedule.working[name].duties if duty.day == day] if name in schedule.working else []
        links, made = self._locks[name, day].links, [link for duty in now for link in duty.diagram.links]
        return [trip for link in sorted(set(links) ^ set(made)) or links for trip in link.trips]

    def units_near(self, violation: Violation) -> Collection[str]:
        return violation.subject[:1]

    def counted_links(self) -> Collection[Link]:
        return {link.pair for lock in self._locks.values() for link in lock.links}

    def sentence(self, violation: Violation) -> str:
        name, day = violation.subject
        return f"{name} cannot stay as it is on day {day}, but {self._locks[name, day].why}."

    @property
    def _locks(self) -> dict[tuple[str, int], Lock]:
        return self.network.replan.locks if self.network.replan else {}


def _keeps(unit: Unit | None, day: int, lock: Lock) -> bool:
    diagram = next((duty.diagram for duty in unit.duties if duty.day == day), None) if unit else None
    services = {service for on, service, _ in unit.services if on == day} if unit else set()
    if diagram is None:
        return not lock.links and services == lock.services
    has_its_places = all(diagram.positions.get(trip) == each for trip, each in lock.positions.items())
    return tuple(diagram.links) == lock.links and services == lock.services and has_its_places
