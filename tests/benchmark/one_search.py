"""One search without Prefect, by whichever version of the package is on the path. Prints its figures as JSON."""

import argparse
import json
import os
import sys

import pandas as pd

from unitplan.tasks.common.errors import NoPlanError
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.model.arcs import build_arcs
from unitplan.tasks.model.loading import load_network
from unitplan.tasks.scenario import load_scenario
from unitplan.tasks.slim.hooks import SearchHooks
from unitplan.tasks.slim.search import search

FIGURES = ["cancelled", "crowding", "units", "empty_runs", "cost", "units_bound", "empty_runs_bound", "stop_reason"]
FIGURES += [
    "seconds_to_plan",
    "seconds_to_fleet",
    "search_seconds",
    "moved_trips",
    "moved_minutes",
    "moved_minutes_bound",
]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario")
    parser.add_argument("plan", help="the CSV file to write")
    parser.add_argument("settings", type=json.loads)
    parser.add_argument("--until", type=json.loads, help="[units, empty runs, units bound]: stop once all are reached")
    parser.add_argument("--without", help="an operator or a relaxation; or CONSTANT=VALUE, for one of Parameters")
    args, further = parser.parse_args(), []
    if args.without:
        from unitplan.tasks.slim.engine.parameters import Parameters

        name, is_set, value = args.without.partition("=")
        further.append(Parameters(**{name: json.loads(value)} if is_set else {"without": frozenset({name})}))
    db = load_scenario(args.scenario, quick=True).db
    build_arcs(db)
    hooks = SearchHooks()

    def note(row):
        print(row, file=sys.stderr, flush=True)
        if args.until and row.best_units is not None:
            units, empty_runs, bound = args.until
            if (row.best_units, row.best_empty_runs) <= (units, empty_runs) and row.units_bound >= bound:
                hooks.stop.set()

    hooks.on_iteration = note
    try:
        result = search(load_network(db), SearchSettings(**args.settings), hooks, *further)
    except NoPlanError as error:
        print(error, file=sys.stderr)
        return print("null")
    pd.DataFrame([step.record() for step in result.steps]).convert_dtypes().to_csv(args.plan, index=False)
    print(json.dumps({name: getattr(result, name, None) for name in FIGURES} | {"load": os.getloadavg()[0]}))


if __name__ == "__main__":
    main()
