import pytest

from support.nights import FLEET, LAST_SERVICES, line
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.position import AsRead, FleetPosition
from unitplan.tasks.ingest.stage import ingest
from unitplan.tasks.validate.run import validate


def units(*places, **more):
    return [
        {"unit_id": f"U{number}", "unit_type": "E", "location": place, "in_service": True} | more
        for number, place in enumerate(places, 1)
    ]


def exams(km):
    return [{"unit_id": f"U{n}", "service": "exam", "km_since": km * n, "days_since": n} for n in (1, 2, 3)]


# The run read the line's own tables. It leaves U1 and U2 at each other's ends, with twice the kilometres.
LEFT = FleetPosition(units(*"BAA", ready_s=600), exams(200), "the run R", AsRead(units(*"ABA", ready=None), exams(100)))


def test_a_changed_row_overrides_its_own_unit_and_no_other(tmp_path):
    tables = {
        "fleet": FLEET.replace("U2,E,B,", "U2,E,B,09:00").replace("U3,E,A,,yes", "U3,E,A,,no"),
        "last_services": LAST_SERVICES.replace("U1,exam,100,1", "U1,exam,,"),
    }
    staged = ingest(line(tmp_path, **tables), position=LEFT)
    db = validate(staged, quick=True).db
    assert db.execute("select location, ready_s, in_service from fleet").fetchall() == [
        ("B", 600, True),
        ("B", 9 * 3600, True),
        ("A", 600, False),
    ]
    assert db.execute("select km_since from last_services").fetchall() == [(0,), (400,), (600,)]
    assert [note.partition("the run R: ")[2] for note in staged.corrections] == [
        "at B (that run leaves it at A), ready at 09:00.",
        "at A, out of service.",
        "0 km and 0 days since its exam, not 200 km and 1 day.",
    ]


def test_units_that_join_and_leave_the_fleet_are_named(tmp_path):
    tables = {"fleet": FLEET.replace("U3", "U4"), "last_services": LAST_SERVICES.replace("U3", "U4")}
    staged = ingest(line(tmp_path, **tables), position=LEFT)
    assert staged.db.execute("select unit_id, km_since from given_last_services order by 1").fetchall() == [
        ("U1", 200),
        ("U2", 400),
        ("U4", 300),
    ]
    assert [note.rpartition(", ")[2] for note in staged.corrections] == [
        "and starting from the fleet table: U4.",
        "and left out: U3.",
    ]


@pytest.mark.parametrize(
    ("fleet", "complaint"),
    [
        (None, "is gone"),
        (FLEET.replace("U", "V"), "none of the units"),
        (FLEET.replace("U1,E,A,", "U1,E,A,soon"), "soon"),
        (FLEET + "U1,E,A,,yes\n", "U1"),
    ],
)
def test_the_earlier_run_hides_no_fault_of_the_fleet_table(tmp_path, fleet, complaint):
    with pytest.raises(InputError, match=complaint):
        validate(ingest(line(tmp_path, fleet=fleet), position=LEFT), quick=True)
