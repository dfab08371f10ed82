"""The operators that apply once: a construction, and LP guides that say which formations the rounds should offer."""

import math

from unitplan.tasks.model.block_model.one_type import may_merge_types
from unitplan.tasks.model.mip.aggregation import Aggregation
from unitplan.tasks.slim.engine.job import Job
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.jobs.construction import SMALL_DAY, Construction, PricedGuide
from unitplan.tasks.slim.jobs.relaxation import Relaxation
from unitplan.tasks.slim.jobs.with_bookings import ConstructionWithBookings, GuideFromTrips
from unitplan.tasks.slim.operators.operator import Operator
from unitplan.tasks.slim.operators.unmixing import Unmixed


class Once(Operator):
    is_round, is_taken = False, False

    def applies(self, best: Ranked) -> bool:
        return not self.is_taken

    @property
    def relaxation(self) -> type[Relaxation]:
        return GuideFromTrips if self.state.network.twins.real else Relaxation

    @property
    def in_blocks(self) -> bool:
        return self.state.aggregation is Aggregation.BLOCKS

    @property
    def starts_from_lengths(self) -> bool:
        """The lengths of the trains come before their types, unless the types matter from the first."""
        return self.in_blocks and may_merge_types(self.state.network) and not self.state.earlier


class Construct(Once):
    name = "construction"

    def job(self, best: Ranked) -> Job:
        self.is_taken, state = True, self.state
        is_plain = self.in_blocks and not (state.earlier or state.network.twins.real or state.network.crowding)
        if self.starts_from_lengths or (is_plain and self.trips <= SMALL_DAY):
            most_s = max(2 * self.long_s, self.parameters.round_s / 2) if self.trips <= SMALL_DAY else math.inf
            job, network = Construction(self.name, self.trips, most_s, self.parameters.cover_rounds), state.network
            is_a_day = not (network.period or network.may_shift or state.reference)
            return Unmixed(job, state.settings.seed, self.parameters.kernel) if is_a_day and network.trip_ways else job
        if state.network.twins.real and self.in_blocks:
            return ConstructionWithBookings(self.name, self.trips)
        any_up_to, earlier = (0, state.earlier) if self.in_blocks else (2, {})
        return Relaxation(self.name, self.trips, any_up_to, 0, True, earlier, aggregation=state.aggregation)


class LPGuide(Once):
    """Where coupling takes time or is banned, single units mislead, and short trains in blocks guide better."""

    name, is_long_later = "LP guide", True

    def applies(self, best: Ranked) -> bool:
        is_useful = self.state.aggregation is Aggregation.UNITS and not best.score.violation
        return not self.is_taken and (self.in_blocks or is_useful)

    def job(self, best: Ranked) -> Job:
        self.is_taken = True
        if self.starts_from_lengths:
            return PricedGuide(self.name, self.trips, cover_rounds=self.parameters.cover_rounds)
        job = self.relaxation(self.name, self.trips, any_up_to=2, earlier=self.state.earlier)
        if not self.in_blocks:
            job.most_seconds, job.has_few_splits = self.long_s, True
        return job


class FullGuide(Once):
    """With every formation on offer."""

    name, is_long = "full LP guide", True

    def applies(self, best: Ranked) -> bool:
        return not self.is_taken and self.in_blocks and LPGuide.name not in self.state.in_flight

    def job(self, best: Ranked) -> Job:
        self.is_taken = True
        job = self.relaxation(self.name, self.trips, math.inf, self.state.units_bound, earlier=self.state.earlier)
        is_due = self.may_save_a_unit(best) and self.trips <= self.parameters.large_day
        job.cover_rounds = self.parameters.cover_rounds * is_due
        return job
