"""Rule 14 in the search: against every plan of a tiny case, and what it says where a booking cannot be kept."""

from itertools import product
from random import Random
from types import SimpleNamespace as Row

import pytest

from support.enumerated import crews, referee, rows, ways
from support.scenarios import write_scenario
from support.shared import SHARED, needs_shared
from support.solving import checked_score, load, solve
from unitplan.tasks.common.errors import NoPlanError
from unitplan.tasks.slim.engine.hooks import SearchHooks

TOML = "date = 2026-03-02\n[period]\ndays = 2\n[rules]\nmin_turnaround = 10\nmax_units = 2\n"
TYPES = "unit_type,cars,seats,daily_cost,cost_per_km\nU,2,100,50,1\n"
TRIPS = "trip_id,origin,destination,departure,arrival,distance_km,days\n"
BOOKINGS = "booking_id,location,starts,ends,unit_id,service,required,km_left,days_left\n"
FLEET, RUNS = "unit_id,unit_type,location\n", "origin,destination,minutes,distance_km\n"


def random_scenario(folder, random):
    pick, trips, bookings = random.choice, TRIPS, BOOKINGS
    for number in range(3):
        (origin, destination), hour = random.sample("AB", 2), random.randrange(6, 20)
        trips += f"T{number},{origin},{destination},{hour}:00,{hour + 1}:00,40,{pick(['Mon', 'Tue'])}\n"
    for number in range(2):
        starts = pick([3, 8, 12, 21, 26, 33, 40])
        times = (f"2026-03-{2 + hour // 24:02} {hour % 24:02}:30" for hour in (starts, starts + pick([1, 4, 27])))
        wants = pick([",,yes,,", "1,,yes,,", "2,exam,yes,,", ",exam,no,,", ",,yes,50,", ",,yes,,2"])
        bookings += f"B{number},{pick('AB')},{','.join(times)},{wants}\n"
    since = "".join(f"{unit},exam,{pick([0, 40, 90])},{pick([0, 2, 3])}\n" for unit in "123")
    return write_scenario(
        folder,
        TOML + pick(["", "max_wait = 120\n"]),
        unit_types=TYPES,
        trips=trips,
        bookings=bookings,
        fleet=FLEET + "".join(f"{unit},U,{pick('AB')}\n" for unit in "123"),
        empty_runs=RUNS + "A,B,30,20\n" + pick(["", "B,A,30,20\n"]),
        locations=f"location,stabling_cars\nA,\nB,{pick(['', 4])}\n",
        services="service,locations,every_km,every_days,minutes,units_per_night\nexam,A|B,120,4,60,0\n",
        last_services="unit_id,service,km_since,days_since\n" + since,
    )


def best_of_all(folder):
    scenario, judge, found = referee("period").load(folder), referee("railway").judge, []
    trips = [
        Row(**vars(each), sizes=(1, 2), cells={"activity": "trip", "trip_id": each.trip.id})
        for each in scenario.timetable.values()
    ]
    roomy = [name for name, place in scenario.locations.items() if place.stabling_cars > 6]
    for earlier in product((0, 1), repeat=len(scenario.bookings)):
        booked = [
            Row(origin=each.location, destination=each.location, dep=each.starts, arr=each.ends, day=day)
            for each, back in zip(scenario.bookings.values(), earlier, strict=True)
            if (day := int(each.starts // 86_400) + 1 - back) >= 1
        ]
        for work, each in zip(booked, scenario.bookings.values(), strict=False):
            work.sizes, work.cells = (1,) if each.required else (0, 1), {"activity": "booking", "booking_id": each.id}
        works = sorted(trips + booked, key=lambda work: work.dep)
        for given in crews(works, scenario.fleet) if len(booked) == len(earlier) else ():
            own = {unit: [w for w, crew in zip(works, given, strict=True) if unit in crew] for unit in scenario.fleet}
            own = {unit: its for unit, its in own.items() if its}
            working = sum(any(work in trips for work in its) for its in own.values())
            for moves in product(
                *(ways(scenario.fleet[unit].location, its, scenario.empty, roomy) for unit, its in own.items())
            ):
                runs = max(sum(move.cells["activity"] == "empty" for move in its) for its in moves)
                if found and (working, runs) > min(found)[:2]:
                    continue
                plan = {unit: rows(unit, "U", its) for unit, its in zip(own, moves, strict=True)}
                faults, score = judge(Row(**vars(scenario) | {"timetable": dict(scenario.timetable)}), plan)
                found += [] if faults else [(score["units"], score["empty_runs"], score["cost"])]
    return min(found, default=None)


@needs_shared
@pytest.mark.parametrize("seed", [1, 2, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (0, *range(3, 14)))])
def test_the_search_finds_the_best_of_all_plans_or_proves_that_there_is_none(tmp_path, seed):
    best, (db, network) = best_of_all(folder := random_scenario(tmp_path, Random(seed))), load(folder)
    if best is None:
        with pytest.raises(NoPlanError, match="No valid plan exists"):
            solve(network, max_iterations=150)
        return
    result = solve(network, max_iterations=150)
    assert checked_score(db, result) == best
    assert (result.units_bound, result.empty_runs_bound) <= best[:2]


def shuttle(folder, bookings):
    trips = TRIPS + "out,A,B,07:00,08:00,40,\nback,B,A,17:00,18:00,40,\n"
    tables = {"fleet": FLEET + "1,U,A\n2,U,A\n", "locations": "location\nA\nB\nIsle\n"}
    return load(write_scenario(folder, TOML, unit_types=TYPES, trips=trips, bookings=BOOKINGS + bookings, **tables))


@pytest.mark.parametrize(
    ("bookings", "cause"),
    [
        (
            "W,Isle,2026-03-02 09:00,2026-03-02 10:00,1,,,,",
            "Booking W, at Isle.*no trip or empty run gives 1 a way there",
        ),
        ("W,B,2026-03-02 07:30,2026-03-02 10:00,,,,,", "no unit can be there in time: the soonest is 08:00 on day 1"),
        (
            "W,A,2026-03-02 09:00,2026-03-03 10:00,1,,,,\nX,A,2026-03-03 09:00,2026-03-03 11:00,1,,,,",
            "Booking X.*1 is at booking W then, and cannot keep two at once",
        ),
    ],
)
def test_a_booking_that_cannot_be_kept_is_named_with_its_cause(tmp_path, bookings, cause):
    with pytest.raises(NoPlanError, match=cause):
        solve(shuttle(tmp_path, bookings)[1])


def test_a_unit_that_only_stands_by_is_no_unit_of_the_fleet_and_a_plan_with_it_can_be_resumed(tmp_path):
    db, network = shuttle(tmp_path, "W,A,2026-03-01 09:00,2026-03-03 15:00,1,,,,")
    result = solve(network)
    assert checked_score(db, result) == (1, 0, 260)
    assert [(step.day, step.booking_id) for step in result.steps if step.unit_id == "1"] == [(1, "W")]
    assert solve(network, SearchHooks(resume=result.steps), max_iterations=0).steps == result.steps


@needs_shared
@pytest.mark.slow
def test_a_real_week_with_slots_and_end_positions_gets_its_proved_fleet():
    db, network = load(SHARED / "change" / "sbb-week")
    assert checked_score(db, solve(network, target_units=13, time_limit=600))[0] == 13
