"""How time and memory grow with the trips of a day, and with the days of a period."""

import csv
import shutil
from collections import defaultdict

from further import Case, planned
from released import TER_S, until
from runs import run
from targets import SCENARIOS

HEADING = ("case", "trips", "units", "bound", "within 1%, s", "outside the search, s", "peak MB")
NATIONAL, DAY_S, PERIOD_S = "ter-6922", TER_S, 20


def _read(file):
    with file.open(encoding="utf-8") as lines:
        return list(csv.DictReader(lines))


def _write(file, rows):
    with file.open("w", newline="", encoding="utf-8") as lines:
        writer = csv.DictWriter(lines, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def region(source, folder, size):
    """The scenario's trips among the stations nearest to its busiest one, by hops, until there are so many."""
    trips, onward = _read(source / "trips.csv"), defaultdict(list)
    for trip in trips:
        onward[trip["origin"]].append(trip["destination"])
    places, kept = [max(onward, key=lambda place: len(onward[place]))], []
    for count, place in enumerate(places, 1):
        inside = set(places[:count])
        if len(kept := [trip for trip in trips if {trip["origin"], trip["destination"]} <= inside]) >= size:
            break
        places += [other for other in dict.fromkeys(onward[place]) if other not in places]
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source / "unit_types.csv", folder / "unit_types.csv")
    _write(folder / "trips.csv", kept)
    for table, columns in (("locations", ["location"]), ("empty_runs", ["origin", "destination"])):
        rows = [row for row in _read(source / f"{table}.csv") if all(row[name] in inside for name in columns)]
        _write(folder / f"{table}.csv", rows)
    return folder


def row(case, figures):
    within_s = until(figures, "best_units <= 1.01 * units_bound")
    outside_s = figures["wall_seconds"] - figures["search_seconds"] - figures["prefect_seconds"]
    counts = (f"{each:,}" for each in (sum(figures["trips_by_day"]), figures["units"], figures["units_bound"]))
    times = (f"{within_s:.1f}" if within_s else "not reached", f"{outside_s:.1f}")
    return case, *counts, *times, f"{figures['peak_mb']:,.0f}"


def rows(out, cap):
    tenth = region(SCENARIOS / NATIONAL, out / "scenarios" / "ter-region", 700)
    yield row(f"a region of {NATIONAL}", run(out, tenth.name, min(DAY_S, cap), folder=tenth))
    yield row(NATIONAL, run(out, NATIONAL, min(DAY_S, cap)))
    for change in ("first day", "without services", "four weeks"):
        case = Case("njtransit-week", PERIOD_S, change=change)
        yield row(case.title, planned(case, out, cap)[0])
