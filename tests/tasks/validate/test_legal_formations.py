"""The legal_formations table, from its file to the network and the check."""

import pytest

from support.tables import load, refusal, scenario_in
from unitplan.tasks.check.judge import judge
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.model.instance.arcs import build_arcs

TYPES = "unit_type,family,cars,seats\nA,E,2,100\nB,E,3,200\nD,D,4,150\n"
TRIP = "trip_id,origin,destination,departure,arrival,demand,allowed_types,max_units\nT,X,X,07:00,08:00,{},{},{}\n"


def day(folder, legal, demand=0, allowed="", max_units=3, types=TYPES):
    legal = legal and "formation\n" + "\n".join(legal.split())
    return scenario_in(folder, trips=TRIP.format(demand, allowed, max_units), unit_types=types, legal_formations=legal)


def offered(db):
    build_arcs(db)
    return sorted("".join(types) for (types,) in db.sql("select unit_types from valid_formations").fetchall())


def faults(db, types):
    step = {"sequence": 1, "activity": "trip", "trip_id": "T"}
    return judge(db, [step | {"unit_id": str(n), "unit_type": name} for n, name in enumerate(types)]).faults


def test_a_listed_family_has_its_rows_within_rule_1_and_another_family_is_free(tmp_path):
    scenario = load(day(tmp_path, "A B|A|A A|B|A B B|B|B|B", demand=200))
    assert offered(scenario.db) == ["AAB", "B", "DD", "DDD"]
    assert len(scenario.warnings) == 1
    assert "row 6, column formation: 'B|B|B|B' is not used, for no trip's max_units is over 3" in scenario.warnings[0]


def test_the_check_counts_each_unit_in_any_order(tmp_path):
    db = load(day(tmp_path, "A|B|A")).db
    assert faults(db, "BAA") == faults(db, "DD") == []
    assert faults(db, "AB") == [
        "Formation: trip T, the 07:00 from X, runs as A + B, which legal_formations does not list for family E."
    ]
    db.execute("drop table legal_formations")  # as in a run of format 1
    assert faults(db, "AB") == []


def test_the_size_limit_counts_rows_and_not_all_that_could_couple(tmp_path):
    types = "unit_type,family,cars,seats\n" + "".join(f"{name},E,2,100\n" for name in "ABCDEFGHIJ")
    with pytest.raises(InputError, match="formations for a trip"):
        offered(load(day(tmp_path, None, max_units=9, types=types)).db)
    assert offered(load(day(tmp_path, "J|A C", max_units=9, types=types)).db) == ["AJ", "C"]


@pytest.mark.parametrize(
    ("legal", "trip", "words"),
    [
        ("A A|Z", {"demand": 500}, "legal_formations.csv, row 3, column formation: 'A|Z' names a type that is not in"),
        ("A|D", {}, "legal_formations.csv, row 2, column formation: 'A|D' mixes the families D and E"),
        ("A|B", {"demand": 500}, "trips.csv, row 2, column demand: '500' leaves trip T no valid formation"),
        ("A|B", {"demand": 500}, "the most seats are 450 (types A|B|D, max_units 3, within legal_formations)"),
        ("A|B", {"allowed": "A"}, "trips.csv, row 2: trip T has no valid formation: none that is listed fits"),
    ],
)
def test_a_fault_is_reported_once_with_its_row(tmp_path, legal, trip, words):
    _, fault = refusal(day(tmp_path, legal, **trip)).splitlines()
    assert words in fault


def test_the_hash_follows_the_formations_and_not_how_they_are_written(tmp_path):
    lists = [None, "A|B B", "B B|A A|B", "A|A|B B"]
    none, first, reordered, other = (load(day(tmp_path / str(n), each)).input_hash for n, each in enumerate(lists))
    assert first == reordered
    assert len({none, first, other}) == 3
    assert none == "6ef20c3a093eb752285df50075c6335d81c61137373570b84650349cdd6b16da"  # as the first release gave it


def test_a_row_or_a_type_that_can_never_run_is_named(tmp_path):
    type_warning, row_warning = load(day(tmp_path, "A D", allowed="A|B")).warnings
    assert "unit_types.csv, row 3, column unit_type: 'B' can work no trip" in type_warning
    assert "legal_formations.csv, row 3, column formation: 'D' is not used" in row_warning
