"""Tiny published runs that use the further rules, for the tests of the report."""

import pandas as pd

from support.published import publish_plan
from support.scenarios import write_scenario
from support.tiny_period import steps_of
from unitplan.tasks.common.steps import STEP_COLUMNS
from unitplan.tasks.scenario import load_scenario

UNIT_TYPES = "unit_type,cars,seats\nE3,3,200\n"
MADE = {}


def once(make, tmp_path_factory):
    """The run that one of these functions makes, shared by the tests that only read it."""
    if make not in MADE:
        MADE[make] = make(tmp_path_factory.mktemp(make.__name__))
    return MADE[make]


def published(folder, lines, facts=None, **files):
    scenario = load_scenario(write_scenario(folder / "scenario", unit_types=UNIT_TYPES, **files), quick=True)
    plan = pd.DataFrame(steps_of(*lines), columns=list(STEP_COLUMNS), dtype=object)
    return publish_plan(scenario, plan, folder / "results", **(facts or {}))


def fleet_run(folder):
    """Three days of an actual fleet, with room, a yard, order and an exam.

    On Monday U1 is shunted out from behind U2 at Birch, and visits the yard. U2 comes home after midnight.
    On Tuesday U2 works alone, and Wednesday has no trains. U3 is stopped at Birch.
    """
    return published(
        folder,
        ["U1 E3 out#1 B>Y@08:30 Y>B noon#1 exam:A", "U2 E3 out#2 late#1 / tue#1"],
        toml="date = 2026-03-02\n[rules]\nunit_order = true\n[period]\ndays = 3",
        trips="""
            trip_id,train_number,origin,destination,departure,arrival,distance_km,demand,days
            out,1A01,A,B,07:00,08:00,50,300,Mon
            noon,,B,A,12:00,13:00,50,100,Mon
            late,,B,A,23:50,24:50,50,100,Mon
            tue,,A,B,01:00,02:00,50,100,Tue
            """,
        locations="location,name,capacity_cars,day_stabling\nA,Alder,6,\nB,Birch,12,\nY,<i>Sidings,,yes\n",
        empty_runs="origin,destination,minutes,distance_km\nB,Y,30,5\nY,B,30,5\n",
        fleet="unit_id,unit_type,location,in_service\nU1,E3,A,\nU2,E3,A,\nU3,E3,B,no\n",
        services="service,locations,every_km,every_days,units_per_night\nexam,A,1000,10,1\n",
        last_services="unit_id,service,km_since,days_since\nU1,exam,850,2\nU3,exam,0,7\n",
    )


def week_run(folder):
    """A week of an actual fleet that is a unit too few, with long names, and two yards of one name.

    U1 works the weekdays, and is idle at the weekend, with an exam on Saturday. U2 works only then. U3 is stopped.
    1A-01 is 50 seats short for an hour, and 1A-02 is 80 short for half of one. 9Z-99 is cancelled on Monday.
    """
    return published(
        folder,
        ["U1 E3 " + " / ".join(["out back"] * 5) + " / exam:A", "U2 E3 / / / / / Y1>A sat A>Y2 / Y2>A sat A>Y1"],
        toml='date = 2026-02-02\n[rules]\nwhen_short = "cancel"\n[period]\ndays = 7',
        trips="""
            trip_id,train_number,origin,destination,departure,arrival,distance_km,demand,days
            out,1A-01,A,B,07:00,08:00,50,250,Mon-Fri
            back,1A-02,B,A,17:00,17:30,50,280,Mon-Fri
            lost,9Z-99,B,A,07:30,08:30,50,10,Mon
            sat,2S-01,A,A,10:00,11:00,50,100,Sat|Sun
            """,
        locations="""
            location,name,capacity_cars
            A,San José Diridon Central Station,9
            B,Zürich Hauptbahnhof Löwenstrasse,6
            Y1,Yard,
            Y2,Yard,
            """,
        empty_runs="origin,destination,minutes,distance_km\nY1,A,10,5\nA,Y1,10,5\nY2,A,10,5\nA,Y2,10,5\n",
        fleet="unit_id,unit_type,location,in_service\nU1,E3,A,\nU2,E3,Y1,\nU3,E3,B,no\n",
        services="service,locations,every_km,every_days,units_per_night\nexam,A,5000,7,1\n",
    )


def cyclic_run(folder):
    """A day that repeats. U1 and U3 change places each night, and U3 comes in at 01:00. U2 ends where it starts."""
    return published(
        folder,
        ["U1>U3 E3 out", "U2>U2 E3 early home", "U3>U1 E3 late"],
        toml="[period]\ncyclic = true",
        trips="""
            trip_id,origin,destination,departure,arrival
            early,A,B,00:30,01:30
            out,A,B,07:00,08:00
            home,B,A,09:00,10:00
            late,B,A,24:00,25:00
            """,
    )


def short_run(folder, lines=("U1 E3 full back",)):
    """One unit leaves `full` 50 seats short for an hour, and cannot work `lost`, whose 30 seats go for two hours.

    A what-if took `extra` out of the timetable.
    """
    return published(
        folder,
        lines,
        {"what_if": {"cancel": ["extra"]}},
        toml='[rules]\nwhen_short = "cancel"\nbuffer = 6',
        trips="""
            trip_id,origin,destination,departure,arrival,demand
            full,A,B,07:00,08:00,250
            lost,A,B,07:30,09:30,30
            back,B,A,08:05,09:00,10
            """,
    )


def booked_run(folder):
    """Three days. U1 works them all, with `out` 2 minutes later and `back` 3 earlier, and stands by on Monday.

    U2 runs empty to the works, and has an exam there from Monday to Wednesday. Nobody takes the slot on offer.
    """
    return published(
        folder,
        ["U1 E3 out~2 [standby] back~-3 / out~2 back~-3 / out~2 back~-3", "U2 E3 A>W [visit]"],
        toml="date = 2026-03-02\n[rules]\nmax_earlier = 3\nmax_later = 3\n[period]\ndays = 3",
        trips="trip_id,origin,destination,departure,arrival\nout,A,B,07:00,08:00\nback,B,A,17:00,18:00",
        locations="location,name,capacity_cars\nA,Alder,\nB,Birch,3\nW,Works,\n",
        empty_runs="origin,destination,minutes\nA,W,20\nW,A,20\n",
        fleet="unit_id,unit_type,location\nU1,E3,A\nU2,E3,A\n",
        services="service,locations,every_days\nexam,W,30\n",
        bookings="""
            booking_id,location,starts,ends,unit_id,service,required
            visit,W,2026-03-02 09:00,2026-03-04 15:00,U2,exam,
            standby,B,2026-03-02 09:00,2026-03-02 12:00,,,
            slot,W,2026-03-03 08:00,2026-03-03 10:00,,exam,no
            """,
    )
