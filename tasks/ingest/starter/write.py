"""Write a new scenario, and say what it assumes."""

import datetime
import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.feeds.merging import station_warnings
from unitplan.tasks.ingest.from_timetable import doubts_of_dates
from unitplan.tasks.ingest.read_feed import read_timetable
from unitplan.tasks.ingest.routes import route_counts
from unitplan.tasks.ingest.starter import assumptions, files
from unitplan.tasks.ingest.timetable import Timetable, TimetableSettings

_FLEET = "fleet.example.csv: made-up units. It is not read until you name it fleet.csv, to plan your actual fleet."
_BOOKINGS = "bookings.example.csv: a made-up standby. Name it bookings.csv to book units, as for workshop visits."


@dataclass(frozen=True)
class Written:
    """What `init` did."""

    files: list[str]
    assumptions: list[str]
    warnings: list[str] = field(default_factory=list)
    trains: int | None = None  # None for the template
    routes: list[dict[str, Any]] = field(default_factory=list)  # each with its operator, names and trains


def write_starter(folder: Path, settings: TimetableSettings | None, date: datetime.date | None) -> Written:
    """Write every file or none. The feed's path is as the user gave it; without a feed, write the template."""
    _refuse_to_overwrite(folder)
    name = folder.resolve().name
    if settings is None:
        texts = files.template(name, date)
        _write_all(folder, texts)
        return Written(
            list(texts), ["Every trip, unit and place is made up, to show the tables' form.", _FLEET, _BOOKINGS]
        )
    timetable = read_timetable(replace(settings, guess_sides=True), Path(), date)
    assumed = assumptions.assume(timetable)
    texts = files.from_timetable(
        name, date, replace(settings, file=_seen_from(folder, settings.file)), timetable, assumed
    )
    _write_all(folder, texts)
    warnings = timetable.warnings + station_warnings(timetable, (run[:2] for run in assumed.empty_runs), [])
    if date:
        warnings[:0] = doubts_of_dates(Path(settings.file).name or settings.file, {date: timetable}, [date])
    notes = timetable.notes + _in_words(timetable, assumed)
    return Written(list(texts), notes, warnings, timetable.trains, route_counts(timetable.routes.values()))


def _refuse_to_overwrite(folder: Path) -> None:
    """A table in another format or letter case counts too, as the scenario would then have it twice."""
    try:
        present = sorted(file.name for file in folder.iterdir()) if folder.exists() else []
    except OSError as error:
        raise InputError(f"Cannot use {folder} as the scenario's folder: {error.strerror}.") from None
    ours = {"scenario.toml"} | {f"{table}.{kind}" for table in files.HEADERS for kind in ("csv", "xlsx", "parquet")}
    if taken := [name for name in present if name.lower().replace(" ", "_").replace("-", "_") in ours]:
        raise InputError(f"{folder} already has {', '.join(taken)}, and init never overwrites. Name a new folder.")


def _seen_from(folder: Path, file: str) -> str:
    """A relative path stays relative, so that the scenario and its feed can move together."""
    path = Path(file).expanduser()
    if not path.is_absolute():
        path = path.parent.resolve() / path.name  # a link to the newest feed stays a link
        if path.drive == folder.resolve().drive:
            path = Path(os.path.relpath(path, folder.resolve()))
    return path.as_posix()


def _write_all(folder: Path, texts: dict[str, str]) -> None:
    made = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in texts.items():
            with (folder / name).open("x", encoding="utf-8") as file:
                made.append(folder / name)
                file.write(text)
    except OSError as error:
        for path in made:
            path.unlink()
        raise InputError(f"Cannot write the scenario in {folder}: {error.strerror}.") from None


def _in_words(timetable: Timetable, assumed: assumptions.Assumptions) -> list[str]:
    names = dict(zip(timetable.locations["location"], timetable.locations["name"], strict=True))
    _, _, cars, seats, *_ = files.UNIT
    for_portions = " (as the timetable's joins and divides need)" if assumed.max_units > assumptions.MAX_UNITS else ""
    lines = [
        f"unit_types.csv: one made-up type of {cars} cars and {seats} seats, with no limit on their number.",
        "trip_rules.csv: no demand, so one unit is enough for any trip. Add a row for each busy route and time, or "
        "put passenger counts in counts.csv.",
        f"scenario.toml: {assumptions.TURNAROUND} minutes to turn round, {assumptions.COUPLING} to couple and "
        f"{assumptions.DECOUPLING} to decouple; at most {assumed.max_units} units in a train{for_portions}; "
        "units need not end the day where others began it.",
        f"locations.csv: units may couple, decouple, wait and stable at all {len(names):,} locations; no depot.",
    ]
    for column, lowered, reason in (
        ("coupling_time", assumed.coupling_time, "the timetable joins trains there that fast"),
        ("decoupling_time", assumed.decoupling_time, "the timetable divides trains there that fast"),
        ("min_turnaround", assumed.min_turnaround, "the operator's blocks turn there that fast"),
    ):
        lines += [
            f"locations.csv: {column} at {names[location]} is {minutes:g} min, as {reason}."
            for location, minutes in sorted(lowered.items())
        ]
    return [
        *lines,
        f"empty_runs.csv: {len(assumed.empty_runs):,} runs of up to {assumptions.LONGEST_EMPTY_RUN} minutes between "
        "near or busy locations, each as fast as the fastest train.",
        "trip_rules.csv and empty_runs.csv: the sides by which trains leave and come in, and where they reverse, are "
        "guessed from the feed's stops. Check them before you set unit_order = true; until then they have no effect.",
        _FLEET,
        _BOOKINGS,
    ]
