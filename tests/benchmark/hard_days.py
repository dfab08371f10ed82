"""The hardest days, and the wait for a small answer. The days of side_by_side.py are read from its runs."""

import json
import os
import subprocess
import sys
import time
from statistics import geometric_mean, median

from runs import command_seconds, environment_for
from side_by_side import searched, to_its_floor

from support.shared import SHARED

HEADING = ("work", "ee5f47b", "now")
TIGHT = ("scenarios/caltrain-tight", "scenarios/metra-overnight", "railway/septa-yards")
YARDS = ("railway/caltrain-yards", "railway/njtransit-yards", "railway/septa-yards")
LARGE = {"scenarios/slovakia-1977": (371, 10**6, 371), "scenarios/ter-6922": (1845, 10**6, 0)}  # stopped at these


def whole_run(out, source, *words):
    """With a server of its own: its figures, and the seconds of the command."""
    environment = environment_for(source)
    environment.pop("PREFECT_API_URL", None)
    command = [sys.executable, "-m", "unitplan", "run", *words, "--workers", "2", "--out", out / "results", "--json"]
    began = time.monotonic()
    done = subprocess.run(command, capture_output=True, env=environment, cwd=os.sep, check=True)
    return json.loads(done.stdout), time.monotonic() - began


def figures(out, source, seeds):
    def of(scenario, figure):
        return median(figure(to_its_floor(out, scenario, seed, source)) for seed in range(seeds))

    yield "dsb-1004: first valid plan, s", f"{of('railway/dsb-1004', lambda run: run['seconds_to_plan']):.0f}"
    yield "dsb-1004: units in 180 s", f"{of('railway/dsb-1004', lambda run: run['units']):g}"
    seconds = [of(scenario, lambda run: run["seconds_to_fleet"]) for scenario in TIGHT]
    yield "caltrain-tight, metra-overnight, septa-yards: to the fleet, s", f"{geometric_mean(seconds):.1f}"
    over = sum(of(scenario, lambda run: run["empty_runs"] - run["empty_runs_bound"]) for scenario in YARDS)
    yield "the three days with yards: empty runs over their bounds in 60 s", f"{over:g}"
    proofs = [searched(out / "proof", "scenarios/schrijver", seed, 60, source) for seed in range(seeds)]
    yield "schrijver: to its proof, s", f"{median(run['search_seconds'] for run in proofs):.1f}"
    small = [whole_run(out, source, SHARED / "scenarios/caltrain-112", "--target-units", "28") for _ in range(3)]
    yield "caltrain-112: a whole `run` less its search, s", f"{median(s - r['search_seconds'] for r, s in small):.1f}"
    lirr = SHARED / "scenarios/lirr-956"
    checks = [command_seconds("check", lirr, lirr / "best_plan.csv", source=source) for _ in range(5)]
    yield "lirr-956: `check`, s", f"{median(checks):.2f}"
    demo, seconds = whole_run(out, source, "demo")
    yield "the demo: first valid plan, and the whole command, s", f"{demo['seconds_to_plan']:.1f}, {seconds:.0f}"
    yield "the demo: why it stops", demo["stop_reason"]


def rows(out, released, seeds):
    out = out.resolve()
    sides = figures(out / "before", released, seeds), figures(out / "now", None, seeds)
    yield from ((work, before, now) for (work, before), (_, now) in zip(*sides, strict=True))


def large_rows(out, released):
    def cell(side, scenario, source):
        got = searched(out / side, scenario, 0, 600, source, LARGE[scenario])
        return "{units} at {seconds_to_fleet:.0f} s, bound {units_bound}, {search_seconds:.0f} s in all".format(**got)

    for scenario in LARGE:
        yield scenario.partition("/")[2], cell("before", scenario, released), cell("now", scenario, None)
