"""Monday to Wednesday with every further rule in use, and a plan for them written by hand."""

from dataclasses import replace
from unittest.mock import patch

import pandas as pd

from support.published import publish_plan
from support.scenarios import write_scenario
from support.tiny_period import steps_of
from unitplan.tasks.scenario import load_scenario

# On Monday 1 comes in at Birch's buffer stops and leaves first, so it must be shunted. 2 waits in the yard for the late
# train, which is 50 seats short. Nothing works Tuesday's extra. On Wednesday 2 is idle, and 1 is 100 seats short.
PLAN = (
    "1 E out#1 back#1 exam:A / out#2 back#1 / out#1 back#1",
    "2 E out#2 B>Y@08:00 Y>B@22:00 late#1 / out#1 B>Y@08:00 Y>B@22:00 late#1 exam:A",
)


def three_days(folder):
    return write_scenario(
        folder,
        toml='name = "vale"\ndate = 2026-03-02\n[rules]\nunit_order = true\nwhen_short = "cancel"\n[period]\ndays = 3',
        trips="""
            trip_id,train_number,origin,destination,departure,arrival,distance_km,demand,days
            out,1A01,A,B,06:00,07:00,50,300,
            back,1A02,B,A,07:40,08:40,50,100,
            extra,1A04,B,A,12:00,13:00,50,80,Tue
            late,1A06,B,A,23:30,24:30,50,250,Mon|Tue
            """,
        unit_types="unit_type,cars,seats,daily_cost,cost_per_km\nE,4,200,100,1\n",
        locations="location,name,day_stabling,capacity_cars\nA,Alder,,\nB,Birch,,8\nY,Yard,yes,\n",
        empty_runs="origin,destination,minutes,distance_km\nB,Y,10,5\nY,B,10,5\n",
        fleet="unit_id,unit_type,location,in_service\n1,E,A,yes\n2,E,A,yes\n3,E,Y,no\n",
        services="service,locations,every_km,every_days,minutes\nexam,A,1000,7,240\n",
        last_services="unit_id,service,km_since,days_since\n1,exam,800,5\n",
    )


def loaded(folder, **terms):
    return load_scenario(three_days(folder), quick=True, **terms)


def publish_days(scenario, out, plan=PLAN, what_if=None, **changes):
    """Publish the plan, without the slow report. `changes` are to the scenario, such as its date."""
    with patch("unitplan.tasks.publish.record.write_report"):
        steps = pd.DataFrame(steps_of(*plan), dtype=object)
        return publish_plan(replace(scenario, **changes), steps, out, what_if=what_if)
