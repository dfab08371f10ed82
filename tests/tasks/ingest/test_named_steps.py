"""A plan may name trips by train number and places by name."""

import pytest

from support.runs import warnings_logged
from support.tables import load, scenario_in
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.plan import read_rows

TRIPS = """\
trip_id,train_number,origin,destination,departure,arrival
a,797,A,B,07:00,08:00
b,1S25,B,A,09:00,10:00
c,1S25,A,B,11:00,12:00
d,1S25,A,B,13:00,14:00
e,a,B,A,15:00,16:00
"""
LOCATIONS = "location,name\nA,Alder\nB,Birch\nY1,Yard\nY2,Yard\n"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("named")
    db = load(scenario_in(folder / "s", trips=TRIPS, locations=LOCATIONS)).db

    def read(header, *rows, strict=True):
        steps = [f"U,D2,{number},{row}" for number, row in enumerate(rows, 1)]
        (folder / "plan.csv").write_text("\n".join([f"unit_id,unit_type,sequence,activity,{header}", "", *steps]))
        return read_rows(folder / "plan.csv", db=db, strict=strict)

    return read


def ids(plan):
    return [(step["trip_id"], step["origin"], step["destination"]) for step in plan.steps]


def test_numbers_and_names_become_ids_and_rows_are_kept(read):
    plan = read("train_number,origin,destination", "trip,797,alder,Birch", "trip,1s25,B,A", "empty,,Alder,Nowhere")
    assert ids(plan) == [("a", "A", "B"), ("b", "B", "A"), (None, "A", "Nowhere")]
    assert (plan.label, plan.rows) == ("plan.csv", [3, 4, 5])


def test_an_id_wins_and_a_blank_one_is_filled_from_beside_it(read):
    header = "trip_id,train_number,origin,origin_name,destination"
    assert ids(read(header, "trip,a,,A,,B", "trip,,797,,Alder,B", "trip,,a,B,,A")) == [
        ("a", "A", "B"),
        ("a", "A", "B"),
        ("e", "B", "A"),
    ]


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("trip,1S25,,A,,B", "2 trips: 1S25, 11:00 Alder to Birch (id c); 1S25, 13:00 Alder to Birch (id d)."),
        ("empty,,,Yard,,B", "row 3, column origin: 'Yard' is the name of 2 places: Yard (Y1); Yard (Y2)."),
        ("trip,c,797,A,,B", "'797' is not the train in the column trip_id, which is 1S25, 11:00"),
        ("empty,,,A,Birch,B", "'Birch' is not the place in the column origin, which is Alder (A)."),
    ],
)
def test_what_is_ambiguous_or_at_odds_is_refused(read, row, fault):
    with pytest.raises(InputError) as caught:
        read("trip_id,train_number,origin,origin_name,destination", row)
    assert fault in str(caught.value)


def test_an_id_overrules_a_stale_number_or_name_unless_the_plan_is_to_be_published(read):
    with warnings_logged() as said:
        plan = read("trip_id,train_number,origin,origin_name,destination", "trip,c,797,A,Birch,B", strict=False)
    assert ids(plan) == [("c", "A", "B")]
    assert [line.endswith("The id counts: clear it if this is what you mean.") for line in said] == [True, True]
