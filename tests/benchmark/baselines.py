"""What the least program takes, to set our own times against: a plain flow model, and a flow that does nothing."""

import csv
import os
import subprocess
import sys
import time
from collections import defaultdict
from statistics import median

import pulp

from support.shared import SHARED

HEADING = ("baseline", "seconds (median of 3)")
EMPTY_FLOW = """
from unitplan.flows.runtime.environment import prepare_prefect, server_warming
with server_warming():
    prepare_prefect()
from prefect import flow
flow(lambda: None, name="nothing")()
"""


def table(name):
    with (SHARED / "scenarios/schrijver" / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def plain_flow_model():
    """Schrijver's: an integer for each trip and type, and a stock of each type that goes round the clock."""
    trips, types, model = table("trips"), table("unit_types"), pulp.LpProblem("plain")
    events, nights = defaultdict(list), []
    for number, trip in enumerate(trips):
        units = [model.add_variable(f"x{number}_{rank}", 0, 5, pulp.LpInteger) for rank in range(len(types))]
        for column, least in (("seats", "demand"), ("first_class_seats", "first_class_demand")):
            model += pulp.lpDot(units, [int(each[column]) for each in types]) >= int(trip[least])
        model += pulp.lpDot(units, [int(each["cars"]) for each in types]) <= 15
        for rank, count in enumerate(units):
            events[trip["origin"], rank].append((trip["departure"], 1, count))
            events[trip["destination"], rank].append((trip["arrival"], -1, count))
    for number, ((_, rank), line) in enumerate(events.items()):
        stock = [model.add_variable(f"w{number}_{at}", 0) for at in range(len(line))]
        for at, (_, sign, count) in enumerate(sorted(line, key=lambda event: event[:2])):
            model += stock[at] == stock[at - 1] - sign * count
        nights.append((1000 + int(types[rank]["daily_cost"])) * stock[-1])
    model += pulp.lpSum(nights)
    model.solve(pulp.HiGHS(msg=False, threads=1, gapRel=0, gapAbs=0.99))
    assert divmod(round(pulp.value(model.objective)), 1000) == (17, 80)


def empty_flow():
    environment = {name: value for name, value in os.environ.items() if name != "PREFECT_API_URL"}
    subprocess.run([sys.executable, "-c", EMPTY_FLOW], env=environment, capture_output=True, check=True)


def seconds(work):
    began = time.monotonic()
    work()
    return time.monotonic() - began


def rows():
    works = {"schrijver by a plain flow model": plain_flow_model, "an empty flow, with a server of its own": empty_flow}
    yield from ((name, f"{median(seconds(work) for _ in range(3)):.1f}") for name, work in works.items())
