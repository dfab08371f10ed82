"""Rule 11 in the exact model: a service for each unit, night and depot, and the clocks that it sets back."""

import math
from collections import defaultdict

from unitplan.tasks.model.mip.conditional import ALWAYS
from unitplan.tasks.model.mip.linear import Sum
from unitplan.tasks.model.rules.services.backlog import day_km, nights_ahead
from unitplan.tasks.model.rules.services.clocks import Clock, first_clock, limits
from unitplan.tasks.model.unit_model.program import UnitProgram
from unitplan.tasks.model.unit_model.rests import require_rests

LABEL = ("services",)
KM, DAYS = 0, 1


class ServiceRows:
    def __init__(self, model: UnitProgram, km_step: float) -> None:
        assert model.network.period
        self._model, self._period, self._km_step = model, model.network.period, km_step
        self._done: dict[tuple[int, int, int], Sum] = defaultdict(Sum)  # by unit, day and service

    def add(self) -> None:
        model, services = self._model, self._period.services
        for number, service in enumerate(services):
            ranks = [rank for rank, unit_type in enumerate(model.types) if service.is_for(unit_type)]
            self._add_visits(number, ranks)
            most = limits(self._period, number, len(model.units))
            # Without a limit in days, that clock is only for units whose trips may have no length.
            needs_days = service.every_days < math.inf or not all(trip.km for trip in model.network.trips)
            faces = [KM] * (most[KM] < math.inf) + [DAYS] * needs_days
            clocks = {face: self._add_clocks(number, ranks, face, most) for face in faces}
            if self._period.looks_ahead and self._period.fleet and not self._period.cyclic:
                self._add_backlog(number, ranks, clocks)

        def work_s(rank: int, day: int) -> Sum:
            return Sum.of(self._done[rank, day, number] * each.duration_s for number, each in enumerate(services))

        require_rests(model, LABEL[0], work_s, work_s)

    def _add_visits(self, number: int, ranks: list[int]) -> None:
        model, service = self._model, self._period.services[number]
        for day in model.days:
            for place in sorted(service.places):
                there = {rank: at for rank in ranks if (at := model.units[rank].at[day].get(place))}
                for rank, at in there.items():
                    model.services[rank, day, number, place] = visit = model.binary(LABEL)
                    model.require(LABEL, at - visit)
                    model.require(LABEL, model.units[rank].moves + (not self._period.cyclic) - visit)
                    self._done[rank, day, number].include(visit)
                if service.units_per_night < len(there):
                    visits = Sum.of(model.services[rank, day, number, place] for rank in there)
                    model.require(LABEL, -visits + service.units_per_night)

    def _add_clocks(self, number: int, ranks: list[int], face: int, most: Clock) -> dict[int, Sum]:
        """Returns each unit's reading after the last night."""
        model, limit, first, last = self._model, most[face], {}, {}
        for rank in ranks:
            days = model.units[rank]
            since = first_clock(self._period, number, days.unit, most)[face]
            first[rank] = clock = model.ranged(LABEL, *((0, limit) if self._period.cyclic else (since, since)))
            overdue = Sum()
            for day in model.days:
                clock, beyond = self._add_day(rank, day, number, face, clock, limit)
                overdue.include(beyond)
            if overdue.terms:
                model.require(
                    LABEL, model.excess(LABEL, math.ceil(overdue.most / self._km_step)) * self._km_step - overdue
                )
            last[rank] = clock
        for (rank, successor), follows in model.successors.items():
            if rank in last:
                model.require(LABEL, first[successor] - last[rank], follows)
        return last

    def _add_day(self, rank: int, day: int, number: int, face: int, clock: Sum, limit: float) -> tuple[Sum, Sum]:
        """The clock after that night, and the kilometres run beyond the limit. Only a trip makes one overdue."""
        model, stints = self._model, self._model.units[rank].stints[day]
        overdue, has_run, is_late = Sum(), Sum(), Sum()
        top = limit + (face == KM and bool(model.network.bookings))  # at which one that ran empty past the limit stops
        if face == DAYS and clock.most + 1 > limit:
            model.require(LABEL, clock - limit, is_late := model.binary(LABEL))
        clock = clock + (ALWAYS - is_late) * (face == DAYS)
        for stint in stints:
            has_run = self._either(has_run, stint.has_trip)
            if face == KM:
                overdue += (beyond := model.ranged(LABEL, 0, stint.km.most * model.soft))
                clock = clock + stint.km - beyond
                if len(stints) > 1:
                    excused, is_over = model.ranged(LABEL, 0, stint.km.most), model.binary(LABEL)
                    model.require(LABEL, -excused, ALWAYS - is_over)
                    model.require(LABEL, (clock := clock - excused) - top, is_over)
                model.require(LABEL, -clock + limit, has_run)
            else:
                model.require(LABEL, -has_run + model.excess(LABEL) + 1 - is_late)
            model.require(LABEL, -clock + top)
            is_done = self._done[rank, day, number]
            if stint.booking is not None:
                booking, is_there = model.network.bookings[stint.booking], model.aboard[stint.booking][rank]
                most = (self._period.services[number].every_km, self._period.services[number].every_days)[face]
                if (booking.km_left or booking.days_left) and most < math.inf:
                    in_hand = -clock - is_late + most - (booking.km_left, booking.days_left)[face]
                    model.require(LABEL, in_hand, is_there - model.excess(LABEL))
                if booking.service != number:
                    continue
                is_done = is_there
                has_run, is_late = (self._either(Sum(), each - is_done) for each in (has_run, is_late))
            reading, clock = clock, model.ranged(LABEL, 0, top)
            model.require(LABEL, clock - reading + is_done * top)
        return clock, overdue

    def _either(self, one: Sum, other: Sum) -> Sum:
        """At least both, and no less than 0."""
        if one.most <= 0 <= other.least:
            return other
        either = self._model.ranged(LABEL)
        for each in (one, other):
            self._model.require(LABEL, either - each)
        return either

    def _add_backlog(self, number: int, ranks: list[int], clocks: dict[int, dict[int, Sum]]) -> None:
        model, service = self._model, self._period.services[number]
        daily = ((KM, service.every_km, day_km(model.scope.units)), (DAYS, service.every_days, 1))
        model.count("backlog", waiting := model.ranged(LABEL, 0, len(ranks), integer=True))
        for nights, taken in nights_ahead(service, len(model.units)):
            due = {rank: model.binary(LABEL) for rank in ranks}
            model.require(LABEL, waiting + taken - Sum.of(due.values()))
            for face, limit, a_day in (each for each in daily if each[1] < math.inf):
                for rank, is_due in due.items():
                    model.require(LABEL, -clocks[face][rank] + limit - a_day * (nights + 1), ALWAYS - is_due)
