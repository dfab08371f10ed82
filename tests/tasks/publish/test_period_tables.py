"""The tables of a plan that uses the further rules."""

import pandas as pd
import pytest

from support.tiny_period import CYCLIC, EXAM, FLEET, ORDERED, TWO_DAYS, YARD, tiny_period
from unitplan.tasks.publish.plan_tables import plan_tables

H = 3600


def tables(change, *lines):
    db, plan = tiny_period(change, *lines)
    return db, plan_tables(db, pd.DataFrame(plan))


def rows(table, columns):
    part = table[columns.split()]
    return part.astype(object).where(part.notna(), None).to_numpy().tolist()


@pytest.fixture(scope="module")
def full():
    """U1 shunts out from behind U2 and visits the yard. It has two services, and all of day 2 is cancelled."""
    change = f"""{YARD} {TWO_DAYS} {ORDERED} {FLEET} {EXAM}
        insert into fleet values ('U3', 'E4', 'C', 600, false);
        insert into services values ('fuel', ['A'], ['E3'], 900, null, 1800, null);
        insert into last_services values ('U1', 'fuel', 500, 3);
        update trips set train_number = '1A01', demand = 450 where trip_id = 'OUT';
        update rules set when_short = 'cancel';"""
    return tables(change, "U1 E3 OUT#1 B>C@08:30 C>B LATE#1 exam:A fuel:A", "U2 E3 OUT#2")


def test_diagrams_time_the_runs_and_the_services(full):
    assert rows(
        full[1]["diagrams"], "sequence train_number service departure_s arrival_s position shunt_s diagram_id"
    ) == [
        [1, "1A01", None, 7 * H, 8 * H, 1, 0, "U1/1"],
        [2, None, None, 8.5 * H, 9 * H, None, 900, "U1/1"],
        [3, None, None, 11.5 * H - 300, 12 * H - 300, None, 0, "U1/1"],
        [4, "LATE", None, 12 * H, 13 * H, 1, 0, "U1/1"],
        [5, None, "exam", 13 * H, 17 * H, None, 0, "U1/1"],
        [6, None, "fuel", 17 * H, 17.5 * H, None, 0, "U1/1"],
        [1, "1A01", None, 7 * H, 8 * H, 2, 0, "U2/1"],
    ]


def test_formations_hold_the_cancelled_trips_too(full):
    assert rows(full[1]["formations"], "day trip_id units units_from_front seats_short crowding cancelled") == [
        [1, "OUT", 2, "U1|U2", 50, 3000, False],
        [1, "LATE", 1, "U1", 0, 0, False],
        [2, "OUT", 0, None, 450, 27000, True],
        [2, "LATE", 0, None, 0, 0, True],
    ]


def test_a_yard_visit_is_one_connection_with_a_shunt(full):
    assert rows(full[1]["connections"], "day yard empty_runs least_s") == [[1, "C", 2, H + 3 * 300 + 180]]
    assert rows(full[1]["shunts"], "location at_s train_number reason unit_ids in_the_way shunt_s") == [
        ["B", 8 * H, "1A01", "parting", "U1", "U2", 900]
    ]


def test_stands_cover_each_units_whole_time(full):
    assert rows(full[1]["stands"], "location kind unit_ids from_s until_s") == [
        ["A", "night", "U1", None, 7 * H],
        ["A", "night", "U2", None, 7 * H],
        ["A", "idle", "U1", 13 * H, None],
        ["B", "turn", "U1", 8 * H, 8.5 * H],
        ["B", "idle", "U2", 8 * H, None],
        ["B", "turn", "U1", 12 * H - 300, 12 * H],
        ["C", "parked", "U3", None, None],
        ["C", "yard", "U1", 9 * H, 11.5 * H - 300],
    ]


def test_nights_and_clocks_say_where_each_day_leaves_the_fleet(full):
    made = full[1]
    assert rows(made["nights"].query("unit_id != 'U2'"), "night unit_id location arrival_s departure_s ready_s") == [
        [0, "U1", "A", None, 31 * H, None],
        [0, "U3", "C", None, None, 24 * H + 600],
        [1, "U1", "A", 13 * H, None, 17.5 * H],
        [1, "U3", "C", None, None, 600],
        [2, "U1", "A", -11 * H, None, -6.5 * H],
        [2, "U3", "C", None, None, 600 - 24 * H],
    ]
    clocks = made["service_clocks"].query("unit_id == 'U1' and service == 'fuel'")
    assert rows(clocks, "day km_since days_since km_after days_after") == [[1, 680, 4, 0, 0], [2, 0, 1, 0, 1]]
    assert rows(made["services_done"], "service start_s km_since") == [["exam", 13 * H, 180], ["fuel", 17 * H, 680]]


def test_a_rotation_carries_its_clocks_and_an_idle_days_service_waits_for_the_evening():
    change = TWO_DAYS + CYCLIC + EXAM
    _, made = tables(change, "U1>U2 E3 OUT BACK", "U2>U1 E3 exam:A / OUT BACK")
    assert rows(made["service_clocks"], "unit_id day km_since days_since") == [
        ["U1", 1, 240, 2],
        ["U1", 2, 240, 3],
        ["U2", 1, 240, 4],
        ["U2", 2, 120, 1],
    ]
    assert rows(made["services_done"], "day start_s arrival_s departure_s") == [[1, 20 * H, 33000 - 48 * H, 31 * H]]
    assert rows(made["stands"].query("kind != 'turn'"), "unit_ids kind until_s next_unit_id") == [
        ["U1", "idle", 79 * H, "U2"],
        ["U2", "night", 31 * H, "U1"],
    ]


def test_the_column_types_are_the_same_where_there_is_nothing_to_hold(full):
    db, bare = tables("", "U1 E3 OUT", "U2 E3 BACK")
    assert list(bare["diagrams"].diagram_id) == ["U1", "U2"]
    for name, table in bare.items():
        assert db.from_df(table).types == db.from_df(full[1][name]).types, name
