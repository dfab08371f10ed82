"""What one solve of the exact model may change: a few units over a span of time, or everything."""

import math
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from typing import Self

from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.solution.roster import Roster, Unit


@dataclass(eq=False, repr=False)
class Scope:
    """On a network whose days share no diagrams. Outside the opened trips, free units may only trade their work."""

    units: Roster  # all that work or may, each with what it does now
    free: Collection[int]  # ranks among those
    opened: Collection[int]  # the trips whose links may lead elsewhere
    with_runs: Collection[int]  # the trips before and after which there may be a further empty run
    is_whole: bool = False  # then no valid plan is out of its reach

    @classmethod
    def whole(cls, network: Network, most_units: float = math.inf) -> Self:
        """Every plan of at most so many units."""
        units = actual_units(network)
        if not (network.period and network.period.fleet):
            seats: Counter[int] = Counter()  # every unit has one on some trip
            for trip in network.trips:
                types = set(range(len(network.types))) - network.twins.real.keys()
                seats.update({n: max(each.count(n) for each in trip.formations) for n in sorted(types)})
            for unit_type, count in seats.items():
                most = min(count, network.types[unit_type].available, network.most_units, most_units)
                most = min(count, most + len(set(network.bookings.values())))  # those that stand by do not count
                units += [new_unit(unit_type) for _ in range(int(most))]
        trips = range(len(network.trips))
        return cls(units, range(len(units)), trips, trips, is_whole=True)


def actual_units(network: Network) -> Roster:
    fleet = network.period.fleet if network.period else ()
    return [Unit(each.id, (each.place, each.unit_type), each.ready_s, each.since) for each in fleet if each.may_work]


def new_unit(unit_type: int) -> Unit:
    """It has no name yet, and may start anywhere."""
    return Unit("", (0, unit_type), -math.inf)
