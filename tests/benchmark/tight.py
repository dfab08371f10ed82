"""Days with long, mixed trains: a real operator's, with few units to spare, and one that allows eight units a train."""

import math
import shutil
from pathlib import Path
from statistics import median
from typing import NamedTuple

from runs import run

from support.shared import SHARED

DSB = SHARED / "railway" / "dsb-1004"
MOST_MB = 2_000
FROM_SOURCE = ("--from", DSB / "source_plan.csv")
FIRST_VALID = ("--target-units", "9999")


class Day(NamedTuple):
    name: str
    time_limit: int
    first_within_s: int
    most_units: float = math.inf
    least_bound: int = 0
    flags: tuple = ()
    folder: Path = DSB
    without: str = ""  # a table, or a key of scenario.toml
    seeds: int = 3


DAYS = {
    "dsb-1004": Day("dsb", 300, 120, most_units=140, least_bound=132),
    "without legal_formations": Day("dsb-any", 180, 180, flags=FIRST_VALID, without="legal_formations"),
    "without overnight_balance": Day("dsb-open", 180, 180, flags=FIRST_VALID, without="overnight_balance"),
    "from source_plan.csv": Day("dsb-from", 120, 120, 146, flags=(*FROM_SOURCE, "--target-units", "146")),
    "model-size": Day("model-size", 120, 120, 73, 49, folder=SHARED / "cases" / "model-size", seeds=1),
}


def scenario(day, out):
    if not day.without:
        return day.folder
    folder = out / "scenarios" / day.name
    folder.mkdir(parents=True, exist_ok=True)
    for file in day.folder.glob("*.csv"):
        if file.stem != day.without:
            shutil.copyfile(file, folder / file.name)
    lines = (day.folder / "scenario.toml").read_text().splitlines(keepends=True)
    (folder / "scenario.toml").write_text("".join(line for line in lines if not line.startswith(day.without)))
    return folder


def rows(out, seeds, cap):
    for title, day in DAYS.items():
        limit, folder = min(day.time_limit, cap), scenario(day, out)
        runs = [
            run(out, day.name, limit, seed, flags=day.flags, folder=folder) for seed in range(min(day.seeds, seeds))
        ]
        keys = ("seconds_to_plan", "units", "units_bound", "seconds_to_fleet")
        first_s, units, bound, fleet_s = (median(each[key] for each in runs) for key in keys)
        peak_mb = max(each["peak_mb"] for each in runs)
        met = first_s <= day.first_within_s and units <= day.most_units and bound >= day.least_bound
        figures = (f"{first_s:.1f}", f"{units:g}", f"{bound:g}", f"{fleet_s:.0f}", f"{peak_mb:,.0f}")
        yield title, limit, *figures, "met" if met and peak_mb < MOST_MB else "missed"
