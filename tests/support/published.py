"""Runs published from a given plan, with no search and no Prefect."""

import time

import pandas as pd

from support.scenarios import write_scenario
from unitplan.tasks.check.judge import judge
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.common.steps import STEP_COLUMNS, Step
from unitplan.tasks.ingest.plan import read_steps
from unitplan.tasks.model.instance.arcs import build_arcs
from unitplan.tasks.publish.record import Record, publish
from unitplan.tasks.publish.stopwatch import Stopwatch
from unitplan.tasks.publish.workspace import Workspace, new_run_id
from unitplan.tasks.scenario import load_scenario
from unitplan.tasks.slim.engine.result import SearchResult


def plan_of(db, *diagrams):
    """A PLAN from lines such as "U1 E3 Depot>A T1 T2": a unit, its type, then trips and empty runs."""
    ends = {trip: rest for trip, *rest in db.execute("select trip_id, origin, destination from trips").fetchall()}
    steps = []
    for unit, unit_type, *moves in map(str.split, diagrams):
        for sequence, move in enumerate(moves, 1):
            step = ("trip", move, *ends[move]) if move in ends else ("empty", None, *move.split(">"))
            steps.append(Step(unit, unit_type, sequence, *step))
    return pd.DataFrame(steps, columns=Step._fields)


def publish_plan(scenario, plan, out, units_bound=None, iterations=(), **facts):
    """The folder of a run whose search found this plan: a DataFrame, or a plan's file."""
    if not isinstance(plan, pd.DataFrame):
        plan = pd.DataFrame(read_steps(plan, times=True), columns=list(STEP_COLUMNS), dtype=object)
        plan["day"] = [day or 1 for day in plan["day"]]
    verdict = judge(scenario.db, plan)
    assert verdict.valid, verdict.faults
    result = SearchResult(
        steps=[Step(**row) for row in plan.astype(object).where(plan.notna(), None).to_dict("records")],
        units=verdict.units,
        empty_runs=verdict.empty_runs,
        cost=verdict.cost,
        units_bound=units_bound or verdict.units,
        empty_runs_bound=0,
        proved=() if units_bound else ("units",),
        stop_reason="converged",
        iterations=list(iterations),
        seconds_to_plan=0.1,
        seconds_to_fleet=0.2,
        search_seconds=0.5,
        cancelled=verdict.cancelled,
        crowding=verdict.crowding,
    )
    facts |= {"arcs": build_arcs(scenario.db), "trips": len(scenario.db.table("trips"))}
    with Workspace(out, new_run_id(scenario.name)) as workspace:
        watch = Stopwatch(time.time(), search=0.5)
        return publish(Record(workspace, scenario, SearchSettings(), result, None, watch, facts), verdict.warnings)


def awkward_run(folder):
    """A scenario's folder and its run, with ids that a browser or a spreadsheet would take for something else.

    Two E3s come from the depot and work <script> together. One goes on to =1+1 and 007, the other to '007.
    A D2 works the branch alone.
    """
    scenario = write_scenario(
        folder / "scenario",
        toml='name = "<b>north</b>"\ndate = 2026-03-02',
        trips="""
            trip_id,route,origin,destination,departure,arrival,distance_km,demand,allowed_types
            <script>,</script><img src=x onerror=alert(1)>,A,B,00:10,01:10,60,220,E3
            =1+1,main,B,A,01:20,02:20,60,100,E3
            '007,main,B,A,09:00,10:00,60,140,E3
            007,main,A,B,23:30,24:30:30,60,50,E3
            -5,branch,B,C,08:00,09:00,30,10,D2
            @home,branch,C,B,09:30,10:30,30,10,D2
            """,
        unit_types="unit_type,cars,seats,available,daily_cost\nE3,3,200,5,100\nD2,2,120,,50\n",
        locations="location,name\nA,<i>Alpha</i>\nB,Béta & Sons\nC,=cmd()\nDepot,Depot\n",
        empty_runs="origin,destination,minutes,distance_km\nDepot,A,15,4\n",
    )
    loaded = load_scenario(scenario, quick=True)
    plan = plan_of(loaded.db, "U1 E3 Depot>A <script> =1+1 007", "<u>U2 E3 Depot>A <script> '007", "+U3 D2 -5 @home")
    return scenario, publish_plan(loaded, plan, folder / "results")
