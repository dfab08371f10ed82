import pytest

from support.replans import TRIPS, branch
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.replan.disruption import Disruption
from unitplan.tasks.replan.incident_table import from_table
from unitplan.tasks.replan.incidents import Incident, Names, from_flags, latest_of
from unitplan.tasks.replan.lock_flag import read_locks
from unitplan.tasks.scenario import load_scenario
from unitplan.tasks.validate import quick

HEADER = "incident,unit_id,trip_id,minutes\n"
THREE = [Incident("failed", "U1"), Incident("late", None, "b", 15), Incident("cancelled", None, "f")]
FAULTS = {
    "broken,U1,,": "column incident: 'broken' is no kind of incident",
    ",U1,,": "column incident: the cell is blank",
    "failed,,101,": "column unit_id: the cell is blank",
    "failed,U11,,": "'U11' is no unit of the plan or the fleet. Did you mean U1?",
    "cancelled,U1,,": "column trip_id: the cell is blank",
    "cancelled,,2022,": "'2022' is no train of that day. Did you mean 202?",
    "late,,101,": "column minutes: the cell is blank",
    "late,,102,soon": "column minutes: 'soon'",
    "late,,103,2000": "is out of range",
    "late,,104,5\nlate,,104,9": "differs from another row of 104",
}


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    """Train 300 runs in two legs, and 400 only on Tuesday."""
    trips = TRIPS.replace("demand", "demand,next_trips,days").replace("100\n", "100,,\n").replace("150\n", "150,,\n")
    trips += (
        "    g,300,A,B,05:00,06:00,50,9,h,\n    h,300,B,A,06:01,07:00,50,9,,\n    i,400,A,B,20:00,21:00,50,9,,Tue\n"
    )
    return load_scenario(branch(tmp_path_factory.mktemp("branch"), trips=trips), quick=True).db


def table(db, path, text, runner=quick.offending_rows):
    path.write_text(text)
    return from_table(db, path, Names(db, ()), runner)[0]


def test_flags_name_trains_by_number_or_id_and_units_in_any_case(db):
    assert from_flags(Disruption(failed=("u1",), late={"102": 15}, cancel=("f",)), Names(db, ())) == THREE
    assert from_flags(Disruption(cancel=("400@2026-03-03",)), Names(db, ())) == [
        Incident("cancelled", None, "i", day=2)
    ]


@pytest.mark.parametrize(("at_s", "legs"), [(None, "gh"), (6 * 3600, "gh"), (6 * 3600 + 1800, "h"), (9 * 3600, "h")])
def test_a_train_is_late_on_the_legs_that_are_not_over(db, at_s, legs):
    assert [each.trip_id for each in Names(db, (), at_s).incidents("late", "300", 10)] == list(legs)


@pytest.mark.parametrize(
    ("told", "message"),
    [
        ({"failed": ("U22",)}, "--failed: 'U22' is no unit of the plan or the fleet. Did you mean U2?"),
        ({"late": {"1033": 5}}, "--late: '1033' is no train of that day. Did you mean 103?"),
        ({"cancel": ("400",)}, "For the one of Tuesday, write 400@2026-03-03."),
        ({"cancel": ("101@2026-03-09",)}, "is not on the days that are re-planned, 2026-03-02 to 2026-03-03."),
        ({"cancel": ("101@2026-02-30",)}, "not in the calendar"),
        ({"late": {"101@2026-03-03": 5}}, "is on a later day"),
        ({"late": {"101": -5}}, "must be a whole number from 0"),
    ],
)
def test_a_flag_that_means_nothing_is_refused_with_the_nearest_name(db, told, message):
    with pytest.raises(InputError) as caught:
        from_flags(Disruption(**told), Names(db, ()))
    assert message in str(caught.value)


def test_the_time_now_is_read_as_in_a_table():
    assert [Disruption(at=at).at_s for at in ("7:40", "0740", "7.40 pm", "24:30", None)] == [
        27600,
        27600,
        70800,
        88200,
        None,
    ]
    with pytest.raises(InputError, match="--at must be a time"):
        _ = Disruption(at="soon").at_s


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "failed,U1,,\nlate,,102,15\ncancelled,,202,\n",
        "Type;Unit;Train;Delay (min)\nFailure;u1;;\nDelayed;;102;14,5\nCANCELED;;f;\n",
    ],
)
def test_a_table_says_the_same_as_the_flags(db, tmp_path, text):
    assert table(db, tmp_path / "monday.csv", text) == THREE
    assert table(db, tmp_path / "none.csv", HEADER) == []


@pytest.mark.parametrize("suite", ["quick", pytest.param("full", marks=pytest.mark.slow)])
def test_a_table_s_faults_are_all_given_with_their_rows(db, tmp_path, suite):
    runner = pytest.importorskip(f"unitplan.tasks.validate.{suite}").offending_rows
    with pytest.raises(InputError) as caught:
        table(db, tmp_path / "monday.csv", HEADER + "\n".join(FAULTS), runner)
    lines = str(caught.value).splitlines()[1:]
    assert len(lines) == len(FAULTS) + 1
    for row, message in enumerate(FAULTS.values(), 2):
        assert any(f"monday.csv, row {row}," in line and message in line for line in lines), message


def test_the_last_word_on_lateness_holds():
    assert latest_of([*THREE, *THREE, Incident("late", None, "b", 20)])[1].minutes == 20
    assert latest_of([*THREE, Incident("late", None, "b", 0)]) == THREE[::2]


@pytest.mark.parametrize(
    ("texts", "days", "units"),
    [(["u2", "Tue"], {2}, {"U2"}), (["Mon-Fri"], {1, 2}, set()), (["2026-02-27..2026-03-02", "Sat"], {1}, set())],
)
def test_locks_are_dates_weekdays_or_units(db, texts, days, units):
    assert read_locks(texts, Names(db, ())) == (days, units)


@pytest.mark.parametrize(("text", "message"), [("U33", "Did you mean U3"), ("2027-03-02", "not among the days")])
def test_a_lock_on_nothing_is_refused(db, text, message):
    with pytest.raises(InputError, match=message):
        read_locks([text], Names(db, ()))
