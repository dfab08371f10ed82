"""What a roster falls short of: in a planner's terms, and as the changes of diagram that might mend it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from unitplan.tasks.model.link import END, START
from unitplan.tasks.roster.turns import Turn, Turns

MOST_NAMED = 6


class Night(NamedTuple):
    """One on which an overdue unit could have had its service, had it been at a depot."""

    service: int
    day: int
    spot: tuple[int, int]
    is_idle: bool
    trips: tuple[int, ...]  # its own, on that day and the next on which it works


class Stretch(NamedTuple):
    service: int
    last: Turn
    turns: list[Turn]  # since the service, the last among them


def overdue(turns: Turns) -> Iterator[Stretch]:
    """A night that is too short for its services counts as a stretch for each of them."""
    for turn in turns.faulty:
        for rank in turns.needs(turn):
            assert turn.before
            km, days = turn.before.priced.carried.clocks[rank]
            is_late = turn.duty and turn.before.priced.carried.serviced_s > turn.duty.times_s[START]
            if turn.duty and (is_late or turns.days_over(rank, (km + turn.duty.km, days + 1)) > 0):
                yield Stretch(rank, turn, [turn, *turn.since(rank)])


def stranded(turns: Turns) -> Iterator[Stretch]:
    """The units that the period leaves unable to work another day."""
    for turn in turns.all:
        for rank in (rank for rank, days_left in turn.priced.due if not days_left):
            yield Stretch(rank, turn, [turn, *turn.since(rank)])


def nights_of(stretches: Iterable[Stretch]) -> list[Night]:
    found: dict[Night, None] = {}
    for service, last, turns in stretches:
        in_time = [each for each in turns if each.day and not (each is last and last.priced.fault)]
        for turn in in_time or [last]:
            later = turn.after
            while later and later is not turn and not later.duty:
                later = later.after
            paths = (each.duty.path for each in (turn, later) if each and each.duty)
            trips = tuple(link.head for path in paths for link in path.links[:-1])
            found[Night(service, turn.day, turn.spot, turn.duty is None, trips)] = None
    return list(found)


def sentences(turns: Turns) -> list[str]:
    """One for each service and remedy."""
    units: dict[tuple[int, str], dict[str, int]] = defaultdict(dict)
    for stretch in sorted(overdue(turns), key=lambda each: each.last.day):
        units[stretch.service, _remedy(turns, stretch)].setdefault(stretch.last.priced.carried.unit, stretch.last.day)
    found = []
    for (rank, remedy), days in units.items():
        rest = f" and {len(days) - MOST_NAMED} more" * (len(days) > MOST_NAMED)
        names, service = ", ".join(sorted(days)[:MOST_NAMED]) + rest, turns.services[rank].id
        found.append(f"{names} would be overdue for {service} from day {min(days.values())}. {remedy}")
    return found or ["Some units cannot be ready for their next day."] * bool(turns.faulty)


def _remedy(turns: Turns, stretch: Stretch) -> str:
    service, places = turns.services[stretch.service], turns.network.places
    nights = [turn for turn in stretch.turns[1:] if turn.day]
    at_depot = [turn for turn in nights if turn.spot[0] in service.places]
    for turn in at_depot:
        booked = sum(stretch.service in t.services for t in turns.all if (t.day, t.spot[0]) == (turn.day, turn.spot[0]))
        if booked >= service.units_per_night:
            return f"A place more a night at {places[turn.spot[0]].name} may mend it."
    if at_depot or (stretch.last.before and stretch.last.before.services and not nights):
        name = places[(at_depot[0] if at_depot else stretch.last.before or stretch.last).spot[0]].name
        return f"The nights at {name} are too short for all that is due: shorter services may mend it."
    if not nights:
        duty = stretch.last.duty
        start = places[(duty.spots[START] if duty else stretch.last.spot)[0]].name
        return f"A diagram from {start} goes past the limit within the day: another unit there may mend it."
    beds = sorted({places[(turn.duty.spots[END] if turn.duty else turn.spot)[0]].name for turn in nights})
    return f"Adding {' or '.join(beds[:MOST_NAMED])} to its locations, or an empty run to one of them, may mend it."
