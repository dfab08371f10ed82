"""Today's version beside the released version: the same command, on the same machine, one after the other."""

import compileall
import io
import subprocess
import tarfile
from functools import cache
from pathlib import Path
from statistics import geometric_mean, median

import duckdb
import report
from runs import command_seconds, run
from targets import SCENARIOS

COMMIT = "387f603"
HEADING = ("work", f"{COMMIT}, s", "now, s", "sooner", "must be")
DAYS = {"njtransit-350": 8, "septa-490": 12, "metronorth-590": 20, "lirr-956": 24}  # with time limits
TER_S = 45
SMALL, LARGE, REPEATS = "caltrain-112", "lirr-956", 3
SLOVAKIA, TER_BOUND, LONG_S = 371, 1840, 900  # a fleet, the best bound known, and the limit for each


@cache
def checkout(out, commit=COMMIT):
    """A folder from which Python imports the released package."""
    archive = subprocess.run(["git", "archive", commit], cwd=Path(__file__).parents[2], capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(out / commit / "unitplan", filter="data")
    compileall.compile_dir(out / commit, quiet=1)  # as installing does
    for folder in ("before", "now"):
        (out / folder).mkdir(exist_ok=True)
    return out.resolve() / commit


def both(out, name, limit, **how):
    """The released version's run, and today's. They are kept apart from the other parts', whose flags differ."""
    return run(out / "before", name, limit, source=checkout(out), **how), run(out / "now", name, limit, **how)


def until(figures, condition):
    """The search's seconds until a row of its iterations met the condition; None if none did."""
    query = f"select min(elapsed_seconds) from read_parquet(?) where {condition}"
    return duckdb.execute(query, [f"{figures['run_dir']}/iterations.parquet"]).fetchall()[0][0]


def to_proved_fleet(figures):
    proof_s = until(figures, f"units_bound >= {figures['units']}")
    return proof_s and max(proof_s, figures["seconds_to_fleet"])


def row(work, before, now, must_be=""):
    cells = (f"{seconds:.{1 if seconds > 2 else 2}f}" if seconds else "not reached" for seconds in (before, now))
    return work, *cells, f"{before / now:.1f}×" if before and now else "", must_be


def outside_the_search(out, scenarios, cap):
    if SMALL in scenarios:
        pairs = [both(out, SMALL, 20, seed=seed, alone=True) for seed in range(REPEATS)]
        rest = (median(r["wall_seconds"] - r["search_seconds"] for r in runs) for runs in zip(*pairs, strict=True))
        yield row(f"{SMALL}: a whole run less its search, with no server running", *rest, "2×")
    if LARGE in scenarios:
        folders = [Path(each["run_dir"]) for each in both(out, LARGE, min(DAYS[LARGE], cap))]
        versions = list(zip(folders, (checkout(out), None), strict=True))
        pairs = [[command_seconds("check", SCENARIOS / LARGE, f, source=s) for f, s in versions] for _ in range(7)]
        yield row(f"{LARGE}: `check`", *map(median, zip(*pairs, strict=True)), "2×")
        usable = (report.measure(folder / "report.html")["seconds_to_usable"] for folder in folders)
        yield row(f"{LARGE}: the report is usable", *usable, "2×")


def rows(out, scenarios, cap):
    yield from searches(out, scenarios, cap)
    yield from outside_the_search(out, scenarios, cap)


def searches(out, scenarios, cap):
    times = {name: [*map(to_proved_fleet, both(out, name, min(DAYS[name], cap)))] for name in DAYS if name in scenarios}
    yield from (row(f"{name}: the fleet and its proof", *each) for name, each in times.items())
    if len(times) == len(DAYS) and all(map(all, times.values())):
        yield row("their geometric mean", *map(geometric_mean, zip(*times.values(), strict=True)), "2×")
    if "slovakia-1977" in scenarios:
        runs = both(out, "slovakia-1977", min(LONG_S, cap), flags=("--target-units", str(SLOVAKIA)))
        yield row(
            f"slovakia-1977: {SLOVAKIA} units", *(until(each, f"best_units <= {SLOVAKIA}") for each in runs), "2×"
        )
    if "ter-6922" in scenarios:
        # Today's plan may come before its bound, so it is stopped by time. The released one's comes after.
        flags = ("--target-units", str(int(1.01 * (TER_BOUND - 1))))
        before = run(out / "before", "ter-6922", min(LONG_S, cap), flags=flags, source=checkout(out))
        runs = before, run(out, "ter-6922", min(TER_S, cap))
        yield row("ter-6922: shown within 1%", *(until(r, "best_units <= 1.01 * units_bound") for r in runs), "3×")
        yield row("ter-6922: a bound within 3%", *(until(r, f"units_bound >= 0.97 * {TER_BOUND}") for r in runs), "10×")
