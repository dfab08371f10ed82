"""Two days of a short line with an actual fleet, planned and re-planned by hand: no search, and no Prefect server.

U1 works 101 to 104, and U2 works 201 and 202. U3 stands spare at Birch.
"""

import datetime
import time
from dataclasses import replace
from unittest.mock import patch

import pandas as pd

from support.published import publish_plan
from support.runs import RESULT
from support.scenarios import write_scenario
from support.tiny_period import steps_of
from unitplan.flows.chaining import ingest_request
from unitplan.flows.replan.basis import Basis
from unitplan.flows.replan.request import ReplanRequest
from unitplan.flows.replan.situating import situated
from unitplan.tasks.check.replanned import judge_replan
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.arcs import build_arcs
from unitplan.tasks.publish.as_read import write_as_read
from unitplan.tasks.publish.record import Record, publish
from unitplan.tasks.publish.result import Run
from unitplan.tasks.publish.stopwatch import Stopwatch
from unitplan.tasks.publish.workspace import Workspace, new_run_id
from unitplan.tasks.replan.disruption import Disruption
from unitplan.tasks.scenario import load_scenario
from unitplan.tasks.validate.quick import offending_rows
from unitplan.tasks.validate.run import validate

TRIPS = """
    trip_id,train_number,origin,destination,departure,arrival,distance_km,demand
    a,101,A,B,07:00,08:00,50,100
    b,102,B,A,08:12,09:12,50,100
    c,103,A,B,10:00,11:00,50,100
    d,104,B,A,12:00,13:00,50,100
    e,201,A,B,07:30,08:30,50,100
    f,202,B,A,17:00,18:00,50,150
"""
FLEET = "unit_id,unit_type,location,ready,in_service\nU1,E,A,,yes\nU2,E,A,,yes\nU3,E,B,,yes\n"
PLAN = ("U1 E a b c d / a b c d", "U2 E e f / e f")
MONDAY, TUESDAY = datetime.date(2026, 3, 2), datetime.date(2026, 3, 3)


def branch(folder, **changes):
    tables = {
        "trips": TRIPS,
        "unit_types": "unit_type,cars,seats\nE,4,200\nF,2,120\n",
        "locations": "location,name,min_turnaround\nA,Alder,5\nB,Birch,5\n",
        "empty_runs": "origin,destination,minutes,distance_km\nB,A,45,50\n",
        "fleet": FLEET,
    }
    kept = {name: text for name, text in (tables | changes).items() if text}
    return write_scenario(folder, 'name = "branch"\ndate = 2026-03-02\n[period]\ndays = 2', **kept)


def steps(db, diagrams):
    ends = {trip: {"origin": a, "destination": b} for trip, a, b in db.sql(ENDS).fetchall()}
    return [Step(**step | ends.get(step["trip_id"] or step.get("booking_id"), {})) for step in steps_of(*diagrams)]


ENDS = "select trip_id, origin, destination from trips union all select booking_id, location, location from bookings"


def planned(folder, out, diagrams=PLAN, **facts):
    scenario = load_scenario(folder, quick=True)
    plan = pd.DataFrame([step.record() for step in steps(scenario.db, diagrams)], dtype=object)
    with patch("unitplan.tasks.publish.record.write_report"):
        return publish_plan(scenario, plan, out, **facts)


def situate(folder, out, date=None, start_from=None, **told):
    """The basis, the scenario, and the plan to change."""
    basis = Basis(ReplanRequest(str(folder), out, date, start_from and str(start_from), Disruption(**told)))
    scenario = validate(ingest_request(basis.as_a_run, basis.handover), quick=True)
    return basis, scenario, situated(scenario, basis, offending_rows)


def replanned(folder, out, diagrams, **told):
    """The run whose search answered with these diagrams."""
    basis, scenario, earlier = situate(folder, out, **told)
    answer = steps(scenario.db, diagrams)
    facts = basis.facts | {"trips": 6, "arcs": build_arcs(scenario.db)}
    verdict = judge_replan(scenario.db, [step.record() for step in answer], earlier.situation, scenario.replan)
    assert verdict.valid, verdict.faults
    result = replace(RESULT, steps=answer, cancelled=verdict.cancelled, units_bound=0, proved=(), iterations=[])
    with Workspace(out, new_run_id(scenario.name)) as workspace, patch("unitplan.tasks.publish.record.write_report"):
        record = Record(workspace, scenario, SearchSettings(), result, earlier, Stopwatch(time.time()), facts)
        record.take_figures(verdict)
        write_as_read(scenario.db, workspace)
        return Run.open(publish(record, verdict.warnings))
