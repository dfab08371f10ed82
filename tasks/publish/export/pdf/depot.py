"""A sheet for a depot or station and a day: what comes in, what goes out, and what stands there that night."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.steps import DAY_S
from unitplan.tasks.ingest.names import Places
from unitplan.tasks.ingest.suggest import did_you_mean
from unitplan.tasks.publish.export.pdf.parts import Block, Part
from unitplan.tasks.publish.export.pdf.workings import Workings, onward, remarks, step_name
from unitplan.tasks.publish.export.tables import clock
from unitplan.tasks.publish.report.rows import Row
from unitplan.tasks.publish.wording import counted

EVERY = "all"
ORDER = "Units that are joined by + are in order from the front."


def depot_sheets(plan: Workings, names: Sequence[str], days: Sequence[int]) -> list[Part]:
    """For each location, named by its id or its name, a part for each day."""
    moves: dict[tuple[str, str, int], dict[int, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for steps in plan.steps.values():
        for step in (step for step in steps if step["activity"] != "booking"):
            for end in ("origin", "destination"):
                moves[end, step[end], step["day"]][step["movement"]].append(step)
    return [
        Part(
            plan.places[location] + (f", {plan.days.label(day)}" if plan.days.first or plan.days.length > 1 else ""),
            [
                _departures(plan, list(moves["origin", location, day].values())),
                _arrivals(plan, list(moves["destination", location, day].values())),
                *_bookings(plan, location, day),
                _night(plan, location, day),
            ],
        )
        for location in dict.fromkeys(location for name in names for location in _locations(plan, name))
        for day in days
    ]


def _locations(plan: Workings, name: str) -> list[str]:
    places = Places.of(plan.db)
    found = places.matches(name) or [location for location, told in plan.places.items() if told == name]
    if not found and name.casefold() == EVERY:
        used = {step[end] for steps in plan.steps.values() for step in steps for end in ("origin", "destination")}
        used |= {night["location"] for night in plan.nights.values()}
        return sorted(used or plan.places, key=plan.places.__getitem__)
    if not found:
        raise InputError(
            f"The run has no location {name!r}. Give an id, a name or {EVERY}. "
            + did_you_mean(name, dict.fromkeys([*places.names.values(), *places.names]))
        )
    if found[1:]:
        raise InputError(f"--location {name} {places.several(found)}")
    return found


def _departures(plan: Workings, trains: list[list[Row]]) -> Block:
    lines = []
    for steps in sorted(trains, key=lambda steps: steps[0]["departure_s"]):
        step = steps[0]
        train = step_name(step) if step["activity"] == "trip" else _by_unit(steps, lambda each: _forms(plan, each))
        off = _by_unit(steps, lambda each: _off(plan, each["before"]) if each["before"] else "overnight")
        shunted = [f"shunt {each['unit_id']} first" for each in steps if each["shunt_s"]]
        notes = "; ".join([*remarks(step), *shunted])
        lines.append((clock(step["departure_s"]), train, step["destination_name"], _units(step), off, notes))
    return _moves("Out", "departure", trains, ("Dep", "Train", "To", "Units", "Came in as", "Notes"), lines)


def _arrivals(plan: Workings, trains: list[list[Row]]) -> Block:
    lines = []
    for steps in sorted(trains, key=lambda steps: steps[0]["arrival_s"]):
        step = steps[0]
        train = step_name(step) if step["activity"] == "trip" else _by_unit(steps, lambda each: _off(plan, each, False))
        then = _by_unit(steps, lambda each: _forms(plan, each["after"], True) if each["after"] else "stays the night")
        lines.append(
            (clock(step["arrival_s"]), train, step["origin_name"], _units(step), then, "; ".join(remarks(step)))
        )
    return _moves("In", "arrival", trains, ("Arr", "Train", "From", "Units", "Goes out as", "Notes"), lines)


def _moves(
    heading: str, noun: str, trains: list[list[Row]], header: Sequence[str], lines: Sequence[Sequence[str]]
) -> Block:
    is_ordered = any(list(onward(steps[0], way))[-1]["is_ordered"] for steps in trains for way in ("before", "after"))
    return Block(f"{heading}: {counted(len(lines), noun)}", ORDER if is_ordered else "", header, lines)


def _bookings(plan: Workings, location: str, day: int) -> list[Block]:
    """Those that take up any of the day, or start in the night after it."""
    night = range(day * DAY_S, day * DAY_S + DAY_S // 4)
    lines = [
        (each["booking_id"], each["starts"], each["ends"], each["service"] or "", each["unit_id"] or "no unit")
        for each in plan.bookings
        if each["location"] == location and (day in each["days"] or each["starts_s"] in night)
    ]
    return [Block("Bookings", "", ("Booking", "From", "Until", "Service", "Unit"), lines)] if lines else []


def _night(plan: Workings, location: str, day: int) -> Block:
    """In the order in which the units leave."""
    nights = [night for unit in plan.units if (night := plan.nights.get((unit, day))) and night["location"] == location]
    lines = []
    for night in sorted(nights, key=lambda night: (night["departure_s"] is None, night["departure_s"])):
        unit = night["unit_id"]
        came = _off(plan, plan.steps[unit, day][-1]) if plan.steps[unit, day] else plan.at_rest(unit, day)
        came += "; stopped" * bool(plan.steps[unit, day] and not night["in_service"])
        when = leaves = diagram = ""
        if step := plan.next_step(unit, day):
            ahead = (step["day"] - day - 1) % plan.days.length + 1
            when = "next day" if ahead == 1 else plan.days.label(day + ahead)
            leaves = _forms(plan, step, True) + (f", as unit {step['unit_id']}" if step["unit_id"] != unit else "")
            diagram = plan.diagram_of[step["unit_id"], step["day"]]["diagram_id"]
        lines.append((unit, night["unit_type"], came, plan.services(unit, day), when, leaves, diagram))
    heading = f"That night: {counted(len(nights), 'unit')}, {counted(sum(night['cars'] for night in nights), 'car')}"
    return Block(heading, "", ("Unit", "Type", "Came in as", "Services", "Next works", "Goes out as", "Diagram"), lines)


def _units(step: Row) -> str:
    return (" + " if step["is_ordered"] else ", ").join(step["units"])


def _by_unit(steps: list[Row], words: Callable[[Row], str]) -> str:
    """The units are named only where they differ."""
    units: dict[str, list[str]] = defaultdict(list)
    for step in sorted(steps, key=lambda step: step["units"].index(step["unit_id"])):
        units[words(step)].append(step["unit_id"])
    return (
        next(iter(units)) if len(units) == 1 else "\n".join(f"{', '.join(ids)}: {text}" for text, ids in units.items())
    )


def _off(plan: Workings, step: Row, timed: bool = True) -> str:
    """Such as `empty at 23:40, off 412`."""
    *empties, first = onward(step, "before")
    verb = "until" if step["activity"] == "booking" else "at"
    words = step_name(step) + (f" {verb} {plan.moment(step['day'], step['arrival_s'])}" if timed else "")
    return f"{words}, off {step_name(first)}{_order(first)}" if empties and first["activity"] != "empty" else words


def _forms(plan: Workings, step: Row, timed: bool = False) -> str:
    """Such as `empty at 04:50, to form 101 at 05:20`."""
    *empties, last = onward(step, "after")
    words = step_name(step) + (f" at {clock(step['departure_s'])}" if timed else "")
    if empties and last["activity"] != "empty":
        verb = "to form" if last["activity"] == "trip" else "for"
        return f"{words}, {verb} {step_name(last)} at {clock(last['departure_s'])}{_order(last)}"
    return words


def _order(step: Row) -> str:
    """An empty run has no order of its own, so that of its train is given."""
    return f" ({_units(step)})" if step["is_ordered"] else ""
