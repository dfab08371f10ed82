"""Chooses each train's order of types, and each block's place in it, so that no shunt lacks its time.

Units of one type can always stand so. A mixed block keeps its order from train to train, which ties those trains into
a group. Each end of a train in a group is a table of the orders that it allows, and the tables prune each other.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from unitplan.tasks.model.instance.itinerary import stops
from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.sides import flips
from unitplan.tasks.model.solution.plan import Links, Plan, links_by_end
from unitplan.tasks.model.solution.shunting import leaving, precedences
from unitplan.tasks.roster.orders import Order, Row, orders, without_shunts

TrainEnd = tuple[int, int]  # end, trip
Tie = int | Link  # a trip's row as it leaves, or a mixed link's as it arrives
Usual = Mapping[
    tuple[int, Link], list[tuple[int, int]]
]  # by a train's end and link: another plan's positions and types


class _Table(NamedTuple):
    ties: tuple[Tie, ...]
    rows: list[tuple[tuple[Row, ...], Order]]


class Trains:
    def __init__(self, network: Network, plan: Plan, usual: Usual | None = None) -> None:
        self.network, self.plan, self._usual = network, plan, usual or {}
        self.links: Links = links_by_end(plan)

    def is_mixed(self, trip: int) -> bool:
        return len({unit for link in self.links[START].get(trip, ()) for unit in self.plan[link]}) > 1

    def groups(self, trips: Iterable[int]) -> Iterator[list[int]]:
        """Those of these trips, each in order of departure."""
        seen: set[int] = set()
        for first in trips:
            if first in seen or not self.is_mixed(first):
                continue
            group = [first]
            seen.add(first)
            for trip in group:
                for end in (START, END):
                    onward = {link[end] for link in self.links[end][trip] if self._ties(link)} - seen
                    seen |= onward
                    group += onward
            yield sorted(group)

    def arranged(self) -> dict[TrainEnd, Order]:
        """An order for each end of each train, ranking its links as `links` lists them. Some may be in conflict."""
        found: dict[TrainEnd, Order] = {}
        for group in self.groups(sorted(self.links[START])):
            found |= self._solve(group)
        for end, by_trip in enumerate(self.links):
            for trip, links in by_trip.items():
                if links and (end, trip) not in found:
                    ways = [leaving(self.network, self.links, end, link) for link in links]
                    usual = self._as_usual(end, trip)
                    is_free = usual and all(usual.places.index(a) < usual.places.index(b) for a, b in precedences(ways))
                    places = usual.places if usual and is_free else without_shunts(ways)
                    blocks = tuple(self.plan[link] for link in links)
                    found[end, trip] = Order(tuple(unit for block in blocks for unit in block), places, blocks)
        return found

    def _as_usual(self, end: int, trip: int) -> Order | None:
        """The order that the other plan had, if it had these blocks."""
        way, links = self.network.trip_ways[trip], self.links[end][trip]
        sign = -1 if way.sides[START] != (end == END and way.flips) else 1
        blocks = [sorted((sign * at, each) for at, each in self._usual.get((end, link.pair), ())) for link in links]
        rows = tuple(tuple(unit_type for _, unit_type in block) for block in blocks)
        if any(tuple(sorted(row)) != self.plan[link] for row, link in zip(rows, links, strict=True)):
            return None
        places = tuple(sorted(range(len(links)), key=blocks.__getitem__))
        return Order(tuple(unit_type for rank in places for unit_type in rows[rank]), places, rows)

    def _ties(self, link: Link) -> bool:
        return link.is_connection and self.plan[link][0] != self.plan[link][-1]

    def _table(self, end: int, trip: int, shunts_freely: bool) -> _Table:
        network, links = self.network, self.links[end][trip]
        ways = [leaving(network, self.links, end, link) for link in links] if len(links) > 1 else []
        before = precedences([] if shunts_freely else ways)
        usual = self._as_usual(end, trip)
        best = usual.places if usual else without_shunts(ways) or (0,)
        allowed = sorted(orders(tuple(self.plan[link] for link in links), before, best), key=lambda each: each != usual)
        tied = [rank for rank, link in enumerate(links) if self._ties(link)]
        turns = [network.trip_ways[trip].flips, *(flips(network, stops(network, links[rank])) for rank in tied)]
        steps = [-1 if end == END and turn else 1 for turn in turns]
        rows = [
            (tuple(row[::step] for row, step in zip((o.row, *(o.rows[n] for n in tied)), steps, strict=True)), o)
            for o in allowed
        ]
        return _Table((trip, *(links[rank] for rank in tied)), rows)

    def _solve(self, group: list[int]) -> dict[TrainEnd, Order]:
        """Without backtracking. An end that has no order, given those before it, is let off its shunts or left out."""
        tables: dict[TrainEnd, _Table] = {}
        users: dict[Tie, list[TrainEnd]] = defaultdict(list)
        for key in ((end, trip) for trip in group for end in (START, END)):
            for shunts_freely in (False, True):
                table = self._table(*key, shunts_freely)
                for tie in () if shunts_freely else table.ties:
                    users[tie].append(key)
                changed = [key, *(other for tie in table.ties for other in users[tie])]
                if table.rows and (pruned := _pruned(tables | {key: table}, users, changed)):
                    tables = pruned
                    break
        for key in list(tables):
            ties, rows = tables[key]
            choices = (_pruned(tables | {key: _Table(ties, [row])}, users, [key]) for row in rows)
            tables = next(filter(None, choices), tables)
        return {key: table.rows[0][1] for key, table in tables.items()}


def _pruned(
    tables: dict[TrainEnd, _Table], users: dict[Tie, list[TrainEnd]], changed: list[TrainEnd]
) -> dict[TrainEnd, _Table] | None:
    """Drop the orders that no neighbour can match. None if that leaves an end without any."""
    while changed:
        if (key := changed.pop()) not in tables:
            continue
        for rank, tie in enumerate(tables[key].ties):
            offered = {values[rank] for values, _ in tables[key].rows}
            for user in (each for each in users[tie] if each != key and each in tables):
                ties, rows = tables[user]
                kept = [row for row in rows if row[0][ties.index(tie)] in offered]
                if not kept:
                    return None
                if len(kept) < len(rows):
                    tables[user] = _Table(ties, kept)
                    changed.append(user)
    return tables
