"""The exact model: trains of named units, their nights, and an expression for each criterion.

The rules add their rows to it, and leave here what the roster is read from: positions, services and successors.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.model.instance.link import END, START, Link, is_trip
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.mip.builder import Builder, Movement
from unitplan.tasks.model.mip.conditional import ALWAYS
from unitplan.tasks.model.mip.linear import Label, Sum, Terms
from unitplan.tasks.model.mip.night_lines import DayEnd
from unitplan.tasks.model.mip.price_rows import add_price
from unitplan.tasks.model.mip.subproblem import whole_day
from unitplan.tasks.model.solution.criteria import MINOR_CHANGE
from unitplan.tasks.model.solution.plan import Plan
from unitplan.tasks.model.solution.price import standing
from unitplan.tasks.model.solution.roster import Crews
from unitplan.tasks.model.solution.stock import Spot
from unitplan.tasks.model.unit_model.arcs import Arc
from unitplan.tasks.model.unit_model.nights import Days, UnitNights
from unitplan.tasks.model.unit_model.scope import Scope
from unitplan.tasks.model.unit_model.trains import Trains


class UnitProgram(Trains):
    """A rule that adds its rows while `soft` is set may be broken, and the amount counts as violation."""

    def __init__(self, network: Network, scope: Scope, earlier: Plan) -> None:
        super().__init__(network, scope)
        self.soft, self.problem = False, whole_day(network)
        self._one = self.variable(("one",), 1, integer=False)
        self.equate(("one",), Sum([(self._one, 1)]), ALWAYS)
        arcs: list[list[Arc]] = [[] for _ in scope.units]
        self.arcs_on: dict[Link, list[Arc]] = defaultdict(list)
        for arc in self.arcs:
            self.arcs_on[arc.link.pair].append(arc)
            for rank in arc.units:
                arcs[rank].append(arc)
        self.units = [Days(self, rank, each) for rank, each in enumerate(arcs)]
        self.nights = UnitNights(self, self.units) if network.period else None
        self.day_ends = [
            DayEnd(end, arc.places[-end], (self.types[rank],), variable)
            for arc in self.arcs
            for end in (START, END)
            if not is_trip(arc.link[end])
            for rank, takes in arc.units.items()
            for variable, _ in self._as_terms(takes)
        ]
        self.builder = Builder(self, self)
        self.positions: dict[tuple[int, int], Sum] = {}  # by trip and unit; they rise from side a, as it leaves
        self.services: dict[tuple[int, int, int, int], Sum] = {}  # by unit, day, service and real place
        self.successors: dict[tuple[int, int], Sum] = {}  # by unit, and the unit that it goes on as
        self._add_criteria()
        self._add_changes(earlier)
        self._take_new_units_in_turn()

    def excess(self, label: Label, most: float = 1) -> Sum:
        """An amount by which a rule is broken."""
        self.count("violation", amount := self.ranged(label, 0, most * self.soft, integer=True))
        return amount

    @cached_property
    def horizon_s(self) -> tuple[float, float]:
        """Before and after all that can happen."""
        days = len(self.network.period.days) if self.network.period else 1
        times_s = [time_s for arc in self.arcs for time_s in arc.departures_s]
        first_s = min([self.network.span_s[START], *(time_s.least for time_s in times_s)])
        last_s = max([self.network.span_s[END], *(time_s.most for time_s in times_s)])
        return first_s - DAY_S, last_s + DAY_S * days

    @cached_property
    def day_ends_s(self) -> dict[tuple[int, int, int], Sum]:
        """When a unit leaves or comes in, by unit, end of the day, and day on which it can work."""
        keys = ((n, end, day) for n, each in enumerate(self.units) for end in (START, END) for day in self.days)
        return {key: time_s for key in keys if (time_s := self.units[key[0]].time_s(*key[1:]))}

    @property
    def days(self) -> range:
        return self.network.period.days if self.network.period else range(1, 2)

    def blocks_on(self, link: Link) -> Terms:
        """By way of a yard is no through working."""
        arcs = (arc for arc in self.arcs_on[link] if len(arc.places) == 1 or link not in self.network.through)
        return self._as_terms(Sum.of(arc.used for arc in arcs))

    def cancels(self, trip: int) -> Sum:
        return self.formed[trip].get((), Sum())

    def units_on(self, link: Link) -> dict[int, Sum]:
        raise NotImplementedError("here the rules follow each unit")

    def shifts_of(self, trip: int) -> list[tuple[int, Sum]]:
        raise NotImplementedError("here a shift is a variable")

    def add_price(self) -> None:
        """Of a re-plan, once the rules have counted the holds."""
        replan = self.network.replan
        assert replan
        ends: dict[Spot, Sum] = defaultdict(Sum)
        for arc in self.arcs:
            self.count("price", arc.used * replan.link_price(arc.link, arc.places))
        for days in self.units:
            for place, is_there in days.at[-1].items():
                ends[place, days.unit.unit_type].include(is_there)
            if days.is_actual and days.unit.id not in replan.own_units:
                ends[days.unit.spot].include(days.moves - 1)
        for spot, own, _ in standing(self.network):
            ends[spot].add(None, len(own - {unit.id for unit in self.scope.units}))
        add_price(self, self.network, ends)

    def add_reassigned(self, crews: Crews) -> None:
        for number, trip in enumerate(self.network.trips):
            if (crew := crews.get((self.network.day_type_of_trip(number) + 1, trip.id))) is not None:
                aboard = {self.scope.units[rank].id or rank: each for rank, each in self.aboard[number].items()}
                changed = [each for name, each in aboard.items() if name not in crew]
                changed += [ALWAYS - aboard.get(name, Sum()) - self.cancels(number) for name in sorted(crew)]
                differs = Sum(constant=max(each.constant for each in changed))
                if any(each.terms for each in changed):
                    differs = self.ranged(("reassigned",))
                    for each in changed:
                        self.require(("reassigned",), differs - each)
                self.count("reassigned", differs)

    def movements(self) -> Iterator[Movement]:
        raise NotImplementedError("here the times of movements are variables")

    def _as_terms(self, amount: Sum) -> Terms:
        return [*amount.terms, (self._one, amount.constant)] if amount.constant else amount.terms

    def _add_criteria(self) -> None:
        network = self.network
        for days in self.units:
            unit_type = network.types[days.unit.unit_type]
            self.count("units", days.works_a_trip)
            self.count("cost", Sum.of(days.has_trip) * unit_type.daily_cost + Sum.of(days.km) * unit_type.cost_per_km)
        self.count("cost", Sum.of(self.operations.values()) * network.coupling_cost)
        for arc in self.arcs:
            self.count("empty_runs", arc.used * (len(arc.places) - 1))
            is_through = len(arc.places) == 1 and arc.link in network.through
            if network.buffer_s and arc.link.is_connection and not is_through:
                slack_s = Sum.of(filter(None, (self.spare_s(arc, rank) for rank in range(len(arc.places)))))
                if slack_s.least < network.buffer_s:
                    lacking_s = self.ranged(("tight",), 0, network.buffer_s)
                    self.require(("tight",), lacking_s + slack_s - network.buffer_s, arc.used)
                    self.count("cost", lacking_s * network.tight_cost_s)
        for trip, crowding in enumerate(network.crowding):
            self.count("cancelled", self.cancels(trip) * (trip not in network.bookings))
            self.count("crowding", Sum.of(is_so * crowding.get(each, 0) for each, is_so in self.formed[trip].items()))

    def _add_changes(self, earlier: Plan) -> None:
        for link, block in earlier.items():
            arcs = self.arcs_on[link]
            is_kept, is_same = self.ranged(("kept",)), self.binary(("same",))
            self.require(("kept",), Sum.of(arc.used for arc in arcs) - is_kept)
            for unit_type in {*block, *(self.types[rank] for arc in arcs for rank in arc.units)}:
                units = Sum.of(takes for arc in arcs for n, takes in arc.units.items() if self.types[n] == unit_type)
                self.equate(("same",), units, Sum(constant=block.count(unit_type)), is_same)
            self.count("changes", (ALWAYS - is_kept) * link.is_connection + (ALWAYS - is_same) * MINOR_CHANGE)

    def _take_new_units_in_turn(self) -> None:
        """New units of a type are all alike, so none begins before the one ahead of it."""
        for first, second in pairwise(rank for rank, unit in enumerate(self.scope.units) if not unit.id):
            has_begun = Sum()
            for aboard in self.aboard if self.types[first] == self.types[second] else ():
                has_begun += aboard.get(first, Sum())
                self.require(("in_turn",), has_begun - aboard.get(second, Sum()))
