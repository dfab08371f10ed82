"""The trips of a re-plan: at their expected times, less what has left, and with each unit's last move as a trip."""

import math
from collections import defaultdict

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.situation import Situation
from unitplan.tasks.common.steps import DAY_S, Step
from unitplan.tasks.model.instance.layout import Way as Sides
from unitplan.tasks.model.instance.link import END, START, Link
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.sides import flips
from unitplan.tasks.model.instance.trip import Booking, Departed, Trip
from unitplan.tasks.replan.departures import Departure, Way, by_unit, departures, pasts, ways_of
from unitplan.tasks.roster.reference import work_id

UNDER_WAY = ""  # the id of the place from which the departures come


class Timetable:
    """It changes `source` in place. `by_day` lists the trips that remain."""

    def __init__(self, source: Network, situation: Situation, max_delay: int) -> None:
        assert source.period
        self.source, self.situation, self._max_delay = source, situation, max_delay
        self.type_of = {each.id: number for number, each in enumerate(source.types)}
        self.place_of = {each.id: number for number, each in enumerate(source.places)}
        self.past, self._units = pasts(situation), by_unit(situation.steps)
        self.planned_shifts: dict[tuple[int, str], int] = {}
        self.past_crowding = 0.0
        self.ids: dict[Departure, str] = {}  # of their trips
        self.aboard: dict[str, int] = {}  # the units of those, with their types: a failed one has a type of its own
        self.shed: dict[Departure, Way] = {}  # failed units are taken off these before the search, by this link
        self.by_day: list[list[int]] = [[] for _ in source.period.days]
        self._number = {(source.day_type_of_trip(n) + 1, trip.id): n for n, trip in enumerate(source.trips)}
        self._shifts = {(step.day, step.trip_id): step.shift_minutes for step in situation.steps}
        self._left: dict[str, list[Step]] = defaultdict(list)
        for step in (step for steps in self.past.values() for step in steps if work_id(step)):
            self._left[work_id(step) or ""].append(step)
        for name in (name for name in self._left if (1, name) not in self._number):
            raise InputError(f"{name} has left already, but the scenario no longer has it.")
        self._km = {name: source.trips[self._number[1, name]].km for name in self._left}
        for (day, _), number in self._number.items():
            self._add(day, number)
        every, tails = departures(self.past), defaultdict(list)
        for departure in sorted(every, key=lambda each: not each.departures_s):  # a trip's own entry is replaced last
            tails[departure.tail].append((departure, self._add_departure(departure, every)))
        self._carry_links_over(tails)

    def steps(self) -> list[Step]:
        """The current plan in these terms. A step's shift is its hold."""
        found = []
        for departure, name in self.ids.items():
            for position, step in enumerate((each for each in departure.steps if each.unit_id in self.aboard), 1):
                row = (step.unit_id, self.source.types[self.aboard[step.unit_id]].id, 0, "trip", name)
                place = position if self.source.trip_ways else None
                found.append(Step(*row, UNDER_WAY, departure.places[-1], position=place))
        for name, steps in (each for each in self._units.items() if each[0] not in self.situation.failed):
            for step in steps[len(self.past.get(name, ())) :]:
                planned = self.planned_shifts.get((step.day, step.trip_id or ""), 0)
                found.append(step._replace(shift_minutes=step.shift_minutes - planned))
        return found

    def since(self, unit: str, service: str, clock: tuple[float, int]) -> tuple[float, int]:
        """A unit's clock after its past. One that a booking has set back today has no day on it tonight."""
        for step in self.past[unit]:
            leg = self.place_of[step.origin], self.place_of[step.destination]
            run = self.source.reach.get(leg) if step.activity == "empty" else None
            clock = clock[0] + (run.km if run else self._km.get(work_id(step) or "", 0)), clock[1]
            clock = (0.0, -1) if step.activity == "booking" and step.service == service else clock
        return clock

    def _add(self, day: int, number: int) -> None:
        source, situation, trip = self.source, self.situation, self.source.trips[number]
        has_left, now_s = day == 1 and trip.id in self._left, situation.at_s
        given = self._shifts.get((day, trip.id), 0)
        planned = given if has_left or trip.may_move[0] <= given <= trip.may_move[1] else 0
        late_s = 60 * situation.late_minutes.get(trip.id, 0) * (day == 1)
        leaves_s, arrives_s = trip.moved(planned).times_s
        source.trips[number] = trip = trip._replace(
            places=(source.real(trip.places[START]), source.real(trip.places[END])),
            times_s=(leaves_s + late_s * (not has_left), arrives_s + late_s),
            may_move=(0, 0),
        )
        if has_left:
            formation = tuple(sorted(self.type_of[step.unit_type] for step in self._left[trip.id]))
            self.past_crowding += source.crowding[number].get(formation, 0)
            return
        overdue_s = -math.inf if now_s is None else now_s - DAY_S * (day - 1) - trip.times_s[START]
        is_lost = trip.booking and (overdue_s > 0 or trip.booking.unit_id in situation.failed or trip.id in self._left)
        if is_lost or (day, trip.id) in situation.cancelled:
            return
        self.planned_shifts[day, trip.id] = planned
        self.by_day[day - 1].append(number)
        most = self._max_delay * (day == 1 and now_s is not None and not trip.booking)
        if (least := math.ceil(max(overdue_s, 0) / 60)) > most:
            source.trips[number] = trip._replace(formations=((),))
        else:
            source.trips[number] = trip._replace(may_move=(least, most)).moved(least)

    def _add_departure(self, departure: Departure, every: list[Departure]) -> int:
        source, places = self.source, [self.place_of[place] for place in departure.places]
        tail = self._number[1, departure.tail] if departure.tail else None
        place, is_run = source.places[places[0]], bool(departure.departures_s)
        if is_run:
            leaves_s, here, there = departure.departures_s[-1] or 0, places[-2], places[-1]
            if (here, there) not in source.reach:
                raise InputError(f"An empty run to {departure.places[-1]} has left already, but the scenario lacks it.")
            name, times_s = f"run {len(self.ids)}", (leaves_s, leaves_s + source.running_s(here, there))
            is_alone = not any(each.tail == departure.tail and not each.departures_s for each in every)
            parting = Departed(
                (), (), tail is not None, tail is None or (place.may_split[END] and is_alone), 0, 0, True
            )
        else:
            assert tail is not None
            name, times_s = source.trips[tail].id, source.trips[tail].times_s
            gone = (self._units[step.unit_id] for step in self._left[name] if step.unit_id not in departure.units)
            ways = {way for steps in gone for way in ways_of(steps) if (way.day, way.tail) == (1, name)}
            parting = Departed((), (), True, place.may_split[END], place.split_s[END], len(ways))
        parting = self._with_its_units(departure, parting)
        formation = tuple(sorted(parting.types))
        trip = Trip(name, (self.place_of[UNDER_WAY], places[-1]), times_s, 0.0, (formation,), departed=parting)
        if tail is not None and not is_run and (booking := source.trips[tail].booking):
            trip = trip._replace(booking=Booking(booking.id, None, None, False, 0, 0))
        source.trips.append(trip)
        source.crowding.append({formation: 0.0})
        if source.trip_ways:
            way = Sides.of("a", "a", False) if tail is None else source.trip_ways[tail]
            source.trip_ways.append(way._replace(flips=way.flips != flips(source, places)))
        self.ids[departure] = name
        self.by_day[0].append(len(source.trips) - 1)
        return len(source.trips) - 1

    def _with_its_units(self, departure: Departure, parting: Departed) -> Departed:
        """A failed unit may be taken off anywhere. Where the others must stay together, it is taken off at once."""
        steps, failed = departure.steps, self.situation.failed
        healthy = [step for step in steps if step.unit_id not in failed]
        if not parting.may_split and len(steps) > len(healthy) > 1:
            self.shed[departure] = Way(1, departure.tail, departure.places, None, ())
            shunt_s = self.source.stations[self.place_of[departure.places[-1]]].shunt_s * bool(self.source.trip_ways)
            steps, parting = healthy, parting._replace(gone=parting.gone + 1, split_s=parting.split_s + shunt_s)
        elif len(steps) > len(healthy):
            parting = parting._replace(may_split=True)
        for step in steps:
            self.aboard[step.unit_id] = (
                self._failed(step.unit_type) if step.unit_id in failed else self.type_of[step.unit_type]
            )
        names = tuple(step.unit_id for step in steps)
        return parting._replace(units=names, types=tuple(self.aboard[name] for name in names))

    def _failed(self, unit_type: str) -> int:
        """A unit of its own type, which takes no room and works no trip. The fleet is one the fewer for it."""
        types, number, name = self.source.types, self.type_of[unit_type], f"{unit_type} (failed)"
        types[number] = types[number]._replace(available=types[number].available - 1)
        if name not in self.type_of:
            self.type_of[name] = len(types)
            types.append(types[number]._replace(id=name, cars=0, available=math.inf))
        return self.type_of[name]

    def _carry_links_over(self, tails: dict[str | None, list[tuple[Departure, int]]]) -> None:
        """To the departures, from the trips that they stand for. A trip whose link can no longer be made cannot run."""
        source, kept = self.source, {number for numbers in self.by_day for number in numbers}
        left = {self._number[1, name]: name for name in self._left}
        source.forbidden |= {
            Link(n, head) for tail, head in source.forbidden if tail in left for _, n in tails.get(left[tail], ())
        }
        for kind in ("through", "required"):
            links = set(getattr(source, kind))
            for tail, head in sorted(links):
                able = [
                    (each, n)
                    for each, n in tails.get(left.get(tail, ""), ())
                    if kind != "through" or not each.departures_s
                ]
                if tail in left and head in kept and able:
                    crew = {step.unit_id for step in self.situation.steps if work_id(step) == source.trips[head].id}
                    links.add(Link(max(able, key=lambda each: len(crew.intersection(each[0].units)))[1], head))
                elif {tail, head} & left.keys():
                    for number in kept & {tail, head}:
                        source.trips[number] = source.trips[number]._replace(formations=((),))
            setattr(source, kind, frozenset(links))
