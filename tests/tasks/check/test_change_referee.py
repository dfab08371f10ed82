"""The check against the referees of bookings, shifts and re-plans: on the best known plans, and on edits of them.

UNITPLAN_EDITS=200 makes each sweep that long, and `-s` shows how many edits were valid.
"""

import csv
import importlib
import os
import random
import shutil
import sys
from collections import Counter

import pytest

from support import plan_edits as edits
from support.shared import SHARED, needs_shared
from unitplan.tasks.check.judge import judge
from unitplan.tasks.check.replanned import stage_situation
from unitplan.tasks.common.situation import Situation
from unitplan.tasks.common.steps import Step
from unitplan.tasks.ingest.plan import read_steps
from unitplan.tasks.ingest.replan_settings import ReplanSettings
from unitplan.tasks.scenario import load_scenario

pytestmark = [needs_shared, pytest.mark.slow]
HOW_MANY = int(os.environ.get("UNITPLAN_EDITS", 8))
CHANGE = SHARED / "change"
COMMON = (edits.move_a_time, edits.swap_tails, edits.drop_a_step, edits.add_a_run, edits.change_units)


@pytest.fixture
def replan(monkeypatch):
    """The referee of re-plans, which holds the others."""
    monkeypatch.syspath_prepend(SHARED / "referee")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    return importlib.import_module("replan")


def as_in_a_file(plan):
    """The referee would take the number 0 for a blank."""
    return {unit: [step | {"day": str(step["day"])} for step in steps] for unit, steps in plan.items()}


def sweep(db, steps, theirs, referee, kinds, how_many=HOW_MANY):
    """The plan's own verdict. Valid edits build on each other; the referee is asked first, to even the odds."""

    def agree(steps, what):
        (faults, score), verdict = referee(edits.by_unit(steps)), judge(db, steps)
        assert verdict.valid == (not faults), (what, faults[:3], verdict.faults[:3])
        if verdict.valid:
            assert {name: getattr(verdict, name) for name in score} == pytest.approx(score, abs=0.011), what
        return verdict

    best, draw, tried = agree(steps, "the best plan"), random.Random(1), Counter()
    while tried.total() < how_many:
        edit, wanted, found = draw.choice(kinds), draw.random() < 0.6, None
        for _ in range(12):
            edit(plan := edits.by_unit(steps), theirs, draw)
            if (edited := edits.rows_of(plan)) != edits.rows_of(edits.by_unit(steps)):
                found = edited
                if not wanted or not referee(edits.by_unit(edited))[0]:
                    break
        if found:
            tried[valid := agree(found, (edit.__name__, tried.total())).valid] += 1
            steps = found if valid else steps
    print(f"{tried.total()} edits, {tried[True]} valid")
    return best


@pytest.mark.parametrize("rules", ["", "max_wait = 1300\nbuffer = 12\n"], ids=["as it is", "with waits and a buffer"])
def test_a_week_with_bookings(replan, tmp_path, rules):
    folder = shutil.copytree(CHANGE / "sbb-week", tmp_path / "week", copy_function=shutil.copyfile)
    folder.chmod(0o755)
    (folder / "fixed_links.csv").unlink()  # which the referee does not read
    (folder / "scenario.toml").write_text((folder / "scenario.toml").read_text() + rules)
    best = sweep(
        load_scenario(folder, quick=True).db,
        read_steps(folder / "best_plan.csv"),
        replan.period.load(folder),
        lambda plan: replan.railway.judge(replan.period.load(folder), as_in_a_file(plan)),
        (*COMMON, edits.add_a_service, edits.change_a_day, *[edits.move_a_booking, edits.swap_bookings] * 3),
    )
    assert (best.valid, best.units, best.empty_runs) == (True, 13, 15)


def test_with_bookings_both_give_way_at_the_same_value_of_a_limit(replan):
    folder = CHANGE / "sbb-week"
    theirs, db = replan.period.load(folder), load_scenario(folder, quick=True).db
    steps = read_steps(folder / "best_plan.csv")
    for row, field, change, tight, loose in (
        (theirs.locations["LZ"], "capacity", "locations set capacity_cars = ? where location = 'LZ'", 0, 1024),
        (theirs.locations["LZ"], "stabling_cars", "locations set stabling_cars = ? where location = 'LZ'", 0, 1024),
        (theirs.locations["BW"], "wait", "locations set max_wait_s = ? where location = 'BW'", 0, 2**17),
        (theirs.services["exam"], "km", "services set every_km = ?", 0, 2**14),
        (theirs.services["exam"], "days", "services set every_days = ?", 0, 32),
    ):
        while loose - tight > 1:
            setattr(row, field, middle := (tight + loose) // 2)
            is_valid = not replan.railway.judge(theirs, edits.by_unit(steps))[0]
            tight, loose = (tight, middle) if is_valid else (middle, loose)
        setattr(row, field, loose)
        for value in (tight, loose):
            db.execute(f"update {change}", [value])
            assert judge(db, steps).valid == (value == loose), (field, value)


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("caltrain-112", (24, 18, 41)),
        ("metronorth-223", (62, 1, 2)),
        ("njtransit-350", (77, 8, 18)),
        ("septa-490", (77, 27, 66)),
    ],
)
def test_a_day_with_shifts(replan, tmp_path, name, figures):
    folder = shutil.copytree(SHARED / "scenarios" / name, tmp_path / name, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    toml = folder / "scenario.toml"
    before, _, after = (toml.read_text() if toml.exists() else "").partition("[rules]")
    toml.write_text(f"{before}\n[rules]\nmax_earlier = 3\nmax_later = 3\n{after}")
    best = sweep(
        load_scenario(folder, quick=True).db,
        read_steps(CHANGE / "shifts" / f"{name}.csv"),
        replan.period.load(folder),
        lambda plan: replan.railway.judge(replan.period.load(folder), plan),
        (edits.swap_tails, edits.shift_a_trip, edits.shift_a_trip),
        HOW_MANY * name.startswith("caltrain"),
    )
    assert (best.units, best.moved_trips, best.moved_minutes) == figures


@pytest.mark.parametrize("name", ["caltrain-failure", "njtransit-morning", "septa-storm", "lirr-storm"])
def test_a_replan(replan, name):
    with (CHANGE / "best_known.csv").open() as file:
        [case] = [row for row in csv.DictReader(file) if row["case"] == name]
    folder = SHARED / "scenarios" / case["scenario"]
    now = replan.situation(folder, folder / "best_plan.csv", CHANGE / name / "incidents.csv", case["at"])
    current = [
        Step(unit.id, unit.type, place, "trip", move.trip.id, move.origin, move.destination)
        if move.trip
        else Step(unit.id, unit.type, place, "empty", None, move.origin, move.destination, departure_s=int(move.dep))
        for unit in now.s.units.values()
        for place, move in enumerate(unit.moves, 1)
    ]
    left = {unit: len(moves) for unit, moves in now.past.items()}
    late = {trip: seconds // 60 for trip, seconds in now.late.items()}
    cancelled = frozenset((1, trip) for trip in now.cancelled)
    db = load_scenario(folder, quick=True).db
    stage_situation(db, Situation(current, int(now.at), left, late, cancelled, frozenset(now.failed)), ReplanSettings())
    best = sweep(
        db,
        read_steps(CHANGE / name / "best_plan.csv", times=True),
        now.s,
        lambda plan: replan.judge(folder, now, plan),
        (*COMMON, edits.shift_a_trip, edits.swap_tails),
        HOW_MANY * (name.startswith("caltrain") or "UNITPLAN_EDITS" in os.environ),
    )
    assert (best.cancelled, best.price) == (int(case["cancelled"]), pytest.approx(float(case["price"]), abs=0.051))
