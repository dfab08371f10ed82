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
    time, and a service has its place. `/` ends a day.
    """
    steps = []
    for name, unit_type, *words in map(str.split, lines):
        unit, _, heir = name.partition(">")
        day = 1
        for sequence, word in enumerate(words, 1):
            if word == "/":
                day += 1
                continue
            if ">" in word:
                route, _, time = word.partition("@")
                fields = ("empty", None, *route.split(">"))
                further = {"departure_s": int(time[:2]) * 3600 + int(time[3:]) * 60 if time else None}
            elif ":" in word:
                service, place = word.split(":")
                fields, further = ("service", None, place, place), {"service": service}
            else:
                trip, _, position = word.partition("#")
                fields, further = ("trip", trip, None, None), {"position": int(position) if position else None}
            steps.append(Step(unit, unit_type, sequence, *fields, day=day, next_unit_id=heir or None, **further))
    return [step._asdict() for step in steps]


def tiny_period(change, *lines):
    """The database, in which empty runs have times, and the plan."""
    db = tiny_day(TIMED + change)
    return db, steps_of(*lines)
