"""Completes a planner's edit of a sheet that shows its times, so that changing a step's unit_id is enough."""

from collections import defaultdict
from contextlib import suppress
from itertools import pairwise
from typing import Any

from unitplan.tasks.common.database import Database
from unitplan.tasks.ingest.columns import plain
from unitplan.tasks.ingest.tables.cells import Unreadable
from unitplan.tasks.ingest.tables.grid import Grid, cell_at, is_blank, rows_named, shown
from unitplan.tasks.ingest.tables.table import Table
from unitplan.tasks.ingest.tables.times import TimeStyle, read_time

Record = dict[str, Any]
DAY_S = 86400
_EARLY = " the day before"  # as an export writes a time before midnight


def settle_steps(table: Table, grid: Grid, db: Database | None) -> None:
    """Change the records in place. A table with no column `departure` is a bare PLAN, and is taken as it is."""
    if (times := _departures(grid)) is None:
        return
    query = "select trip_id, departure_s from trips"
    timetable = dict(db.execute(query).fetchall()) if db else {}
    by_unit: dict[str, list[Record]] = defaultdict(list)
    for record in table.records:
        if record.get("unit_id") and "sequence_unreadable" not in record:
            by_unit[record["unit_id"]].append(record)
        if record.get("activity") == "trip" and record.get("trip_id") in timetable:  # its row may have been retyped
            times[record["row"]] = timetable[record["trip_id"]] + 60 * record.get("shift_minutes", 0)
        elif record.get("activity") == "empty" and record.get("departure_s") is not None:
            times[record["row"]] = record["departure_s"]
    fleet = _fleet(db)
    for unit, steps in by_unit.items():
        days: dict[int, list[Record]] = defaultdict(list)
        for step in steps:
            days[step.get("day") or 1].append(step)
        for of_day in days.values():
            _put_in_order(of_day, times)
        _give_type(table, unit, steps, fleet.get(unit))
        _give_heir(steps)


def _departures(grid: Grid) -> dict[int, int] | None:
    """By row. A cell that is no time is passed over, since this column is only there to be read."""
    for index, (_, header) in enumerate(grid.rows):
        if {"departure", "sequence"} <= set(names := [plain(shown(cell)) for cell in header]):
            cells = {row: cell_at(cells, names.index("departure")) for row, cells in grid.rows[index + 1 :]}
            style, times = TimeStyle.of(cells.values()), {}
            for row, cell in cells.items():
                with suppress(Unreadable):
                    if shown(cell).endswith(_EARLY):
                        times[row] = read_time(shown(cell).removesuffix(_EARLY), style) - DAY_S
                    elif not is_blank(cell):
                        times[row] = read_time(cell, style)
            return times
    return None


def _put_in_order(steps: list[Record], times: dict[int, int]) -> None:
    """Number a unit's day by its times, unless its own sequence does as well. A step with no time keeps its place."""
    is_numbered = len({step.get("sequence") for step in steps} - {None}) == len(steps)
    given = sorted(steps, key=lambda step: step["sequence"]) if is_numbered else steps
    keys, time = {}, -DAY_S
    for step in given:
        time = times.get(step["row"], time)
        keys[step["row"]] = (step.get("activity") == "service", time)
    timed = sorted(given, key=lambda step: keys[step["row"]])
    if not is_numbered or _breaks(timed, times) < _breaks(given, times):
        for sequence, step in enumerate(timed, 1):
            step["sequence"] = sequence


def _breaks(steps: list[Record], times: dict[int, int]) -> tuple[int, int]:
    """How often the order goes back in time, and how often a step starts where the one before does not end."""
    fixed = [step["row"] for step in steps if step.get("activity") in ("trip", "booking")]
    starts = [times[row] for row in fixed if row in times]
    moves = [step.get("activity") != "service" for step in steps]
    joins = [{before.get("destination"), after.get("origin")} - {None} for before, after in pairwise(steps)]
    backwards = sum(a > b for a, b in pairwise(starts)) + sum(a < b for a, b in pairwise(moves))
    return backwards, sum(len(ends) > 1 for ends in joins)


def _fleet(db: Database | None) -> dict[str, str]:
    has_fleet = db and ("fleet",) in db.execute("show tables").fetchall()
    return dict(db.execute("select unit_id, unit_type from fleet").fetchall()) if db and has_fleet else {}


def _give_type(table: Table, unit: str, steps: list[Record], known: str | None) -> None:
    """A step takes its unit's type: that of the fleet table, or of several the one that the unit is named after."""
    types = {step["unit_type"] for step in steps if "unit_type" in step}
    named = [name for name in types if unit.rpartition("-")[0] == name]
    if (kind := known or (named[0] if named else None)) is None:
        return
    if rows := [step["row"] for step in steps if step.get("unit_type", kind) != kind]:
        table.notes.append(f"{table.label}, {rows_named(rows)}: unit {unit} is of type {kind}, which was taken.")
    for step in steps:
        step["unit_type"] = kind


def _give_heir(steps: list[Record]) -> None:
    """Which unit it goes on as depends on where it ends, so its last move says."""
    moves = [step for step in steps if step.get("activity") != "service"] or steps
    last = max(moves, key=lambda step: (step.get("day") or 1, step["sequence"]))
    if len({step.get("next_unit_id") for step in steps} - {None}) > 1 and "next_unit_id" in last:
        for step in steps:
            step["next_unit_id"] = last["next_unit_id"]
