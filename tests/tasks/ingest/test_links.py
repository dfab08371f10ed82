"""fixed_links: which trips a row means, on which days, and what is said of a row that cannot hold."""

from support.feeds import cif, gtfs, schedule
from support.tables import load, refusal, scenario_in
from unitplan.tasks.ingest.overrides import Overrides

TRIPS = """\
trip_id,train_number,origin,destination,departure,arrival,next_trips,days
a1,797,A,B,07:00,07:30,a2,
a2,797,B,C,07:35,08:00,,
b,798,C,A,09:00,10:00,,Mon-Fri
b6,798,C,A,09:30,10:30,,Sat
early,700,C,A,05:00,06:00,,
c,1S25,A,C,11:00,12:00,,
d,1S25,A,C,13:00,14:00,,
sunday,c,C,A,15:00,16:00,,Sun
"""
LOCATIONS = "location,name\nA,Alder\nB,Birch\nC,Cedar\n"
FRIDAY = "date = 2026-03-06\n"


def with_links(folder, *rows, toml=FRIDAY, **tables):
    links = "\n".join(["from_trip,to_trip,link,days", *rows])
    return scenario_in(folder, **{"trips": TRIPS, "locations": LOCATIONS, "fixed_links": links} | tables, toml=toml)


def said_of_links(lines):
    return [line.strip().removeprefix("fixed_links.csv, ") for line in lines if "fixed_links.csv" in line]


def test_a_number_means_that_days_train_by_its_last_leg_and_then_its_first(tmp_path):
    rows = "797,798,Required,", "700,797,forbidden,Sat|Sun", "early,a1,forbidden,Sun", "c@2026-03-08,sunday,required,"
    rules = "trip_id,days,demand\nc,Sat|Sun,10\n"
    scenario = load(with_links(tmp_path, *rows, toml=f"{FRIDAY}[period]\ndays = 3", trip_rules=rules))
    assert scenario.db.table("fixed_links").fetchall() == [
        ("a2", "b", "required", [1]),
        ("a2", "b6", "required", [2]),
        ("c@2026-03-07", "sunday", "required", [3]),
        ("early", "a1", "forbidden", [2, 3]),
    ]
    assert said_of_links(scenario.warnings) == []


def test_each_fault_names_its_row(tmp_path):
    rows = ["7977,798,required,", "700,1S25,required,", "797,798,must,", "798,d,required,", "b,d,forbidden,"]
    folder = with_links(tmp_path, *rows, "a1,a2,forbidden,", "798,797,required,")
    assert said_of_links(refusal(folder).splitlines()) == [
        "row 4, column link: 'must' is not a kind of link. Write required or forbidden.",
        "row 2, column from_trip: '7977' is neither the id nor the train number of any trip, on any day. "
        "Correct it, or delete the row. Did you mean 797?",
        "row 3, column to_trip: '1S25' could be any of 2 trips: 1S25, 11:00 Alder to Cedar (id c); "
        "1S25, 13:00 Alder to Cedar (id d). Write the id of one.",
        "row 8: no unit can make this link: 797 leaves Alder at 07:00, before 798 arrives at Alder at 10:00. "
        "Correct the trips, or change them round.",
        "row 7: forbids a through working: in the timetable, 797 goes on as 797 at Birch (B). "
        "Delete the row, or change the timetable.",
        "row 6, column link: 'forbidden' contradicts row 5, by which 798 to 1S25 is required. "
        "Delete one of the rows, or give them different days.",
    ]


def test_a_link_whose_trip_does_not_run_is_a_warning_and_leaves_the_hash_alone(tmp_path):
    what_if = Overrides(cancel=("797",))
    folder = with_links(tmp_path, "700,sunday,required,", "797,798,required,", "798,d,required,Sat")
    scenario = load(folder, overrides=what_if)
    assert said_of_links(scenario.warnings) == [
        "row 2, column to_trip: 'sunday' does not run on 2026-03-06, so the link is not used.",
        "row 3, column from_trip: '797' is cancelled by the what-if, so the link is not used.",
    ]
    assert scenario.db.execute("select list(trip_id) from trips").fetchall() == [(["early", "b", "c", "d"],)]
    assert load(with_links(tmp_path), overrides=what_if).input_hash == scenario.input_hash
    assert load(with_links(tmp_path, "798,d,required,"), overrides=what_if).input_hash != scenario.input_hash


def test_a_gtfs_train_of_another_date_is_told_from_a_slip(tmp_path):
    trips = "route_id,service_id,trip_id,trip_short_name\nr1,week,007,797\nr1,week,8,798\nr1,extra,9,6001\n"
    gtfs(tmp_path, trips=trips, calendar_dates="service_id,date,exception_type\nextra,20260307,1\n")
    options = {"toml": f"{FRIDAY}[timetable]\nfile = 'gtfs.zip'", "trips": None, "locations": None}
    message = refusal(with_links(tmp_path, "797,798,required,", "797,6001,required,", "797,6002,required,", **options))
    assert [line[:38] for line in said_of_links(message.splitlines())] == ["row 4, column to_trip: '6002' is neith"]


def test_cif_trains_go_by_their_headcodes(tmp_path):
    cif(
        tmp_path,
        schedule("A00001", "ASH 0700, COVE 0720", identity="1S25"),
        schedule("A00002", "COVE 0800, ASH 0820", identity="1S26"),
        schedule("A00003", "COVE 0900, ASH 0920", identity="1S28", days="0000010"),
    )
    options = {"toml": f"{FRIDAY}[timetable]\nfile = 'north.cif'", "trips": None, "locations": None}
    scenario = load(with_links(tmp_path, "1s25,1S26,required,", "1S25,1S28,forbidden,", **options))
    assert scenario.db.table("fixed_links").fetchall() == [("A00001", "A00002", "required", [1])]
    assert "'1S28' does not run on 2026-03-06" in said_of_links(scenario.warnings)[0]
