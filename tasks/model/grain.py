"""How finely a program tells units apart. Single units make a far smaller model than blocks and their cuts."""

from collections import Counter
from enum import Enum

from unitplan.tasks.model.blocks import Block, cuts
from unitplan.tasks.model.link import END, START
from unitplan.tasks.model.network import Network, Place

# Cuts in a whole day's program. Past these, its relaxation takes minutes where one of single units takes seconds.
MOST_CUTS, MOST_CUTS_A_TRIP, MOST_FREE_CUTS = 50_000, 100, 20_000


class Grain(Enum):
    BLOCKS = "exact in every criterion"
    FREE_UNITS = "single units where coupling is allowed and takes no time; exact in shortfall and units"
    UNITS = "single units everywhere; it bounds shortfall and units, but its solutions need not be plans"


def day_grain(network: Network) -> Grain:
    """For programs of the whole day: blocks if their cuts are few enough, and otherwise single units."""
    count = count_cuts(network)
    single = single_places(network, Grain.FREE_UNITS)
    if all(single.issuperset(trip.places) for trip in network.trips):
        return Grain.FREE_UNITS if count > MOST_FREE_CUTS else Grain.BLOCKS
    return Grain.UNITS if too_many(count, len(network.trips)) else Grain.BLOCKS


def too_many(cut_count: int, trips: int) -> bool:
    """Whether these are too many for a program of the whole day."""
    return cut_count > max(MOST_CUTS, MOST_CUTS_A_TRIP * trips)


def count_cuts(network: Network) -> int:
    """The ways to form and to part every valid formation of every trip: most of the variables of a day in blocks."""
    ends: Counter[tuple[Block, ...]] = Counter()
    for trip in network.trips:
        ends[trip.formations] += sum(network.places[trip.places[end]].may_cut[end] for end in (START, END))
    return sum(count * len(cuts(formation)) for valid, count in ends.items() if count for formation in valid)


def single_places(network: Network, grain: Grain, replanning: bool = False) -> set[int]:
    """The places where a program lets units flow one by one."""
    if grain is Grain.UNITS:
        return set(range(len(network.places)))
    free = {number for number, place in enumerate(network.places) if _cuts_freely(place)}
    linked = {place for pair in network.reach if pair[0] != pair[1] for place in pair}
    if grain is Grain.FREE_UNITS:  # an empty run must carry the same kind of thing at both its ends
        return free if linked <= free else free - linked
    tells_blocks = network.coupling_cost or network.buffer_s or replanning  # from their units, by some criterion
    return set() if tells_blocks else free - linked


def _cuts_freely(place: Place) -> bool:
    return place.may_cut == (True, True) and place.cut_s == (0, 0)
