import pytest

from support.published import plan_of
from support.tiny_day import tiny_day
from unitplan.tasks.publish.plan_tables import plan_tables

BRIEF_AT_C = "update locations set max_wait_s = 900 where location = 'C';"


def tables(*diagrams, change=""):
    db = tiny_day(change)
    return plan_tables(db, plan_of(db, *diagrams))


def test_empty_runs_leave_as_early_and_arrive_as_late_as_the_rules_allow():
    diagrams = tables("U1 E3 C>A OUT BACK", "U2 E4 OUT B>C")["diagrams"]
    empty = diagrams[diagrams.activity == "empty"]
    assert (empty[["departure_s", "arrival_s"]] // 60).to_numpy().tolist() == [
        [7 * 60 - 5 - 5 - 20, 7 * 60 - 5 - 5],  # before 07:00: the turnaround, one coupling, the run
        [8 * 60 + 5 + 3, 8 * 60 + 5 + 3 + 30],  # after 08:00: the turnaround, one decoupling, the run
    ]
    assert empty.distance_km.tolist() == [40, 30]
    assert empty.trip_id.isna().all()


@pytest.mark.parametrize(
    ("change", "leaves_s"),
    [
        ("", 8 * 3600 + 300),
        (BRIEF_AT_C, 12 * 3600 - 900 - 1800),
        ("update locations set max_wait_s = 14400", 8 * 3600 + 300),
        (
            BRIEF_AT_C + "insert into rounded_runs values ('B', 'C')",
            12 * 3600 - 900 - 1799,
        ),
    ],
)
def test_an_empty_run_is_held_back_until_it_keeps_max_wait_where_it_arrives(change, leaves_s):
    noon = "update trips set origin = 'C', departure_s = 43200, arrival_s = 46800 where trip_id = 'BACK';"
    diagrams = tables("U1 E3 OUT B>C BACK", change=noon + change)["diagrams"]
    assert (diagrams.departure_s[1], diagrams.arrival_s[1]) == (leaves_s, leaves_s + 1800)


def test_an_empty_run_may_leave_before_midnight():
    diagrams = tables("U1 E3 C>A OUT BACK", change="update trips set departure_s = 0 where trip_id = 'OUT'")["diagrams"]
    assert diagrams.departure_s[0] == -25 * 60


def test_formations_and_connections_describe_the_blocks():
    made = tables("U1 E4 OUT BACK", "U2 E3 OUT BACK", "U3 E3 OUT")
    formations = made["formations"][["trip_id", "formation", "units", "cars", "seats", "couplings", "decouplings"]]
    assert formations.to_numpy().tolist() == [["OUT", "E3+E3+E4", 3, 10, 660, 0, 1], ["BACK", "E3+E4", 2, 7, 460, 0, 0]]
    connections = made["connections"][["from_trip", "to_trip", "unit_ids", "gap_s", "least_s", "slack_s"]]
    assert connections.to_numpy().tolist() == [["OUT", "BACK", "U1|U2", 600, 480, 120]]


def test_text_columns_keep_their_type_when_they_hold_nothing():
    made = tables("U1 E3 OUT", "U2 E3 BACK")
    assert made["connections"].empty
    assert made["connections"].from_trip.dtype == made["formations"].route.dtype == "str"
