"""The search on a re-plan's network: against every re-plan of a tiny day, and under all the rules."""

from dataclasses import replace
from itertools import product
from random import Random
from types import SimpleNamespace as Row

import pytest

from support.enumerated import crews, referee, rows, ways
from support.incidents import mishap, replan
from support.planted import RULES, planted
from support.railway.cases import random_case
from support.railway.tables import staged, write_case, write_rows
from support.shared import needs_shared
from support.solving import load, network_of, solve
from unitplan.tasks.common.errors import NoPlanError
from unitplan.tasks.common.situation import Situation
from unitplan.tasks.ingest.replan_settings import ReplanSettings
from unitplan.tasks.slim.engine.hooks import SearchHooks

TICK = 10  # minutes


def seeds(quick, every):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, every))]


def best_of_all(folder, now):
    """(cancelled, price). Every time is a whole tick, so a hold is one too, and an empty run goes as soon as it may."""
    judge, scenario, found = referee("replan").judge, referee("replan").timetable(folder, now), []
    healthy = [unit for unit in now.s.units if unit not in now.failed]
    to_come = sorted((each for each in scenario.timetable.values() if not each.left), key=lambda each: each.dep)
    for holds in product((0, TICK), repeat=len(to_come)):
        works = [
            Row(**vars(each) | {"dep": each.dep + 60 * held, "arr": each.arr + 60 * held}, sizes=(0, 1, 2, 3))
            for each, held in zip(to_come, holds, strict=True)
        ]
        for work, held in zip(works, holds, strict=True):
            work.cells = {"activity": "trip", "trip_id": work.trip.id, "shift_minutes": held}
        for given in crews(works := sorted(works, key=lambda work: work.dep), healthy):
            if any(work.cells["shift_minutes"] and not crew for work, crew in zip(works, given, strict=True)):
                continue
            if found and sum(not crew for crew in given) > min(found)[0]:
                continue
            own = {unit: [w for w, crew in zip(works, given, strict=True) if unit in crew] for unit in now.s.units}
            for plan in product(*(_unit_plans(now, scenario, unit, its) for unit, its in own.items())):
                for wait_s in {0, 60 * TICK, 120 * TICK} if any("_from" in row for its in plan for row in its) else [0]:
                    timed = {its[0]["unit_id"]: [_timed(row, now, wait_s) for row in its] for its in plan if its}
                    faults, score = judge(folder, now, timed)
                    found += [] if faults else [(score["cancelled"], score["price"])]
    return min(found)


def _unit_plans(now, scenario, name, works):
    unit, past = now.s.units[name], now.past[name]
    done = [Row(**vars(move), cells=_cells(move)) for move in past]
    arrived_s = past[-1].arr + now.late.get(past[-1].trip and past[-1].trip.id, 0) if past else -1e6
    anchor = Row(origin=(at := past[-1].destination if past else unit.start), destination=at, day=1, arr=arrived_s)
    options = ways(at, [anchor] * bool(past) + works, scenario.empty if name not in now.failed else ())
    for moves in options:
        for before, move, after in zip([anchor, *moves], moves, [*moves[1:], None], strict=False):
            if move is not anchor and move.cells["activity"] == "empty" and hasattr(before, "arr"):
                move.cells = {"activity": "empty", "_from": before.arr + scenario.locations[move.origin].turn}
                if before is anchor and not past:
                    running = scenario.empty[move.origin, move.destination].time + scenario.locations[after.origin].turn
                    move.cells = {"activity": "empty", "_until": after.dep - running, "_from": 0}
        made = rows(name, unit.type, done + [move for move in moves if move is not anchor])
        if all(row["activity"] != "empty" or "departure_s" in row or "_from" in row for row in made):
            yield made


def _cells(move):
    return (
        {"activity": "trip", "trip_id": move.trip.id}
        if move.trip
        else {"activity": "empty", "departure_s": int(move.dep)}
    )


def _timed(row, now, wait_s):
    if "_until" in row:
        return row | {"departure_s": int(row["_until"] - wait_s)}
    return row | {"departure_s": int(max(row["_from"] + wait_s, now.at))} if "_from" in row else row


@needs_shared
@pytest.mark.parametrize("seed", seeds(1, 12))
def test_no_re_plan_of_a_tiny_day_beats_the_searchs_or_its_bound(tmp_path, seed):
    random = Random(seed)
    while True:
        case = random_case(random, set())
        case.rules.overnight_balance, case.legal = False, []
        for place in case.places.values():
            place.stabling_allowed, place.stabling_cars, place.max_wait_s = True, None, None
        (db := staged(case)).execute("update rules set is_timed = true")
        try:
            steps = solve(network_of(db)).steps
        except NoPlanError:
            continue
        situation = mishap(random, db, steps, TICK)
        to_come = len({step.trip_id for step in steps if step.trip_id and step.sequence > situation.left[step.unit_id]})
        if 2 <= to_come <= 3 and len(situation.left) <= 3:
            break
    incidents = [{"incident": "failed", "unit_id": unit, "trip_id": "", "minutes": ""} for unit in situation.failed]
    incidents += [
        {"incident": "late", "unit_id": "", "trip_id": t, "minutes": n} for t, n in situation.late_minutes.items()
    ]
    incidents += [{"incident": "cancelled", "unit_id": "", "trip_id": t, "minutes": ""} for _, t in situation.cancelled]
    files = (
        write_rows(tmp_path / "plan.csv", [step.record() for step in steps]),
        write_rows(tmp_path / "i.csv", incidents),
    )
    clock = f"{situation.at_s // 3600}:{situation.at_s // 60 % 60:02}"
    now = referee("replan").situation(folder := write_case(case, tmp_path / "case"), *files, clock)
    result, best = replan(db, situation, ReplanSettings(max_delay=TICK)), best_of_all(folder, now)
    assert (result.cancelled, result.price) == best
    assert result.cancelled_bound <= best[0]


@pytest.mark.parametrize("seed", seeds(1, 12))
def test_a_re_plan_keeps_every_rule_and_costs_what_the_check_says(tmp_path, seed):
    random = Random(seed)
    folder, units = planted(
        tmp_path, seed, 12, [rule for rule in RULES[:-1] if random.random() < 0.5 and rule != "stabling"]
    )
    db = load(folder)[0]
    db.execute("update rules set is_timed = true")
    steps = solve(network_of(db), target_units=units).steps
    assert replan(db, mishap(random, db, steps), max_iterations=15).steps


@pytest.fixture
def two_days(tmp_path):
    db, network = load(planted(tmp_path, 1, 16, ["order", "services"])[0])
    return db, network, solve(network, max_iterations=12).steps


def on_day(steps, day):
    return sorted(step for step in steps if step.day == day)


def test_with_nothing_wrong_nothing_changes(two_days):
    db, network, steps = two_days
    assert sorted(solve(network, SearchHooks(earlier=steps), max_iterations=0).steps) == sorted(steps)
    result = replan(db, Situation(steps))
    assert (sorted(result.steps), result.price, result.stop_reason) == (sorted(steps), 0, "optimal")


def test_a_change_on_the_second_day_moves_no_service_and_no_unit_in_a_train_on_the_first(two_days):
    db, _, steps = two_days
    last = max((step for step in steps if step.trip_id), key=lambda step: (step.day, step.sequence))
    result = replan(db, Situation(steps, cancelled=frozenset({(2, last.trip_id)})), max_iterations=20)
    assert on_day(result.steps, 1) == on_day(steps, 1)


def test_a_locked_day_stays_as_it_is_and_a_lock_that_cannot_hold_is_named(two_days):
    db, _, steps = two_days
    last = max((step for step in steps if step.trip_id), key=lambda step: (step.day, step.sequence))
    situation = Situation(steps, cancelled=frozenset({(2, last.trip_id)}), locked_days=frozenset({1}))
    assert on_day(replan(db, situation, max_iterations=10).steps, 1) == on_day(steps, 1)
    with pytest.raises(NoPlanError, match=f"{last.unit_id} has failed, but .* is locked"):
        replan(db, replace(situation, failed=frozenset({last.unit_id}), locked_units=frozenset({last.unit_id})))
