"""Published runs for tests, made from a plan written by hand: no search, and no Prefect."""

import logging
import time
from contextlib import contextmanager
from dataclasses import replace
from unittest.mock import patch

from support.scenarios import write_scenario
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.instance.arcs import build_arcs
from unitplan.tasks.publish.record import Record, publish
from unitplan.tasks.publish.stopwatch import Stopwatch
from unitplan.tasks.publish.workspace import Workspace, new_run_id
from unitplan.tasks.scenario import load_scenario
from unitplan.tasks.slim.engine.result import Iteration, SearchResult

TRIPS = """
    trip_id,route,origin,destination,departure,arrival,distance_km,demand
    t1,main,A,B,06:00,07:00,50,300
    t2,main,B,A,07:30,08:30,50,100
    t3,main,B,A,08:00,09:00,50,190
    t4,night,B,A,23:30,24:30,50,20
"""

# Two units leave together and divide at B. One then runs back empty for the last trip, which ends after midnight.
STEPS = [
    Step("E-1", "E", 1, "trip", "t1", "A", "B"),
    Step("E-1", "E", 2, "trip", "t2", "B", "A"),
    Step("E-1", "E", 3, "empty", None, "A", "B"),
    Step("E-1", "E", 4, "trip", "t4", "B", "A"),
    Step("E-2", "E", 1, "trip", "t1", "A", "B"),
    Step("E-2", "E", 2, "trip", "t3", "B", "A"),
]

# 300 km of a 4-car unit at 4 a km, and one decoupling at 20.
RESULT = SearchResult(
    steps=STEPS,
    units=2,
    empty_runs=1,
    cost=1220.0,
    units_bound=2,
    empty_runs_bound=0,
    proved=("units",),
    stop_reason="time_limit",
    iterations=[
        Iteration(1, "location", 4, "crashed", 0.5, 0.5, None, None, None, False, 3, 0, 1020.0, 2),
        Iteration(2, "path", 4, "optimal", 0.5, 1.0, 2, 1, 1220.0, True, 2, 1, 1220.0, 2),
    ],
    seconds_to_plan=0.1,
    seconds_to_fleet=1.0,
    search_seconds=1.0,
)


def shuttle(folder, trips=TRIPS):
    return write_scenario(
        folder,
        toml="date = 2026-03-02",
        trips=trips,
        unit_types="unit_type,cars,seats,available\nE,4,200,5\nF,2,10,\n",
        locations="location,name,stabling_cars\nA,Alder,8\nB,Birch,\n",
        empty_runs="origin,destination,minutes,distance_km\nA,B,45,50\n",
    )


def checked(folder, trips=TRIPS):
    """The shuttle, loaded, with its arcs."""
    scenario = load_scenario(shuttle(folder, trips), quick=True)
    build_arcs(scenario.db)
    return scenario


def publish_run(scenario, out, result=RESULT, what_if=None, method="guided", **changes):
    """Publish the result, without the slow report. `changes` are to the scenario, such as its date or name."""
    scenario = replace(scenario, **changes)
    with Workspace(out, new_run_id(scenario.name)) as workspace, patch("unitplan.tasks.publish.record.write_report"):
        facts = {"trips": 4, "arcs": 3, "what_if": what_if, "method": method}
        return publish(Record(workspace, scenario, SearchSettings(), result, None, Stopwatch(time.time()), facts), [])


@contextmanager
def warnings_logged():
    """The messages, wherever an earlier test's command line has sent the log."""
    said, logger, handler = [], logging.getLogger("unitplan"), logging.Handler(logging.WARNING)
    handler.emit = lambda record: said.append(record.getMessage())
    with patch.object(logger, "handlers", [handler]):
        yield said
