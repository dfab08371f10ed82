"""A run of an amended timetable with shifts, as its exports, view, report and `validate` give it."""

import csv
import io
import json
import shutil
import zipfile

import pytest

from support.feeds import gtfs
from support.published import plan_of, publish_plan
from support.scenarios import write_scenario
from support.works import closures, ways
from unitplan.flows.cli.main import main
from unitplan.tasks.ingest.resolve.listing import amended_trains, amendment_lines
from unitplan.tasks.publish.marts import open_results
from unitplan.tasks.scenario import load_scenario

CALLS = {
    "cut": "A 07:00, B 07:10-07:11, C 07:20-07:21, D 07:30",
    "moved": "D 08:00, C , A 08:30",
    "gone": "A 09:00, D 09:30",
    "plain": "A 10:00, B 10:10, D 10:30",
}
SHIFTS = {"cut/2": 2, "plain": -3, "X": 1}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("amended")
    gtfs(folder, CALLS, transfers="from_stop_id,to_stop_id,from_trip_id,to_trip_id,transfer_type\nD,D,cut,moved,1")
    write_scenario(
        folder,
        "date = 2026-03-03\n[timetable]\nfile = 'gtfs.zip'\n[rules]\nmax_earlier = 3\nmax_later = 3",
        unit_types="unit_type,cars,seats\nE,3,200\n",
        closures=closures("B,C,07:00,07:30"),
        amendments="action,trip,minutes\nmove,moved,5\ncancel,gone,",
        trips="trip_id,origin,destination,departure,arrival\nX,Dale,Ash,11:00,11:30",
        calls="trip_id,location,departure\nX,Cove,11:10",
        counts="trip,location,load\nplain,Ash,150\nplain,Béal,80",
    )
    scenario = load_scenario(folder, quick=True)
    plan = plan_of(scenario.db, "U1 E cut/1", "U2 E cut/2 moved plain X")
    plan["shift_minutes"] = [SHIFTS.get(trip, 0) for trip in plan["trip_id"]]
    return scenario, publish_plan(scenario, plan, folder / "results")


def exported(run, folder, kind):
    path = folder / f"out.{kind}"
    assert main(["export", str(run[1]), "--format", kind, "--to", str(path)]) == 0
    return path


def rows(path, name, columns):
    with zipfile.ZipFile(path) as archive:
        table = csv.DictReader(io.StringIO(archive.read(f"{name}.txt").decode()))
        return [" ".join(row[column][:5] or "-" for column in columns.split()) for row in table]


@pytest.mark.parametrize("kind", ["gtfs", "tods"])
def test_the_feed_has_the_trains_as_amended_and_shifted(run, tmp_path, kind):
    path = exported(run, tmp_path, kind)
    assert rows(path, "stop_times", "trip_id stop_id departure_time") == [
        *("cut/1 A 07:00", "cut/1 B 07:10", "cut/2 C 07:23", "cut/2 D 07:32"),
        *("moved D 08:05", "moved C -", "moved A 08:35", "plain A 09:57", "plain B 10:07", "plain D 10:27"),
        *("X D 11:01", "X C 11:11", "X A 11:31"),
    ]
    assert rows(path, "trips", "trip_id route_id trip_headsign") == [
        "cut/1 r1 Béal", "cut/2 r1 -", "moved r1 -", "plain r1 -", "X r1 Ash",
    ]  # fmt: skip
    assert rows(path, "transfers", "from_trip_id to_trip_id") == ["cut/2 moved"]


def test_a_scenario_adopts_the_shifts(run, tmp_path):
    scenario, moves = run[0], exported(run, tmp_path, "amendments").read_text("utf-8-sig")
    assert moves.splitlines()[1:] == [f"move,{trip},2026-03-03,,{minutes}" for trip, minutes in SHIFTS.items()]
    folder = shutil.copytree(scenario.folder, tmp_path / "adopted", ignore=shutil.ignore_patterns("results"))
    (folder / "amendments.csv").write_text(moves + "move,moved,,,5\ncancel,gone,,,")
    changed = {"cut/2": "C 07:23 D 07:32", "plain": "A 09:57 D 10:27", "X": "D 11:01 A 11:31"}
    assert ways(load_scenario(folder, quick=True)) == ways(scenario) | changed


def test_validate_the_view_and_the_report_list_what_each_row_did(run):
    scenario, run_dir = run
    assert amendment_lines(amended_trains(scenario.db), 1)[:6] == [
        "amendments.csv, row 2 (move):",
        "  moved, 08:00 Dale to Ash, is moved: 08:05 Dale to 08:35 Ash",
        "amendments.csv, row 3 (cancel):",
        "  gone, 09:00 Ash to Dale, is cancelled",
        "closures.csv, row 2 (closure):",
        "  cut, 07:00 Ash to Dale, is cut in two: 07:00 Ash to 07:10 Béal; 07:21 Cove to 07:30 Dale",
    ]
    query = "select train_number, effect, trip_ids from amendments order by departure"
    assert open_results(run_dir.parents[1], query).sql(query).fetchall() == [
        ("cut", "cut in two", "cut/1|cut/2"),
        ("moved", "moved", "moved"),
        ("gone", "cancelled", ""),
        ("X", "added", "X"),
    ]
    page = (run_dir / "report.html").read_text("utf-8")
    assert "1 train added, 1 train cancelled, 1 train cut in two, 1 train moved." in page
    [counted] = json.loads(page.partition('id="load-data">')[2].partition("</script>")[0])
    assert (counted["stops"], counted["loads"], counted["seats"]) == (["Ash", "Béal"], [150, 80], 200)
