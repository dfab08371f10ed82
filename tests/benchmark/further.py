"""The scenarios with room, order, periods, services, a short fleet and a buffer."""

import csv
import re
import shutil
from pathlib import Path
from typing import NamedTuple

from runs import run

from support.shared import SHARED, full_score

RAILWAY = SHARED / "railway"
RANKED = ("cancelled", "crowding", "units", "empty_runs")


class Case(NamedTuple):
    scenario: str
    time_limit: int
    most_mb: int = 2_000
    change: str = ""  # a key of CHANGES

    @property
    def title(self):
        return f"{self.scenario} {self.change}".strip()


def _without_services(folder):
    (folder / "services.csv").unlink()


def _without_139(folder):
    (folder / "services.csv").write_text((folder / "services.csv").read_text().replace("|139", ""))


def _first_day(folder):
    _without_services(folder)
    (folder / "scenario.toml").write_text(re.sub(r"(?s)\[period\].*", "", (folder / "scenario.toml").read_text()))


def _four_weeks(folder):
    _without_services(folder)
    (folder / "scenario.toml").write_text((folder / "scenario.toml").read_text().replace("days = 7", "days = 28"))


def _plain(folder):
    (folder / "scenario.toml").write_text((folder / "scenario.toml").read_text().replace("unit_order = true", ""))
    with (folder / "locations.csv").open() as file:
        places = list(csv.DictReader(file))
    with (folder / "locations.csv").open("w", newline="") as file:
        kept = [name for name in places[0] if name not in ("day_stabling", "capacity_cars")]
        writer = csv.DictWriter(file, kept, extrasaction="ignore")
        writer.writeheader()
        writer.writerows(places)


CHANGES = {"without services": _without_services, "without location 139": _without_139, "first day": _first_day}
CHANGES |= {"plain": _plain, "four weeks": _four_weeks}
YARDS = ("caltrain-yards", "njtransit-yards", "septa-yards")
WEEKS = ("caltrain-week", "njtransit-week")
CASES = (
    *(Case(name, 180) for name in YARDS),
    *(Case(name, 300, 4_000, change) for name in WEEKS for change in ("without services", "")),
    Case("njtransit-week", 300, 4_000, "without location 139"),
    Case("septa-short", 120),
    Case("septa-buffer", 120),
)


def planned(case, out, cap, flags=()):
    name, folder = case.title.replace(" ", "-"), RAILWAY / case.scenario
    if case.change:
        copy = out / "scenarios" / name
        copy.mkdir(parents=True, exist_ok=True)
        for file in folder.iterdir():
            shutil.copyfile(file, copy / file.name)
        CHANGES[case.change](folder := copy)
    return run(out, name, min(case.time_limit, cap), flags=flags, folder=folder), folder


def best_known(scenario):
    with (RAILWAY / "best_known.csv").open() as file:
        [row] = [row for row in csv.DictReader(file) if row["scenario"] == scenario]
    return {name: float(row[name]) for name in RANKED}


def score_text(figures, suffix=""):
    names = RANKED if figures["crowding"] else RANKED[2:]
    return " / ".join(f"{figures[name + suffix]:,.0f}" for name in names)


def rows(out, cap):
    for case in CASES:
        (got, folder), known = planned(case, out, cap), best_known(case.scenario)
        met = [got[name] for name in RANKED] <= list(known.values()) and got["peak_mb"] < case.most_mb
        reached = score_text(got)
        if "buffer" in case.scenario:
            theirs = full_score(folder, Path(got["run_dir"]) / "diagrams.parquet", "--delays")["knock_on_minutes"]
            reached += f"; knock-on {got['knock_on_minutes']:.1f} min (the referee: {theirs:.1f})"
            met &= got["knock_on_minutes"] <= 31 and abs(got["knock_on_minutes"] / theirs - 1) <= 0.1
        times = (f"{got['seconds_to_fleet']:.0f}", f"{got['search_seconds']:.0f}", f"{got['peak_mb']:,.0f}")
        scores = (score_text(known), reached, score_text(got, "_bound"))
        yield case.title, min(case.time_limit, cap), *scores, *times, "met" if met else "missed"


def against_one_day(out, cap):
    """Each week begins on a weekday, which is its busiest kind of day."""
    for name in WEEKS:
        week = planned(Case(name, 300, change="without services"), out, cap)[0]["seconds_to_fleet"]
        day = planned(Case(name, 30, change="first day"), out, cap)[0]["seconds_to_fleet"]
        yield name, f"{week:.1f}", f"{day:.1f}", f"{week / day:.1f}"


def against_plain(out, cap):
    for name in YARDS:
        ruled = planned(Case(name, 180), out, cap)[0]["seconds_to_fleet"]
        plain = planned(Case(name, 10, change="plain"), out, cap)[0]["seconds_to_fleet"]
        yield name, f"{ruled:.1f}", f"{plain:.1f}", f"{ruled / plain:.1f}"
