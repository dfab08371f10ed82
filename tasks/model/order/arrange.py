"""Chooses each train's order of types, and each block's place in it, so that no shunt lacks its time.

Units of one type can always stand so. A mixed block keeps its order from train to train, which ties those trains into
a group. Each end of a train in a group is a table of the orders that it allows, and the tables prune each other.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from unitplan.tasks.model.link import END, START, Link, is_trip
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.order.ends import Order, Row, flips, leaving, orders, precedences, without_shunts
from unitplan.tasks.model.plan import Links, Plan, links_by_end

TrainEnd = tuple[int, int]  # end, trip
Tie = int | Link  # a trip's row as it leaves, or a mixed link's as it arrives


class _Table(NamedTuple):
    ties: tuple[Tie, ...]
    rows: list[tuple[tuple[Row, ...], Order]]


class Trains:
    """A plan, with the index that lets a few of its trains be judged by themselves."""

    def __init__(self, network: Network, plan: Plan) -> None:
        self.network, self.plan = network, dict(plan)
        self.links: Links = links_by_end(plan)

    def replace(self, old: Iterable[Link], new: Plan) -> None:
        for link in old:
            del self.plan[link]
            for end, trip in _trips_of(link):
                self.links[end][trip].remove(link)
        for link, block in new.items():
            self.plan[link] = block
            for end, trip in _trips_of(link):
                self.links[end][trip].append(link)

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

    def conflicts(self, group: list[int]) -> list[TrainEnd]:
        """The ends that have no order, given those before them."""
        if sum(len(self.links[end][trip]) > 1 for trip in group for end in (START, END)) < 2:
            return []
        return self._solve(group)[1]

    def arranged(self) -> dict[TrainEnd, Order] | None:
        """An order for each end of each train, ranking its links as `links` lists them. None if there is a conflict."""
        found: dict[TrainEnd, Order] = {}
        for group in self.groups(sorted(self.links[START])):
            chosen, conflicts = self._solve(group)
            if conflicts:
                return None
            found |= chosen
        for end, by_trip in enumerate(self.links):
            for trip, links in by_trip.items():
                if links and (end, trip) not in found:
                    places = without_shunts([leaving(self.network, self.links, end, link) for link in links])
                    blocks = tuple(self.plan[link] for link in links)
                    found[end, trip] = Order(tuple(unit for block in blocks for unit in block), places, blocks)
        return found

    def _ties(self, link: Link) -> bool:
        return link.is_connection and self.plan[link][0] != self.plan[link][-1]

    def _table(self, end: int, trip: int) -> _Table:
        network, links = self.network, self.links[end][trip]
        ways = [leaving(network, self.links, end, link) for link in links] if len(links) > 1 else []
        allowed = orders(tuple(self.plan[link] for link in links), precedences(ways), without_shunts(ways) or (0,))
        tied = [rank for rank, link in enumerate(links) if self._ties(link)]
        turns = [network.trip_ways[trip].flips, *(flips(network, links[rank]) for rank in tied)]
        steps = [-1 if end == END and turn else 1 for turn in turns]
        rows = [
            (tuple(row[::step] for row, step in zip((o.row, *(o.rows[n] for n in tied)), steps, strict=True)), o)
            for o in allowed
        ]
        return _Table((trip, *(links[rank] for rank in tied)), rows)

    def _solve(self, group: list[int]) -> tuple[dict[TrainEnd, Order], list[TrainEnd]]:
        """Without backtracking, which is exact unless two mixed blocks part and meet again."""
        tables: dict[TrainEnd, _Table] = {}
        users: dict[Tie, list[TrainEnd]] = defaultdict(list)
        conflicts = []
        for key in ((end, trip) for trip in group for end in (START, END)):
            table = self._table(*key)
            for tie in table.ties:
                users[tie].append(key)
            if pruned := _pruned(tables | {key: table}, users, [key, *(k for t in table.ties for k in users[t])]):
                tables = pruned
            else:
                conflicts.append(key)
        for key in [] if conflicts else list(tables):
            ties, rows = tables[key]
            choices = (_pruned(tables | {key: _Table(ties, [row])}, users, [key]) for row in rows)
            if (pruned := next(filter(None, choices), None)) is None:
                return {}, [key]
            tables = pruned
        return {key: table.rows[0][1] for key, table in tables.items()}, conflicts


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


def _trips_of(link: Link) -> list[TrainEnd]:
    return [(end, trip) for end, trip in ((END, link.tail), (START, link.head)) if is_trip(trip)]
