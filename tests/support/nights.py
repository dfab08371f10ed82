"""A line of two stations with an actual fleet, and its nights planned by hand: no search, and no Prefect server.

Each evening `down` leaves A and `up` leaves B, so two units change ends every day. `down` arrives after midnight.
"""

import datetime
from dataclasses import asdict
from unittest.mock import patch

import pandas as pd

from support.published import publish_plan
from support.scenarios import write_scenario
from unitplan.flows.chaining import handover_for, ingest_request
from unitplan.flows.request import RunRequest
from unitplan.tasks.common.steps import Step
from unitplan.tasks.ingest.period import PeriodOverride
from unitplan.tasks.publish.as_read import write_as_read
from unitplan.tasks.publish.record import publish
from unitplan.tasks.validate.run import validate

FLEET = "unit_id,unit_type,location,ready,in_service\nU1,E,A,,yes\nU2,E,B,,yes\nU3,E,A,,yes\n"
LAST_SERVICES = "unit_id,service,km_since,days_since\nU1,exam,100,1\nU2,exam,200,2\nU3,exam,300,3\n"


def march(day):
    return datetime.date(2026, 3, day)


def line(folder, **changes):
    tables = {
        "trips": """
            trip_id,origin,destination,departure,arrival,distance_km,demand
            down,A,B,23:30,24:30,50,100
            up,B,A,22:30,23:30,60,100
            """,
        "unit_types": "unit_type,cars,seats\nE,4,200\n",
        "locations": "location,min_turnaround\nA,10\nB,10\n",
        "fleet": FLEET,
        "services": "service,locations,every_km,every_days,minutes\nexam,B,5000,30,120\n",
        "last_services": LAST_SERVICES,
    }
    kept = {name: text for name, text in (tables | changes).items() if text}
    return write_scenario(folder, 'name = "line"\ndate = 2026-03-02', **kept)


def night(folder, out, day, days=None, **asked):
    """The handover, and the scenario as that day's run would plan it."""
    request = RunRequest(str(folder), out, march(day), period=PeriodOverride(days), **asked)
    handover = handover_for(request)
    return handover, validate(ingest_request(request, handover), quick=True)


def published_night(folder, out, day, days, method="guided", **asked):
    """U1 and U2 shuttle. The one that reaches B on the second day has its exam there."""
    handover, scenario = night(folder, out, day, days, **asked)
    places = dict(scenario.db.execute("select unit_id, location from fleet where unit_id != 'U3'").fetchall())
    steps = []
    for unit, place in places.items():
        for number in range(1, days + 1):
            trip, there = ("down", "B") if place == "A" else ("up", "A")
            steps.append(Step(unit, "E", 1, "trip", trip, place, place := there, day=number))
            if (number, place) == (2, "B"):
                steps.append(Step(unit, "E", 2, "service", None, "B", "B", day=2, service="exam"))

    def with_tables_as_read(record, warnings):
        write_as_read(scenario.db, record.workspace)
        return publish(record, warnings)

    what_if = asked.get("what_if")
    facts = {"after_run_id": handover and handover.run_id, "what_if": what_if and asdict(what_if), "method": method}
    with patch("support.published.publish", with_tables_as_read), patch("unitplan.tasks.publish.record.write_report"):
        return publish_plan(scenario, pd.DataFrame([step.record() for step in steps], dtype=object), out, **facts)
