"""Today's search beside that of the last release, on the days and weeks of up to 1,004 trips."""

import json
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean, median

from runs import environment_for

from support.shared import SHARED, full_score

COMMIT, SEEDS = "ee5f47b", 3
HEADING = ("scenario", COMMIT, "now", "units bound", "now", "to fleet, s", "now")
# The proved bounds on units and empty runs. A search that reaches them, and proves the first, is stopped.
FLOORS = {
    "scenarios/caltrain-112": (28, 0),
    "scenarios/metronorth-223": (64, 4),
    "scenarios/path-942": (37, 0),
    "scenarios/schrijver": (17, 0),
    "scenarios/schrijver-one-type": (22, 0),
    "scenarios/njtransit-350": (79, 17),
    "scenarios/septa-490": (81, 13),
    "scenarios/metronorth-590": (146, 35),
    "scenarios/caltrain-overnight": (25, 0),
    "scenarios/caltrain-tight": (28, 9),
    "scenarios/metra-overnight": (155, 60),
    "scenarios/lirr-956": (175, 59),
    "railway/caltrain-yards": (28, 3),
    "railway/njtransit-yards": (79, 35),
    "railway/septa-yards": (81, 18),
    "railway/caltrain-week": (25, 0),
    "railway/njtransit-week": (78, 100),
    "railway/septa-short": None,  # its fleet is given, and its crowding not proved
    "railway/septa-buffer": (81, 13),
    "railway/dsb-1004": (132, 0),
}


def searched(out, scenario, seed, seconds, source=None, until=None, workers=2, without=None):
    """A search's figures, once the referee has accepted its plan; None if it has none. One that `out` holds is kept."""
    out.mkdir(parents=True, exist_ok=True)
    kept = out / f"{Path(scenario).name}-{seed}.json"
    if not kept.exists():
        settings = json.dumps({"seed": seed, "time_limit": seconds, "workers": workers})
        plan = kept.with_suffix(".csv")
        command = [sys.executable, Path(__file__).with_name("one_search.py"), SHARED / scenario, plan, settings]
        command += ["--until", json.dumps(until)] if until else []
        command += ["--without", without] if without else []
        with kept.with_suffix(".log").open("w") as log:
            done = subprocess.run(command, stdout=subprocess.PIPE, stderr=log, env=environment_for(source), check=True)
        figures = json.loads(done.stdout)
        judged = full_score(SHARED / scenario, plan) if figures else {}
        assert judged == {key: figures[key] for key in judged}, f"{kept.stem}: the referee scores it {judged}"
        kept.write_text(json.dumps(figures))
    return json.loads(kept.read_text())


def to_its_floor(out, scenario, seed, source=None):
    """Where two seeds agree, theirs is the median of three, so the third stops once it has come as far."""
    until = (floor := FLOORS[scenario]) and (*floor, floor[0])
    if floor and seed == SEEDS - 1:
        others = (to_its_floor(out, scenario, each, source) for each in range(seed))
        scores = {(run["units"], run["empty_runs"], run["units_bound"]) for run in others}
        until = scores.pop() if len(scores) == 1 else until
    return searched(out, scenario, seed, 180 if "dsb" in scenario else 60, source, until)


def middle(runs):
    """The run with the median score, carrying the median bound and time."""
    ranked = sorted(runs, key=lambda each: (each["crowding"], each["units"], each["empty_runs"]))
    medians = {key: median(each[key] for each in runs) for key in ("units_bound", "seconds_to_fleet")}
    return ranked[len(ranked) // 2] | medians


def rows(out, released, seeds=SEEDS):
    sides, pairs = (("before", released), ("now", None)), []
    for scenario in FLOORS:
        runs = [[to_its_floor(out / side, scenario, seed, source) for side, source in sides] for seed in range(seeds)]
        pairs.append(pair := [middle(each) for each in zip(*runs, strict=True)])
        scores = (f"{each['units']} / {each['empty_runs']}" for each in pair)
        times = (f"{each['seconds_to_fleet']:.2f}" for each in pair)
        yield Path(scenario).name, *scores, *(f"{each['units_bound']:g}" for each in pair), *times
    versions = list(zip(*pairs, strict=True))
    sums = (f"{sum(each['empty_runs'] for each in runs)} empty runs" for runs in versions)
    means = (f"{geometric_mean(each['seconds_to_fleet'] for each in runs):.2f}" for runs in versions)
    yield "sum, and geometric mean", *sums, "", "", *means
