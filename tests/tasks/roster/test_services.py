"""Rule 11 on a shuttle between a depot and a quay: the roster, the repairs that change diagrams, and the refusals."""

from collections import Counter, defaultdict

import pytest

from support.scenarios import write_scenario
from support.solving import checked_score, load, solve
from unitplan.tasks.common.errors import NoPlanError
from unitplan.tasks.slim.engine.hooks import SearchHooks

TRIPS = "trip_id,origin,destination,departure,arrival,distance_km\n"
# One unit, which sleeps at the Depot for nine hours.
FROM_DEPOT = TRIPS + "out,Depot,Quay,07:00,08:00,50\nback,Quay,Depot,21:00,22:00,50\n"
FROM_QUAY = TRIPS + "in,Quay,Depot,07:00,08:00,50\nback,Depot,Quay,21:00,22:00,50\n"
SERVICES = "service,locations,every_km,every_days,minutes,units_per_night\n"
RUNS = "origin,destination,minutes,distance_km\nQuay,Depot,30,50\nDepot,Quay,30,50\n"
FLEET, SINCE = "unit_id,unit_type,location\n", "unit_id,service,km_since,days_since\n"


def scenario(folder, trips, services, days, cyclic=False, **tables):
    toml = f"date = 2026-03-02\n[period]\ndays = {days}\ncyclic = {str(cyclic).lower()}\n"
    types = "unit_type,cars,seats\nU,2,100\n"
    return load(write_scenario(folder, toml, trips=trips, services=SERVICES + services, unit_types=types, **tables))


def planned(folder, *given, hooks=None, **further):
    db, network = scenario(folder, *given, **further)
    result = solve(network, hooks, max_iterations=60)
    checked_score(db, result)
    return result


def services(result):
    return sorted((step.day, step.service, step.unit_id) for step in result.steps if step.activity == "service")


def test_two_services_that_do_not_fit_in_one_night_take_turns(tmp_path):
    result = planned(tmp_path, FROM_DEPOT, "exam,Depot,,2,300,\nfuel,Depot,200,,300,\n", 4, cyclic=True)
    assert result.units == 1
    assert [name for _, name, _ in services(result)] in (["exam", "fuel"] * 2, ["fuel", "exam"] * 2)
    assert [day for day, _, _ in services(result)] == [1, 2, 3, 4]


def test_two_that_are_due_in_one_short_night_need_a_spare(tmp_path):
    fleet = FLEET + "1,U,Depot\n2,U,Depot\n"
    due = "exam,Depot,,1,300,\nfuel,Depot,,1,300,\n"
    assert planned(tmp_path / "short", FROM_DEPOT, due, 2, fleet=fleet).units == 2
    assert planned(tmp_path / "long", FROM_DEPOT, due.replace("300", "270"), 2, fleet=fleet).units == 1


def test_a_service_is_done_no_more_often_than_needed(tmp_path):
    assert len(services(planned(tmp_path, FROM_DEPOT, "exam,Depot,300,,60,\n", 6, cyclic=True))) == 2


def test_an_actual_unit_starts_from_its_own_last_service(tmp_path):
    tables = {"fleet": FLEET + "1,U,Depot\n", "last_services": SINCE + "1,exam,850,0\n"}
    assert services(planned(tmp_path, FROM_DEPOT, "exam,Depot,1000,,60,\n", 3, **tables)) == [(1, "exam", "1")]


def test_kilometres_are_spread_over_the_units(tmp_path):
    trips = FROM_DEPOT + "long,Depot,Depot,07:00,22:00,500\n"
    result = planned(tmp_path, trips, "exam,Depot,,30,60,\n", 4, fleet=FLEET + "1,U,Depot\n2,U,Depot\n")
    assert Counter(step.unit_id for step in result.steps if step.trip_id == "long") == {"1": 2, "2": 2}


def test_a_plan_leaves_no_more_units_due_than_the_depot_can_take(tmp_path):
    """All three could work one more day, but then only one could have its exam."""
    trips = TRIPS + "".join(f"T{n},Depot,Depot,07:00,22:00,100\n" for n in range(3))
    tables = {"fleet": FLEET + "".join(f"{n},U,Depot\n" for n in range(3))}
    tables["last_services"] = SINCE + "".join(f"{n},exam,0,4\n" for n in range(3))
    result = planned(tmp_path, trips, "exam,Depot,,7,60,1\n", 2, **tables)
    assert ([day for day, _, _ in services(result)], result.backlog) == ([1, 2], 0)


def test_where_no_roster_is_valid_the_diagrams_change(tmp_path):
    result = planned(tmp_path, FROM_QUAY, "exam,Depot,,1,60,\n", 1, cyclic=True, empty_runs=RUNS)
    assert (result.units, result.empty_runs, len(services(result))) == (1, 2, 1)
    assert result.stop_reason == "optimal"


def test_units_that_never_meet_at_night_swap_by_day(tmp_path):
    trips = TRIPS + (
        "a1,Depot,Hub,07:00,08:00,50\na2,Hub,Depot,09:00,10:00,50\nb1,Quay,Hub,07:10,08:10,50\nb2,Hub,Quay,09:10,10:10,50\n"
    )
    result = planned(tmp_path, trips, "exam,Depot,,2,60,\n", 1, cyclic=True)
    assert (result.units, result.empty_runs) == (2, 0)
    assert all(step.next_unit_id != step.unit_id for step in result.steps)


@pytest.mark.parametrize(("looks_ahead", "empty_runs", "backlog"), [(False, 0, 1), (True, 1, 0)])
def test_only_a_chained_night_pays_to_leave_no_unit_stranded(tmp_path, looks_ahead, empty_runs, backlog):
    tables = {"fleet": FLEET + "1,U,Quay\n", "last_services": SINCE + "1,exam,0,6\n", "empty_runs": RUNS}
    result = planned(
        tmp_path, FROM_QUAY, "exam,Depot,,7,60,\n", 1, hooks=SearchHooks(looks_ahead=looks_ahead), **tables
    )
    assert (result.empty_runs, result.backlog) == (empty_runs, backlog)


def test_a_failure_names_the_unit_the_service_and_a_remedy(tmp_path):
    with pytest.raises(NoPlanError, match=r"7 would be overdue for exam from day 3. Adding Quay to its locations"):
        planned(tmp_path, FROM_QUAY, "exam,Depot,,2,60,\n", 3, fleet=FLEET + "7,U,Quay\n")


def test_a_full_depot_is_named(tmp_path):
    trips = TRIPS + "".join(f"T{n},Depot,Depot,07:00,22:00,100\n" for n in range(2))
    tables = {"fleet": FLEET + "1,U,Depot\n2,U,Depot\n", "last_services": SINCE + "1,exam,0,6\n2,exam,0,6\n"}
    with pytest.raises(NoPlanError, match=r"overdue for exam from day 2. A place more a night at Depot"):
        planned(tmp_path, trips, "exam,Depot,,7,60,1\n", 2, **tables)


def test_a_unit_that_is_overdue_away_from_a_depot_is_named(tmp_path):
    tables = {"fleet": FLEET + "7,U,Quay\n", "last_services": SINCE + "7,exam,0,7\n"}
    with pytest.raises(
        NoPlanError, match=r"(?s)No valid plan exists.*7 is overdue for exam, and stands where it cannot"
    ):
        planned(tmp_path, FROM_QUAY, "exam,Depot,,7,60,\n", 2, **tables)


@pytest.mark.parametrize(
    ("more_trips", "service", "reason"),
    [
        ("", "exam,Depot,40,,60,", "Trip out runs 50 km, but exam is due every 40 km"),
        ("far,Isle,Isle,07:00,08:00,10\n", "exam,Depot,,9,60,", "to the units that work from Isle"),
        ("twin,Depot,Depot,07:00,08:00,10\n", "exam,Depot,,1,60,1", "At least 2 units need exam every 1 day, but"),
        ("late,Depot,Depot,12:00,13:00,60\n", "exam,Depot,70,,60,1", "at least 3 of exam.*They need at least 3"),
    ],
)
def test_a_service_that_cannot_keep_up_is_refused_before_any_search(tmp_path, more_trips, service, reason):
    rows = []
    with pytest.raises(NoPlanError, match=f"(?s)No valid plan exists.*{reason}"):
        planned(tmp_path, FROM_DEPOT + more_trips, service, 1, cyclic=True, hooks=SearchHooks(on_iteration=rows.append))
    assert not rows


def test_a_resumed_search_keeps_a_plan_that_was_mended(tmp_path):
    network = scenario(tmp_path, FROM_QUAY, "exam,Depot,,1,60,\n", 1, cyclic=True, empty_runs=RUNS)[1]
    first = solve(network, max_iterations=60)
    again = solve(network, SearchHooks(resume=first.steps), max_iterations=2)
    assert again.steps == first.steps


def test_an_actual_fleets_first_day_has_the_diagrams_of_the_like_days(tmp_path):
    trips = TRIPS + "".join(f"o{n},Depot,Quay,07:0{n},08:00,50\nb{n},Quay,Depot,2{n}:00,23:30,50\n" for n in range(4))
    fleet = FLEET + "".join(f"{n},U,{'Depot' if n else 'Quay'}\n" for n in range(4))
    result = planned(tmp_path, trips, "exam,Depot,,30,60,\n", 3, fleet=fleet, empty_runs=RUNS)
    work = defaultdict(list)
    for step in (step for step in result.steps if step.trip_id):
        work[step.day, step.unit_id].append(step.trip_id)
    assert (len({tuple(each) for each in work.values()}), result.units, result.empty_runs) == (4, 4, 1)
