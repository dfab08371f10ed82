"""The benchmark behind docs/performance.md, printed as Markdown. Run it on a quiet machine: `make benchmark`."""

import argparse
import subprocess
import sys
from pathlib import Path
from statistics import median

import duckdb

sys.path.append(str(Path(__file__).resolve().parents[1]))

import ablation
import baselines
import changes
import completeness
import further
import growth
import hard_days
import ingest
import models
import optimum
import released
import replans
import report
import side_by_side
import tight
from runs import command_seconds, run
from targets import SCENARIOS, TARGETS, best_known, misses

from unitplan.flows.runtime.environment import prepare_prefect

RACED = ("metronorth-223", "njtransit-350", "septa-490", "metronorth-590")
RACE_S, WORKERS_S = 300, 40


def table(heading, rows):
    print(f"\n| {' | '.join(heading)} |\n|---|{'--:|' * (len(heading) - 1)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def guided(args, name):
    target = TARGETS[name]
    return [
        run(args.out, name, min(target.time_limit, args.cap), seed) for seed in range(min(target.seeds, args.seeds))
    ]


def middle(runs):
    """The run with the median score, carrying the median of each time."""
    ranked = sorted(runs, key=lambda each: (each["units"], each["empty_runs"], each["cost"]))
    times = ("seconds_to_fleet", "search_seconds", "seconds_to_plan")
    return ranked[len(ranked) // 2] | {key: median(each[key] for each in runs) for key in times}


def round_seconds(runs):
    """Of each finished neighbourhood round."""
    files = [f"{each['run_dir']}/iterations.parquet" for each in runs]
    query = "select seconds from read_parquet(?) where heuristic ~ '(wide|deep) .*' and solver_status <> 'stopped'"
    return [seconds for (seconds,) in duckdb.execute(query, [files]).fetchall()]


def plans(args):
    def row(name):
        runs = guided(args, name)
        got, known = middle(runs), best_known(name)
        stops = ", ".join(sorted({each["stop_reason"] for each in runs}))
        return (
            *(name, min(TARGETS[name].time_limit, args.cap), "{} / {} / {:,.1f}".format(*known) if known else "none"),
            f"{got['units']} / {got['empty_runs']} / {got['cost']:,.1f}",
            f"{got['units_bound']} / {got['empty_runs_bound']}",
            *(f"{got['seconds_to_fleet']:.1f}", f"{got['search_seconds']:.0f}", stops),
            f"missed: {', '.join(missed)}" if (missed := misses(name, got)) else "met",
        )

    heading = ("scenario", "limit, s", "best known", "reached", "bounds", "to fleet, s", "search, s", "stop", "target")
    table(heading, map(row, args.scenarios))
    days = [got for name in args.scenarios if (got := middle(guided(args, name)))["trips"] <= 2_000]
    over = sum(got["empty_runs"] - got["empty_runs_bound"] for got in days)
    print(f"\nEmpty runs over their bounds, on the {len(days)} days of up to 2,000 trips: {over}", flush=True)


def against_released(args):
    table(released.HEADING, released.rows(args.out, args.scenarios, args.cap))


def against_last_release(args):
    table(
        side_by_side.HEADING, side_by_side.rows(args.out, released.checkout(args.out, side_by_side.COMMIT), args.seeds)
    )


def hard_and_small(args):
    table(hard_days.HEADING, hard_days.rows(args.out, released.checkout(args.out, side_by_side.COMMIT), args.seeds))
    table(baselines.HEADING, baselines.rows())


def countries(args):
    table(hard_days.HEADING, hard_days.large_rows(args.out, released.checkout(args.out, side_by_side.COMMIT)))


def operators(args):
    table(ablation.HEADING, ablation.rows(args.out))
    table(models.HEADING, models.rows())


def planted(args):
    table(completeness.HEADING, completeness.rows(args.out))


def bookings_and_shifts(args):
    table(changes.HEADING, changes.rows(args.out, args.cap))


def tight_days(args):
    heading = ("day", "limit, s", "first valid plan, s", "units", "bound", "to fleet, s", "peak MB", "target")
    table(heading, tight.rows(args.out, args.seeds, args.cap))


def further_rules(args):
    heading = (
        "scenario",
        "limit, s",
        "best known",
        "reached",
        "bounds",
        "to fleet, s",
        "search, s",
        "peak MB",
        "target",
    )
    table(heading, further.rows(args.out, args.cap))
    table(("week", "to its fleet, s", "its busiest day, s", "ratio"), further.against_one_day(args.out, args.cap))
    table(("day", "to its fleet, s", "without room and order, s", "ratio"), further.against_plain(args.out, args.cap))


def sizes(args):
    table(growth.HEADING, growth.rows(args.out, args.cap))


def tiny_cases(args):
    table(optimum.HEADING, optimum.rows())


def resources(args):
    def row(name):
        runs = guided(args, name)
        rounds = round_seconds(runs)
        outside = median(each["wall_seconds"] - each["search_seconds"] - each["prefect_seconds"] for each in runs)
        late = max(each["search_seconds"] for each in runs) - min(TARGETS[name].time_limit, args.cap)
        return (
            *(name, f"{middle(runs)['seconds_to_plan']:.1f}", f"{median(rounds):.2f}" if rounds else "none"),
            *(f"{max(late, 0):.1f}", f"{outside:.1f}", f"{max(each['peak_mb'] for each in runs):,.0f}"),
        )

    heading = ("scenario", "first valid plan, s", "median round, s", "past the limit, s", "outside the search, s")
    table((*heading, "peak MB"), map(row, args.scenarios))


def race(args):
    limit_s = min(RACE_S, args.cap)

    def row(name):
        units, ours = best_known(name)[0], middle(guided(args, name))["seconds_to_fleet"]
        yield from (name, units, f"{ours:.1f}")
        for method in ("paper", "exact"):
            # A long list keeps `paper` from calling itself converged while it has time left.
            flags = ("--target-units", str(units), "--list-size", "1000")
            theirs = run(args.out, name, limit_s, method=method, flags=flags)
            if theirs["units"] <= units:
                yield from (f"{theirs['seconds_to_fleet']:.1f}", f"{theirs['seconds_to_fleet'] / ours:.1f}×")
            else:
                spent = min(theirs["search_seconds"], limit_s)
                yield from (f"more than {spent:.0f} (at {theirs['units']})", f"more than {spent / ours:.0f}×")

    heading = ("scenario", "fleet", "guided, s", "paper, s", "sooner", "exact, s", "sooner")
    table(heading, (list(row(name)) for name in args.scenarios if name in RACED))


def workers(args):
    def row(count):
        rounds = round_seconds([run(args.out, "septa-490", WORKERS_S, workers=count)])
        return count, len(rounds), f"{median(rounds):.2f}", f"{sum(rounds):.0f}"

    table(("workers", f"rounds in {WORKERS_S} s", "median round, s", "seconds in rounds"), map(row, (1, 2)))


def commands(args):
    run_dir = Path(guided(args, "lirr-956")[0]["run_dir"])

    timed = {
        "`--help`": ("--help",),
        "`check`, lirr-956": ("check", SCENARIOS / "lirr-956", run_dir),
        "`query`": ("query", "select count(*) from diagrams", "--out", args.out / "results"),
    }
    rows = ((name, f"{median(command_seconds(*words) for _ in range(5)):.2f}") for name, words in timed.items())
    table(("command", "seconds (median of 5)"), rows)
    print(f"\nlirr-956's report: {report.measure(run_dir / 'report.html')}\n", flush=True)


def feeds(args):
    subprocess.run([sys.executable, ingest.__file__], check=True)


def re_plans(args):
    table(replans.HEADING, replans.rows(args.out, args.cap))


def archive(args):
    subprocess.run([sys.executable, Path(__file__).with_name("archive.py")], check=True)


PARTS = {
    part.__name__: part
    for part in (
        *(against_last_release, hard_and_small, countries, operators, planted, bookings_and_shifts),
        *(plans, against_released, tight_days, further_rules, re_plans, sizes, tiny_cases),
        *(resources, race, workers, commands, feeds, archive),
    )
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--scenarios", nargs="+", choices=TARGETS, default=list(TARGETS))
    parser.add_argument("--cap", type=int, default=10**6, help="cut the time limits to this many seconds")
    parser.add_argument("--seeds", type=int, default=3, help="at most this many seeds for each row")
    parser.add_argument("--out", type=Path, default=Path("results/benchmark"), help="delete it to start afresh")
    args = parser.parse_args()
    if not SCENARIOS.is_dir():
        sys.exit("The benchmark needs the scenarios in ../shared/scenarios.")
    args.out.mkdir(parents=True, exist_ok=True)
    prepare_prefect()  # one server for all the runs
    for part in args.parts:
        PARTS[part](args)


if __name__ == "__main__":
    main()
