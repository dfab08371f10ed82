"""The opening jobs where there are bookings, whose twin types and unlike days make the whole model slow.

Formations hardly depend on bookings. So they come from the trips alone, on which like days share their diagrams.
"""

import math
import time
from dataclasses import dataclass, replace
from functools import lru_cache

from unitplan.tasks.model.block_model.kernel import MOST_REDUCED_COST
from unitplan.tasks.model.instance.day_types import laid_out, numbered, trips_by_day_type
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.twins import without_twins
from unitplan.tasks.model.mip.subproblem import whole_day
from unitplan.tasks.model.solution.plan import formations
from unitplan.tasks.slim.engine.guide import Guide
from unitplan.tasks.slim.engine.job import Context, Outcome
from unitplan.tasks.slim.jobs.construction import rounded
from unitplan.tasks.slim.jobs.relaxation import Relaxation
from unitplan.tasks.slim.jobs.subsolve import COARSE, SubSolve


@dataclass(eq=False, repr=False)
class GuideFromTrips(Relaxation):
    """Its guide knows nothing of the units that bookings take."""

    def run(self, context: Context) -> Outcome:
        plain, numbers = _trips_alone(context.network)
        job = Relaxation(self.heuristic, self.size, self.any_up_to, aggregation=self.aggregation)
        outcome = job.run(context._replace(network=plain))
        guide = outcome.guide and Guide(0, [{} if n is None else outcome.guide.advice[n] for n in numbers])
        return replace(outcome, guide=guide)


@dataclass(eq=False, repr=False)
class ConstructionWithBookings:
    """A Job that gives a plan's formations to twins and bookings, by the kernel of that relaxation. It widens until
    it has a plan.
    """

    heuristic: str
    size: int
    most_seconds: float = math.inf

    def run(self, context: Context) -> Outcome:
        network, (plain, numbers) = context.network, _trips_alone(context.network)
        relaxation = Relaxation(self.heuristic, self.size, any_up_to=2, may_violate=False)
        chosen = formations(rounded(Context(plain, context.deadline, lambda _: None), relaxation).plan or {})
        kept = {
            trip: [f for f in each.formations if n not in chosen or network.real_block(f) == chosen[n]]
            or each.formations
            for trip, (each, n) in enumerate(zip(network.trips, numbers, strict=True))
        }
        tries = (whole_day(network, kept), 1), (relaxation.problem(network), 10), (whole_day(network), math.inf)
        for problem, widening in tries if chosen else tries[1:]:
            job = SubSolve(self.heuristic, self.size, problem, None, gap=COARSE, nodes=1, may_violate=False)
            job.most_reduced_cost = widening * MOST_REDUCED_COST
            if (outcome := job.run(context)).plan or time.monotonic() > context.deadline:
                break
        return outcome


@lru_cache(maxsize=2)
def _trips_alone(network: Network) -> tuple[Network, list[int | None]]:
    """The network without its bookings, and each trip's number there."""
    assert network.period
    source, period = without_twins(network), network.period
    trips = [[n for n in each if n not in network.bookings] for each in trips_by_day_type(network)]
    labels = [
        (tuple(network.trips[n].id for n in each), bool(period.fleet) and not rank) for rank, each in enumerate(trips)
    ]
    alike = replace(period, day_types=numbered(labels[day_type] for day_type in period.day_types))
    firsts = [trips[period.day_type_of(alike.days_of(day_type)[0])] for day_type in alike.repeats]
    plain = laid_out(source, alike, firsts)
    number = {(plain.day_type_of_trip(n), trip.id): n for n, trip in enumerate(plain.trips)}
    days = map(network.first_day_of_trip, range(len(network.trips)))
    return plain, [number.get((alike.day_type_of(day), trip.id)) for day, trip in zip(days, network.trips, strict=True)]
