"""The day as the search sees it: the network's tables as numbered, picklable values."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from unitplan.tasks.model.blocks import Block
from unitplan.tasks.model.link import END, START, Link, night_at

if TYPE_CHECKING:
    from unitplan.tasks.common.database import Database


class UnitType(NamedTuple):
    id: str
    cars: int
    available: float
    daily_cost: float
    cost_per_km: float


class Place(NamedTuple):
    """A location. Coupling happens at a trip's START and decoupling at its END."""

    id: str
    name: str
    may_cut: tuple[bool, bool]
    cut_s: tuple[int, int]
    stabling_cars: float  # 0 where stabling is not allowed


class Trip(NamedTuple):
    id: str
    places: tuple[int, int]
    times_s: tuple[int, int]
    km: float
    formations: tuple[Block, ...]  # the valid ones, smallest first


class Reach(NamedTuple):
    """Rule 2's window from an arrival at one place to a departure from the same or another."""

    least_s: int
    most_s: float
    km: float


@dataclass(eq=False, repr=False)
class Network:
    types: list[UnitType]
    places: list[Place]
    trips: list[Trip]  # in order of departure
    reach: dict[tuple[int, int], Reach]
    night_places: tuple[list[list[int]], list[list[int]]]  # by end and place: where its trips can sign on, or off
    arcs: NDArray[np.int32]  # the arc table, a (tail, head) pair of trips a row
    own_arcs: dict[int, list[int]]  # heads by tail, of the arcs that no timeline can stand for
    through: frozenset[Link]
    coupling_cost: float
    overnight_balance: bool

    @cached_property
    def node_places(self) -> dict[int, tuple[int, int]]:
        """Where each node of a link starts and ends."""
        nights = {night_at(place): (place, place) for place in range(len(self.places))}
        return nights | {number: trip.places for number, trip in enumerate(self.trips)}

    def gap_s(self, tail: int, head: int) -> int:
        """From one trip's arrival to another's departure."""
        return self.trips[head].times_s[START] - self.trips[tail].times_s[END]

    def window(self, tail: int, head: int) -> Reach | None:
        """The time allowed between two trips; None if the second starts out of reach."""
        if (tail, head) in self.through:
            return Reach(0, math.inf, 0.0)
        return self.reach.get((self.trips[tail].places[END], self.trips[head].places[START]))

    def most_cutting_s(self, place: int) -> float:
        """The time that a stand there leaves for coupling or decoupling. A block that needs more cannot stand."""
        stand = self.reach[place, place]
        return max(stand.most_s - stand.least_s, 0)

    def cost_per_km(self, block: Block) -> float:
        return sum(self.types[unit].cost_per_km for unit in block)


def load_network(db: "Database") -> Network:
    """Read the tables that `build_arcs` made."""
    from unitplan.tasks.common.database import run_sql  # workers unpickle a Network, and need no DuckDB

    run_sql(db, "network/numbered")
    types = [
        UnitType(*row)
        for row in db.sql(
            "select unit_type, cars, coalesce(available::double, 'inf'), daily_cost, cost_per_km"
            " from numbered_types order by number"
        ).fetchall()
    ]
    places = [
        Place(place, name, (couples, decouples), (coupling_s, decoupling_s), stabling_cars)
        for place, name, couples, decouples, coupling_s, decoupling_s, stabling_cars in db.sql(
            "select location, name, coupling_allowed, decoupling_allowed, coupling_time_s, decoupling_time_s,"
            " if(stabling_allowed, coalesce(stabling_cars::double, 'inf'), 0) from numbered_locations order by number"
        ).fetchall()
    ]
    place_of = {place.id: number for number, place in enumerate(places)}
    trips = _trips(db, {unit.id: number for number, unit in enumerate(types)}, place_of)
    trip_of = {trip.id: number for number, trip in enumerate(trips)}
    reach = {
        (place_of[origin], place_of[destination]): Reach(*window)
        for origin, destination, *window in db.sql(
            "select origin, destination, least_s, coalesce(most_s::double, 'inf'), distance_km from reach order by all"
        ).fetchall()
    }
    night_places: tuple[list[list[int]], list[list[int]]] = ([[] for _ in places], [[] for _ in places])
    for ends_day, place, night_place in db.sql(
        "select distinct kind = 'sign_off', if(kind = 'sign_off', destination, origin), location"
        " from day_arcs join trips using (trip_id) order by all"
    ).fetchall():
        night_places[ends_day][place_of[place]].append(place_of[night_place])
    table = db.sql("from numbered_arcs").fetchnumpy()
    arcs = np.column_stack([table["tail"], table["head"]]).astype(np.int32)
    own_arcs = defaultdict(list)
    for tail, head in arcs[np.asarray(table["is_own"], dtype=bool)].tolist():
        own_arcs[tail].append(head)
    through = db.sql("select from_trip, to_trip from arcs where is_through").fetchall()
    rules = db.sql("select coupling_cost, overnight_balance from rules")
    through_pairs = frozenset(Link(trip_of[tail], trip_of[head]) for tail, head in through)
    by_name = dict(zip(rules.columns, rules.fetchall()[0], strict=True))
    return Network(types, places, trips, reach, night_places, arcs, dict(own_arcs), through_pairs, **by_name)


def _trips(db: "Database", type_of: dict[str, int], place_of: dict[str, int]) -> list[Trip]:
    formations: dict[str, list[Block]] = defaultdict(list)
    for trip, names in db.sql(
        "select trip_id, unit_types from valid_formations order by len(unit_types), cars, unit_types"
    ).fetchall():
        formations[trip].append(tuple(sorted(type_of[name] for name in names)))
    return [
        Trip(trip, (place_of[origin], place_of[destination]), (departure_s, arrival_s), km, tuple(formations[trip]))
        for trip, origin, destination, departure_s, arrival_s, km in db.sql(
            "select trip_id, origin, destination, departure_s, arrival_s, distance_km"
            " from numbered_trips order by number"
        ).fetchall()
    ]
