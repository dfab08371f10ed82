"""Plans with the further columns, for the tiny day."""

from support.tiny_day import tiny_day
from unitplan.tasks.common.steps import Step

TIMED = "update rules set is_timed = true;"
TWO_DAYS = "update rules set days = 2; update trips set days = [1, 2];"
CYCLIC = "update rules set cyclic = true;"
ORDERED = "update rules set unit_order = true;"
# LATE leaves B at 12:00 in the place of BACK. C is a yard, 30 minutes from B each way.
YARD = """update trips set trip_id = 'LATE', departure_s = 43200, arrival_s = 46800 where trip_id = 'BACK';
    update locations set day_stabling = true where location = 'C';
    insert into empty_runs (origin, destination, duration_s, distance_km) values ('C', 'B', 1800, 30);"""
EXAM = "insert into services values ('exam', ['A'], ['E3'], null, null, 14400, null);"
FLEET = "insert into fleet values ('U1', 'E3', 'A', null, true), ('U2', 'E3', 'A', null, true);"


def steps_of(*lines):
    """A PLAN from lines such as "U1>U2 E3 OUT#2 B>C@08:10 / C>A BACK exam:A".

    First come the unit, with the one that it goes on as, and its type. Then a trip may have a position, an empty run a
    time, and a service has its place. `/` ends a day. OUT~3 is moved 3 minutes later, and [visit] is a booking.
    """
    steps = []
    for name, unit_type, *words in map(str.split, lines):
        unit, _, heir = name.partition(">")
        day = 1
        for sequence, word in enumerate(words, 1):
            if word == "/":
                day += 1
                continue
            if word.startswith("["):
                fields, further = ("booking", None, None, None), {"booking_id": word[1:-1]}
            elif ">" in word:
                route, _, time = word.partition("@")
                fields = ("empty", None, *route.split(">"))
                further = {"departure_s": int(time[:2]) * 3600 + int(time[3:]) * 60 if time else None}
            elif ":" in word:
                service, place = word.split(":")
                fields, further = ("service", None, place, place), {"service": service}
            else:
                moved, _, shift = word.partition("~")
                trip, _, position = moved.partition("#")
                fields, further = ("trip", trip, None, None), {"position": int(position) if position else None}
                further["shift_minutes"] = int(shift or 0)
            steps.append(Step(unit, unit_type, sequence, *fields, day=day, next_unit_id=heir or None, **further))
    return [step._asdict() for step in steps]


def tiny_period(change, *lines):
    """The database, in which empty runs have times, and the plan."""
    db = tiny_day(TIMED + change)
    return db, steps_of(*lines)


def booking(name, location, starts, ends, **further):
    """The SQL that adds one. Its times are hours from the first day's midnight."""
    row = {"booking_id": name, "location": location, "starts_s": starts * 3600, "ends_s": ends * 3600}
    row |= {"required": True, "km_left": 0, "days_left": 0} | further
    return f"insert into bookings ({', '.join(row)}) values ({', '.join(map(repr, row.values()))});"
