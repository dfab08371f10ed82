"""The check against the referee of all twelve rules: on the best known plans, on edits of them, and at their limits.

UNITPLAN_EDITS=200 makes the sweep that long for each scenario, and `-s` shows how many edits were valid.
"""

import importlib
import os
import random
import sys
from collections import Counter

import pytest

from support.plan_edits import EDITS, by_unit, rows_of
from support.shared import SHARED, needs_shared
from unitplan.tasks.check.judge import judge
from unitplan.tasks.ingest.plan import read_steps
from unitplan.tasks.scenario import load_scenario

pytestmark = [needs_shared, pytest.mark.slow]
NAMES = sorted(plan.parent.name for plan in (SHARED / "railway").glob("*/best_plan.csv"))
SWEPT = NAMES if "UNITPLAN_EDITS" in os.environ else [name for name in NAMES if name.startswith("caltrain")]
HOW_MANY = int(os.environ.get("UNITPLAN_EDITS", 14))
# The referee's table and field, our table, key and column, and a value that is too tight and one that is loose.
LIMITS = (
    ("locations", "capacity", "locations", "location", "capacity_cars", -1, 1024),
    ("locations", "stabling_cars", "locations", "location", "stabling_cars", -1, 1024),
    ("locations", "turn", "locations", "location", "min_turnaround_s", 2**17, 0),
    ("locations", "wait", "locations", "location", "max_wait_s", -1, 2**17),
    ("locations", "shunt", "locations", "location", "shunt_time_s", 2**17, 0),
    ("services", "km", "services", "service", "every_km", 0, 2**14),
    ("services", "days", "services", "service", "every_days", 0, 32),
    ("services", "time", "services", "service", "duration_s", 2**18, 0),
    ("services", "units", "services", "service", "units_per_night", 0, 128),
    ("fleet", "ready", "fleet", "unit_id", "ready_s", 2**20, 0),
)


class Case:
    """A scenario as each judge holds it, and its best plan."""

    def __init__(self, name, railway):
        folder, self.railway = SHARED / "railway" / name, railway
        self.theirs, self.db = railway.period.load(folder), load_scenario(folder, quick=True).db
        self.steps = read_steps(folder / "best_plan.csv")

    def refereed(self, steps):
        plan = by_unit(steps)
        for step in (step for each in plan.values() for step in each):
            step["day"] = str(step.get("day", 1))  # as in a file: it takes the number 0 for a blank
        return self.railway.judge(self.theirs, plan)

    def agree(self, steps, what):
        faults, score = self.refereed(steps)
        verdict = judge(self.db, steps)
        assert verdict.valid == (not faults), (what, faults[:3], verdict.faults[:3])
        assert (verdict.cost is None) == (score is None), (what, faults[:3], verdict.faults[:3])
        if verdict.valid:
            assert {name: getattr(verdict, name) for name in score} == pytest.approx(score, abs=0.011), what
        return verdict


@pytest.fixture
def case(request, monkeypatch):
    monkeypatch.syspath_prepend(SHARED / "referee")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    return Case(request.param, importlib.import_module("railway"))


@pytest.mark.parametrize("case", NAMES, indirect=True)
def test_a_best_plan_has_the_same_score_and_much_the_same_delay(case):
    verdict = case.agree(case.steps, "the best plan")
    assert verdict.valid
    assert verdict.knock_on_minutes == pytest.approx(case.railway.knock_on(case.theirs, 1000), rel=0.05, abs=0.4)


@pytest.mark.parametrize("case", SWEPT, indirect=True)
def test_edited_plans_get_the_same_verdict_and_score(case):
    """Valid edits build on each other. Most edits are not valid, so the referee is asked first, to even the odds."""
    steps, draw, tried = case.steps, random.Random(1), Counter()
    while tried.total() < HOW_MANY:
        edit, wanted, found = draw.choice(EDITS), draw.random() < 0.6, None
        for _ in range(12):
            plan = by_unit(steps)
            edit(plan, case.theirs, draw)
            if (edited := rows_of(plan)) != rows_of(by_unit(steps)):
                found = edited
                if not wanted or not case.refereed(edited)[0]:
                    break
        if found:
            valid = case.agree(found, (edit.__name__, tried.total())).valid
            tried[valid] += 1
            steps = found if valid else steps
    print(f"{tried.total()} edits, {tried[True]} valid")
    assert len(tried) == 2


@pytest.mark.parametrize("case", SWEPT, indirect=True)
def test_both_give_way_at_the_same_value_of_a_limit(case):
    draw, tried = random.Random(1), 0
    limits = [limit for limit in LIMITS if getattr(case.theirs, limit[0])]
    for their_table, field, table, key, column, tight, loose in draw.sample(limits * HOW_MANY, HOW_MANY // 4):
        name = (
            draw.choice(case.steps)["origin"]
            if table == "locations"
            else draw.choice(list(getattr(case.theirs, their_table)))
        )
        row = getattr(case.theirs, their_table)[name]
        before = getattr(row, field)
        while abs(tight - loose) > 1:
            setattr(row, field, middle := (tight + loose) // 2)
            tight, loose = (middle, loose) if case.refereed(case.steps)[0] else (tight, middle)
        case.db.begin()
        for value in (value for value in (tight, loose) if value >= 0):
            setattr(row, field, value)
            case.db.execute(f"update {table} set {column} = ? where {key} = ?", [value, name])
            case.agree(case.steps, (column, name, value))
            tried += 1
        case.db.rollback()
        setattr(row, field, before)
    print(f"{tried} limits")
    assert tried
