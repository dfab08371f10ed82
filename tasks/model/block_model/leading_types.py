"""The few unit types with which every trip can run at its shortest. A plan with few units needs hardly any other."""

from collections import Counter
from collections.abc import Mapping, Sequence

from unitplan.tasks.model.instance.blocks import Block
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.rules import needed_links

UNSERVED = 2  # a trip that the types cannot work counts as much as one that they work with so many units more


def leading_types(network: Network) -> frozenset[int]:
    """Taken one by one: each time the type that saves most units, and of equal ones the shortest."""
    trips = Counter(trip.formations for trip in network.trips)

    def spare_units(types: frozenset[int]) -> int:
        return sum(
            count * min([UNSERVED, *(len(each) - len(valid[0]) for each in valid if types.issuperset(each))])
            for valid, count in trips.items()
        )

    chosen = frozenset[int]()
    while spare_units(chosen):
        others = (unit_type for unit_type in range(len(network.types)) if unit_type not in chosen)
        chosen |= {
            min((spare_units(chosen | {unit_type}), network.types[unit_type].cars, unit_type) for unit_type in others)[
                -1
            ]
        }
    return chosen


def of_leading_types(network: Network, offered: Mapping[int, Sequence[Block]]) -> dict[int, tuple[Block, ...]]:
    """Those of the formations on offer. Two trips that must share a unit keep all, unless they still can."""
    types = leading_types(network)
    kept = {trip: tuple(filter(types.issuperset, each)) or tuple(each) for trip, each in offered.items()}
    for link in needed_links(network):
        if not set.intersection(*({unit_type for each in kept[trip] for unit_type in each} for trip in link.trips)):
            kept |= {trip: tuple(offered[trip]) for trip in link.trips}
    return kept
