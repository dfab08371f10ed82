"""How finely a program tells units apart. Single units make a far smaller model than blocks and their splits."""

from collections import Counter
from enum import Enum

from unitplan.tasks.model.instance.blocks import Block, splits
from unitplan.tasks.model.instance.link import END, START
from unitplan.tasks.model.instance.network import Network, Place

# Splits in a whole day's program. Past these, its relaxation takes minutes where one of single units takes seconds.
MOST_SPLITS, MOST_SPLITS_A_TRIP, MOST_FREE_SPLITS = 50_000, 100, 20_000


class Aggregation(Enum):
    BLOCKS = "exact in every criterion"
    FREE_UNITS = "single units where coupling is allowed and takes no time; exact in violation and units"
    UNITS = "single units everywhere; it bounds violation and units, but its solutions need not be plans"


def day_aggregation(network: Network) -> Aggregation:
    """For programs of the whole day: blocks if their splits are few enough, and otherwise single units."""
    count = count_splits(network)
    single = single_places(network, Aggregation.FREE_UNITS)
    if all(single.issuperset(trip.places) for trip in network.trips):
        return Aggregation.FREE_UNITS if count > MOST_FREE_SPLITS else Aggregation.BLOCKS
    return Aggregation.UNITS if too_many(count, len(network.trips)) else Aggregation.BLOCKS


def too_many(split_count: int, trips: int) -> bool:
    """Whether these are too many for a program of the whole day."""
    return split_count > max(MOST_SPLITS, MOST_SPLITS_A_TRIP * trips)


def count_splits(network: Network) -> int:
    """The ways to form and to part every valid formation of every trip: most of the variables of a day in blocks."""
    ends: Counter[tuple[Block, ...]] = Counter()
    for trip in network.trips:
        ends[trip.formations] += sum(network.places[trip.places[end]].may_split[end] for end in (START, END))
    return sum(count * len(splits(formation)) for valid, count in ends.items() if count for formation in valid)


def single_places(network: Network, aggregation: Aggregation, replanning: bool = False) -> set[int]:
    """The places where a program lets units flow one by one."""
    if aggregation is Aggregation.UNITS:
        return set(range(len(network.places)))
    free = {number for number, place in enumerate(network.places) if _splits_freely(place)}
    linked = {place for pair in network.reach if pair[0] != pair[1] for place in pair}
    if aggregation is Aggregation.FREE_UNITS:  # an empty run must carry the same kind of thing at both its ends
        return free if linked <= free else free - linked
    tells_blocks = network.coupling_cost or network.buffer_s or replanning  # from their units, by some criterion
    return set() if tells_blocks else free - linked


def _splits_freely(place: Place) -> bool:
    return place.may_split == (True, True) and place.split_s == (0, 0)
