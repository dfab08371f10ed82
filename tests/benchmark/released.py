"""Today's search beside that of the released version: the same command, on the same machine, one after the other."""

import io
import subprocess
import tarfile
from functools import cache
from pathlib import Path
from statistics import geometric_mean

import duckdb
from runs import run

COMMIT = "387f603"
HEADING = ("work", f"{COMMIT}, s", "now, s", "sooner", "must be")
DAYS, DAY_S = ("njtransit-350", "septa-490", "metronorth-590", "lirr-956"), 30
SLOVAKIA, TER_BOUND, LONG_S = 371, 1840, 900  # a fleet, the best bound known, and the limit for each


@cache
def checkout(out):
    """A folder from which Python imports the released package."""
    archive = subprocess.run(["git", "archive", COMMIT], cwd=Path(__file__).parents[2], capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(out / "released" / "unitplan", filter="data")
    return out.resolve() / "released"


def both(out, name, limit, flags=()):
    """The released version's run, and today's. They are kept apart from the other parts', whose flags differ."""
    folders = out / "before", out / "now"
    for folder in folders:
        folder.mkdir(exist_ok=True)
    return run(folders[0], name, limit, flags=flags, source=checkout(out)), run(folders[1], name, limit, flags=flags)


def until(figures, condition):
    """The search's seconds until a row of its iterations met the condition; None if none did."""
    query = f"select min(elapsed_seconds) from read_parquet(?) where {condition}"
    return duckdb.execute(query, [f"{figures['run_dir']}/iterations.parquet"]).fetchall()[0][0]


def to_proved_fleet(figures):
    proof_s = until(figures, f"units_bound >= {figures['units']}")
    return proof_s and max(proof_s, figures["seconds_to_fleet"])


def row(work, before, now, must_be=""):
    cells = (f"{seconds:.1f}" if seconds else "not reached" for seconds in (before, now))
    return work, *cells, f"{before / now:.1f}×" if before and now else "", must_be


def rows(out, scenarios, cap):
    times = {name: [*map(to_proved_fleet, both(out, name, min(DAY_S, cap)))] for name in DAYS if name in scenarios}
    yield from (row(f"{name}: the fleet and its proof", *each) for name, each in times.items())
    if len(times) == len(DAYS) and all(map(all, times.values())):
        yield row("their geometric mean", *map(geometric_mean, zip(*times.values(), strict=True)), "2×")
    if "slovakia-1977" in scenarios:
        runs = both(out, "slovakia-1977", min(LONG_S, cap), ("--target-units", str(SLOVAKIA)))
        yield row(
            f"slovakia-1977: {SLOVAKIA} units", *(until(each, f"best_units <= {SLOVAKIA}") for each in runs), "2×"
        )
    if "ter-6922" in scenarios:
        runs = both(out, "ter-6922", min(LONG_S, cap), ("--target-units", str(int(1.01 * (TER_BOUND - 1)))))
        yield row("ter-6922: shown within 1%", *(until(r, "best_units <= 1.01 * units_bound") for r in runs), "3×")
        yield row("ter-6922: a bound within 3%", *(until(r, f"units_bound >= 0.97 * {TER_BOUND}") for r in runs), "10×")
