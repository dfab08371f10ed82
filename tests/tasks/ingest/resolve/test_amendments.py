"""Amendments, calls, further trains beside a feed, and a what-if's cancellation on one date."""

import pytest

from support.feeds import gtfs
from support.tables import load, refusal, scenario_in
from support.works import CALLS, TRIPS, planned, said, values, ways, works
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.tables.csv_file import read_csv
from unitplan.tasks.ingest.tables.table import read_table
from unitplan.tasks.scenario import Overrides

HEADER = "action,trip,dates,location,minutes\n"
THROUGH = TRIPS.replace("100,\nup", "100,up\nup")
FEED = 'date = 2026-03-03\n[period]\ndays = 2\n[timetable]\nfile = "gtfs.zip"'


def test_each_action_holds_on_its_dates_only(tmp_path):
    rows = "cancel,fast,2026-03-04,,\nmove,up,2026-03-04..2026-03-09,,-5\nStart at,down,,b,\nend_at,down,2026-03-04,D,"
    scenario = planned(tmp_path, days=2, amendments=HEADER + rows)
    assert ways(scenario) == {"down": "B 09:10 E 09:40", "up": "E 10:00 A 10:40", "fast": "A 11:00 E 11:24"}
    assert ways(scenario, 2) == {"down@2026-03-04": "B 09:10 D 09:30", "up@2026-03-04": "E 09:55 A 10:35"}
    assert scenario.db.sql("select day, train_number, effect from amendments").fetchall() == [
        (2, "fast", "cancelled"), (2, "up", "moved"), (1, "down", "cut short"), (2, "down", "cut short"),
        (2, "down", "cut short"),
    ]  # fmt: skip
    moved = scenario.db.sql("select arrival_s from calls where trip_id = 'up@2026-03-04' and location = 'C'")
    assert moved.fetchall() == [(10 * 3600 + 15 * 60,)]


def test_a_lone_date_under_the_heading_date_is_no_label(tmp_path):
    scenario = planned(tmp_path, amendments="action,train,date\ncancel,fast,2026-03-10\ncancel,gone,2026-03-10")
    assert ("fast" in ways(scenario), said(scenario, "amendments")) == (True, [])


def test_a_row_that_matches_no_train_names_the_nearest(tmp_path):
    trips = TRIPS.replace("down", "613").replace("up", "641")
    scenario = planned(tmp_path, trips=trips, calls=None, amendments=HEADER + "cancel,614,2026-03-03,,")
    assert said(scenario, "'614' matches no train on the days planned, so the row has no effect. The nearest is 613.")


def test_a_cut_ends_a_through_working_and_a_cancelled_next_trip_is_no_fault(tmp_path):
    rows = "start_at,up,2026-03-04,C,\ncancel,up,2026-03-05,,"
    scenario = planned(tmp_path, days=3, trips=THROUGH, amendments=HEADER + rows)
    assert scenario.db.sql("select days, next_trips from trips where train_id = 'down'").fetchall() == [
        ([1, 3], ["up"]),
        ([2], []),
    ]


def test_a_number_cuts_a_train_of_two_legs(tmp_path):
    trips = "trip_id,train_number,origin,destination,departure,arrival,next_trips\n"
    trips += "a,7,A,C,09:00,09:19,b\nb,7,C,E,09:21,09:40,\n"
    tables = {"trips": trips, "calls": "train,station,time\n7,B,09:10\n7,D,09:30"}
    assert ways(planned(tmp_path, amendments=HEADER + "end_at,7,,B,", **tables)) == {"a": "A 09:00 B 09:10"}
    assert ways(planned(tmp_path, amendments=HEADER + "start_at,7,,C,", **tables)) == {"b": "C 09:21 E 09:40"}


@pytest.mark.parametrize(
    ("row", "tables", "fault"),
    [
        ("end_at,fast,,C,", {}, "'C' is not where train fast on 2026-03-03 calls"),
        ("end_at,down,,C,", {"calls": None}, "needs to know where trains call"),
        ("end_at,down,,A,", {}, "leaves nothing of train down"),
        ("move,down,,,-600", {}, "to before 00:00"),
        ("move,down,,,25", {"trips": THROUGH}, "up would leave before down, which runs through to it, is in"),
        ("divert,down,,,", {}, "'divert' is not an action"),
    ],
)
def test_refusals(tmp_path, row, tables, fault):
    assert fault in refusal(works(tmp_path, amendments=HEADER + row, **tables))


def test_calls_come_in_any_order_with_or_without_ends_and_times(tmp_path):
    calls = "trip_id,location,arrival,departure\nup,E,,10:00\nup,D,,\nup,c,10:20,10:22\nup,A,10:40,\n"
    scenario = planned(tmp_path, calls=calls + "\n".join(reversed(CALLS.splitlines()[1:4])))
    found = scenario.db.sql(
        "select trip_id, list((location, departure_s // 60 % 60) order by sequence) from calls group by 1"
    )
    assert dict(found.fetchall()) == {
        "down": [("A", 0), ("B", 10), ("c", 21), ("D", 30), ("E", 40)],
        "up": [("E", 0), ("D", 10), ("c", 22), ("A", 40)],
        "fast": [("A", 0), ("E", 24)],
    }


def test_a_trips_table_adds_trains_to_a_feed(tmp_path):
    gtfs(tmp_path)
    trips = "trip_id,origin,destination,departure,arrival,date\nX1,Cove,Dale,12:00,12:10,2026-03-04"
    scenario = load(scenario_in(tmp_path, toml=FEED, trips=trips))
    assert ("X1" in ways(scenario), ways(scenario, 2)["X1"]) == (False, "C 12:00 D 12:10")
    assert scenario.db.sql("select day, source, effect from amendments").fetchall() == [
        (2, "trips.csv, row 2", "added")
    ]
    assert "trips.csv, row 2, column destination: 'Covee' is no stop of gtfs.zip. Did you mean Cove?" in refusal(
        scenario_in(tmp_path, trips=trips.replace("Dale", "Covee"))
    )
    assert "trips.csv, row 2, column trip_id: '8' is on more" in refusal(
        scenario_in(tmp_path, trips=trips.replace("X1", "8"))
    )


def test_a_what_if_cancels_on_one_date(tmp_path):
    folder = works(tmp_path, days=3, fixed_links="from_trip,to_trip,link\ndown,up,required")
    scenario = load(folder, overrides=Overrides(cancel=("up@2026-03-04",)))
    assert values(scenario, "days")["up"] == [1, 3]
    assert scenario.db.sql("select days from fixed_links").fetchall() == [([1, 3],)]
    assert scenario.db.sql("select planned_id, day from withdrawn_trips").fetchall() == [("up", 2)]
    assert "is not for a date that is planned. The run is of 2026-03-03 to 2026-03-05." in refusal(
        folder, overrides=Overrides(cancel=("up@2026-03-09",))
    )


def test_a_number_that_two_trains_share_is_refused(tmp_path):
    trips = "trip_id,train_number,origin,destination,departure,arrival\na,7,A,E,09:00,09:40\nb,7,E,A,10:00,10:40"
    message = refusal(works(tmp_path, trips=trips, calls=None, amendments=HEADER + "cancel,7,,,"))
    assert "'7' could be any of 2 trips: 7, 09:00 A to E (id a); 7, 10:00 E to A (id b)." in message


@pytest.mark.parametrize(("heading", "cell"), [("When", "2026-03-10"), ("Datum", "10.03.26"), ("Applies", "Sat")])
def test_dates_under_an_unknown_heading_are_refused(heading, cell):
    grid = read_csv(f"action,trip,{heading}\ncancel,up,{cell}".encode(), "amendments.csv", "amendments")
    with pytest.raises(InputError, match=f"the column '{heading}' looks like da"):
        read_table(grid, "amendments")


def test_a_train_cannot_end_where_it_only_passes(tmp_path):
    folder = works(tmp_path, calls="trip_id,location,pass\nfast,C,11:12", amendments=HEADER + "end_at,fast,,C,")
    assert "'C' is not where train fast on 2026-03-03 calls" in refusal(folder)
