"""The day's feed, with block_id filled in."""

import zipfile
from textwrap import dedent

import pandas as pd
import pytest

from support.published import plan_of, publish_plan
from support.scenarios import write_scenario
from support.tiny_period import steps_of
from unitplan.flows.cli.main import main
from unitplan.tasks.scenario import load_scenario

FEED = {
    "agency": "agency_id,agency_name\nR,Rail",
    "routes": "route_id,agency_id,route_type\nmain,R,2",
    "stops": "stop_id,stop_name,stop_lat,stop_lon\nA,A,50,0\nB,B,50.3,0\nC,C,50.6,0",
    "calendar_dates": "service_id,date,exception_type\nmon,20260302,1\ntue,20260303,1",
    "trips": """\
        route_id,service_id,trip_id,block_id,trip_headsign
        main,mon,first,old,"B, then C"
        main,mon,second,old,C
        main,mon,back,,A
        main,mon,often,,B
        main,tue,tomorrow,,B""",
    "stop_times": """\
        trip_id,stop_sequence,stop_id,arrival_time,departure_time
        first,1,A,07:00:00,07:00:00
        first,2,B,07:30:00,07:30:00
        second,1,B,07:34:00,07:34:00
        second,2,C,08:00:00,08:00:00
        back,1,B,08:00:00,08:00:00
        back,2,A,08:30:00,08:30:00
        often,1,A,00:00:00,00:00:00
        often,2,B,00:30:00,00:30:00
        tomorrow,1,A,07:00:00,07:00:00
        tomorrow,2,B,07:30:00,07:30:00""",
    "frequencies": "trip_id,start_time,end_time,headway_secs\noften,23:00:00,24:30:00,3600",
    "transfers": "from_trip_id,to_trip_id,transfer_type\ntomorrow,second,1",
    "calendar_attributes": "service_id,description\nmon,Monday",
    "read_me": "Notes\nProse, with commas, is no table.",
}


def scenario_on(folder, feed):
    toml = f"date = 2026-03-02\n[timetable]\nfile = '{feed}'"
    return load_scenario(write_scenario(folder, toml, unit_types="unit_type,cars,seats\nE,3,200\n"), quick=True)


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gtfs")
    (folder / "feed").mkdir()
    for name, text in FEED.items():
        (folder / "feed" / f"{name}.txt").write_text(dedent(text) + "\n")
    scenario = scenario_on(folder, "feed")
    plan = plan_of(scenario.db, "U1 E first second", "U2 E first back often@23:00:00", "U3 E often@24:00:00")
    run = publish_plan(scenario, plan, folder / "results")
    assert main(["export", str(run), "--format", "gtfs", "--to", str(folder / "day.zip")]) == 0
    return folder, run, scenario


def rows(folder, name, *columns):
    with zipfile.ZipFile(folder / "day.zip") as archive:
        return pd.read_csv(archive.open(f"{name}.txt"), dtype=str)[list(columns)].to_numpy().tolist()


def test_each_trip_of_the_day_has_the_block_of_its_first_unit(made):
    assert rows(made[0], "trips", "trip_id", "block_id", "trip_headsign") == [
        ["back", "U2", "A"],
        ["first", "U1", "B, then C"],
        ["often@23:00:00", "U2", "B"],
        ["often@24:00:00", "U3", "B"],
        ["second", "U1", "C"],
    ]
    assert [unit for trip, unit in rows(made[0], "unit_trips", "trip_id", "unit_id") if trip == "first"] == ["U1", "U2"]
    assert rows(made[0], "transfers", "from_trip_id", "to_trip_id", "transfer_type") == [["first", "second", "4"]]


def test_other_files_are_carried_over_unless_they_cannot_be_true_of_the_day(made):
    with zipfile.ZipFile(made[0] / "day.zip") as archive:
        names = {name.removesuffix(".txt") for name in archive.namelist()}
    assert names == set(FEED) - {"frequencies", "calendar_attributes", "read_me"} | {"unit_trips"}


def test_the_exported_feed_reads_as_the_same_day(made, tmp_path):
    folder, _, scenario = made
    again = scenario_on(tmp_path, folder / "day.zip")
    assert (
        again.db.execute("from trips order by all").fetchall()
        == scenario.db.execute("from trips order by all").fetchall()
    )


def test_a_feed_that_has_changed_since_the_run_is_refused(made, tmp_path, capsys):
    folder, run, _ = made
    times = folder / "feed" / "stop_times.txt"
    original = times.read_text()
    times.write_text(original.replace("08:30:00", "08:35:00"))
    status = main(["export", str(run), "--format", "gtfs", "--to", str(tmp_path / "day.zip")])
    times.write_text(original)
    assert status == 2
    assert "has changed since this run: trip back" in capsys.readouterr().err


@pytest.mark.slow
def test_a_period_gives_the_feed_of_the_day_that_is_chosen(made, tmp_path, capsys):
    """`first` runs on both days, with a demand and so an id of its own on Tuesday. Most other trips are cancelled."""
    (tmp_path / "feed").mkdir()
    calendar = FEED["calendar_dates"] + "\nmon,20260303,1"
    for name, text in (
        FEED | {"calendar_dates": calendar, "transfers": "from_trip_id,to_trip_id,transfer_type"}
    ).items():
        (tmp_path / "feed" / f"{name}.txt").write_text(dedent(text) + "\n")
    toml = "date = 2026-03-02\n[timetable]\nfile = 'feed'\n[rules]\nwhen_short = 'cancel'\n[period]\ndays = 2"
    tables = {"unit_types": "unit_type,cars,seats\nE,3,200\n", "trip_rules": "trip_id,days,demand\nfirst,Tue,50\n"}
    scenario = load_scenario(write_scenario(tmp_path, toml, **tables), quick=True)
    plan = pd.DataFrame(steps_of("U1 E first second", "U2 E / first@2026-03-03 second"), dtype=object)
    command = ["export", str(publish_plan(scenario, plan, tmp_path / "results")), "--format", "gtfs"]
    for flags, words in (([], "Choose it with --day"), (["--day", "3"], "no day 3")):
        assert main([*command, *flags, "--to", str(tmp_path / "day.zip")]) == 2
        assert words in capsys.readouterr().err
    assert main([*command, "--day", "2", "--to", str(tmp_path / "day.zip")]) == 0
    assert "trips that the plan cancels" in capsys.readouterr().out
    with zipfile.ZipFile(tmp_path / "day.zip") as feed:
        trips, dates, transfers = (
            pd.read_csv(feed.open(f"{name}.txt")) for name in ("trips", "calendar_dates", "transfers")
        )
    assert dict(zip(trips.trip_id, trips.block_id, strict=True)) == {"first": "U2", "second": "U2"}
    assert list(dates.date) == [20260303]
    assert list(zip(transfers.from_trip_id, transfers.to_trip_id, strict=True)) == [("first", "second")]
