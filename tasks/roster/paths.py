"""Follows each unit through a day, from its sign-on to its sign-off."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from unitplan.tasks.model.link import END, START, Link
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.order.arrange import TrainEnd, Trains
from unitplan.tasks.model.order.ends import Order, flips
from unitplan.tasks.model.plan import Plan

Names = Mapping[tuple[Link, int], Sequence[str]]  # of an earlier plan's units, by link without its route, and type


@dataclass(eq=False)
class Path:
    name: str  # of the earlier unit that began so, if any
    unit: int  # its type
    links: list[Link]
    positions: dict[int, int] = field(default_factory=dict)  # by trip, from 1 at the front


def unit_paths(network: Network, plan: Plan, before: Names) -> list[Path]:
    """By type. Where the order of units leaves it a choice, a unit does as its namesake did."""
    trains = Trains(network, plan)
    orders = trains.arranged() if network.trip_ways else None
    paths = _in_any_order(plan, before) if orders is None else _in_order(trains, orders, before)
    return sorted(paths, key=lambda path: path.unit)


def _signed_on(paths: list[Path], link: Link, unit: int, before: Names) -> Path:
    names = [name for name in before.get((link.pair, unit), ()) if all(name != path.name for path in paths)]
    paths.append(Path(names[0] if names else "", unit, [link]))
    return paths[-1]


def _in_any_order(plan: Plan, before: Names) -> list[Path]:
    paths: list[Path] = []
    aboard: dict[int, list[Path]] = defaultdict(list)
    leaving: dict[int, list[tuple[Link, int]]] = defaultdict(list)
    for link, block in sorted(plan.items(), key=lambda item: (item[0].head, item[0])):
        for unit in block:
            if link.trip(START) is None:
                aboard[link.head].append(_signed_on(paths, link, unit, before))
            else:
                leaving[link.tail].append((link, unit))
    for tail in sorted(leaving):  # trips are numbered in order of departure, so every unit is aboard by now
        for as_before in (True, False):
            for link, unit in list(leaving[tail]):
                usual = before.get((link.pair, unit), ())
                if able := [p for p in aboard[tail] if p.unit == unit and (p.name in usual or not as_before)]:
                    aboard[tail].remove(able[0])
                    leaving[tail].remove((link, unit))
                    aboard[link.head].append(able[0])
                    able[0].links.append(link)
    return paths


def _in_order(trains: Trains, orders: Mapping[TrainEnd, Order], before: Names) -> list[Path]:
    paths: list[Path] = []
    coming: dict[Link, list[Path]] = {}  # each from side a, as it arrives
    for trip in sorted(trip for end, trip in orders if end == START):
        order, way, row = orders[START, trip], trains.network.trip_ways[trip], list[Path]()
        for rank in order.places:
            link = trains.links[START][trip][rank]
            row += coming.pop(link, []) or [_signed_on(paths, link, unit, before) for unit in order.rows[rank]]
        for position, path in enumerate(row[::-1] if way.sides[START] else row, 1):
            path.positions[trip] = position
        row = row[::-1] if way.flips else row
        for link in (trains.links[END][trip][rank] for rank in orders[END, trip].places):
            block, row = row[: len(trains.plan[link])], row[len(trains.plan[link]) :]
            coming[link] = block[::-1] if flips(trains.network, link) else block
            for path in block:
                path.links.append(link)
    return paths
