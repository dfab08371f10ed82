"""Trip updates against a feed in New York, in which 007 runs A 07:00, B 07:10, C 07:20, and 8 runs back."""

import datetime
import gzip
import json
from zoneinfo import ZoneInfo

import pytest
from google.protobuf import json_format
from google.transit.gtfs_realtime_pb2 import FeedMessage

from support.feeds import CALLS, MONDAY, gtfs
from support.scenarios import write_scenario
from unitplan.flows.replan.basis import Basis
from unitplan.flows.replan.request import ReplanRequest
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.replan.disruption import Disruption
from unitplan.tasks.replan.incidents import Names
from unitplan.tasks.replan.realtime import from_updates
from unitplan.tasks.replan.realtime_file import operating_day, read_updates
from unitplan.tasks.scenario import load_scenario

ZONE = ZoneInfo("America/New_York")


def posix(clock, day=2):
    return int(datetime.datetime.fromisoformat(f"2026-03-{day:02}T{clock}").replace(tzinfo=ZONE).timestamp())


def update(trip_id, *stops, delay=None, **trip):
    return {"trip": {"tripId": trip_id, **trip}, "stopTimeUpdate": list(stops), "delay": delay}


def snapshot(*updates, at=posix("07:05:30")):  # noqa: B008
    entities = [{"id": str(number), "tripUpdate": each} for number, each in enumerate(updates)]
    return json_format.ParseDict(
        {"header": {"gtfsRealtimeVersion": "2.0", "timestamp": at}, "entity": entities}, FeedMessage()
    )


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    folder = write_scenario(
        tmp_path_factory.mktemp("coast"),
        'date = 2026-03-02\n[timetable]\nfile = "gtfs.zip"',
        unit_types="unit_type,cars,seats\nE,4,200\n",
    )
    gtfs(
        folder,
        CALLS | {"loop": "A 09:00, B 09:10, A 09:20", "often": "A 00:00, B 00:10"},
        agency="agency_id,agency_name,agency_timezone\nNR,North Rail,America/New_York\n",
        frequencies="trip_id,start_time,end_time,headway_secs\noften,10:00:00,11:00:00,1800\n",
    )
    return load_scenario(folder, quick=True)


def read(scenario, *updates):
    incidents, warnings = from_updates(snapshot(*updates), "now.pb", scenario, Names(scenario.db, ()))
    return {each.trip_id: each.minutes if each.incident == "late" else each.incident for each in incidents}, warnings


def test_a_train_is_as_late_as_its_last_update_says(scenario):
    found, warnings = read(
        scenario,
        update(
            "007",
            {"stopId": "B", "departure": {"time": posix("07:19"), "delay": 60}},
            {"stopId": "C", "scheduleRelationship": "NO_DATA"},
        ),
        update(
            "8",
            {"stopSequence": 9, "departure": {"delay": 900}},
            {"stopSequence": 11, "arrival": {"time": posix("08:29:40")}},
        ),
        update(
            "loop", {"stopId": "B", "arrival": {"delay": 600}}, {"stopId": "A", "arrival": {"time": posix("09:18")}}
        ),
        update("often", {"stopId": "B", "arrival": {"time": posix("10:43")}}, startTime="10:30:00"),
    )
    [(second,)] = scenario.db.sql("select trip_id from trips where departure_s = 37800").fetchall()
    assert (found, warnings) == ({"007": 9, "8": 5, "loop": 0, second: 3}, [])


def test_updates_of_no_use_are_counted_in_one_warning(scenario):
    found, [warning] = read(
        scenario,
        update("007", scheduleRelationship="CANCELED"),
        update("8", delay=240),
        update("loop", delay=600, startDate="20260301"),
        update("ghost", delay=600),
        update("extra", scheduleRelationship="NEW"),
    )
    assert found == {"007": "cancelled", "8": 4}
    assert (
        warning == "now.pb: 3 of its 5 updates were not used: 2 for no train of the timetable (loop, ghost); "
        "1 for added trains (extra)."
    )


def test_the_date_and_the_time_are_the_file_s_own(scenario, tmp_path):
    (file := tmp_path / "now").write_bytes(
        snapshot(update("8", delay=60), at=posix("07:05:30", day=3)).SerializeToString()
    )
    (plan := tmp_path / "plan.csv").write_text(
        "unit_id,unit_type,sequence,activity,trip_id,origin,destination\nU,E,1,trip,8,C,A\n"
    )

    def basis(date=None, **told):
        return Basis(
            ReplanRequest(str(scenario.folder), tmp_path, date, str(plan), Disruption(incidents=str(file), **told))
        )

    assert (basis().request.date, basis().at_s, basis(at="07:10").at_s) == (datetime.date(2026, 3, 3), 25530, 25800)
    with pytest.raises(InputError, match="now was taken on 2026-03-03 at 07:05, not on 2026-03-05"):
        basis(datetime.date(2026, 3, 5))


@pytest.mark.parametrize(
    ("clock", "named", "day"), [("00:30", "", 2), ("00:30", "20260303", 3), ("04:00", "20260302", 2)]
)
def test_after_midnight_the_day_is_the_one_that_the_updates_name(clock, named, day):
    assert operating_day(snapshot(update("8", startDate=named), at=posix(clock, 3)), ZONE) == MONDAY.replace(day=day)


def test_protobuf_and_each_spelling_of_json_read_alike(tmp_path):
    feed = snapshot(update("8", {"stopId": "A", "arrival": {"delay": 60}}))
    capitals = json_format.MessageToJson(feed).replace('"entity"', '"Entities"').replace('"trip', '"Trip')
    snake = json_format.MessageToJson(feed, preserving_proto_field_name=True, use_integers_for_enums=True)
    data = feed.SerializeToString()
    for content in (data, gzip.compress(data), capitals.encode(), snake.encode("utf-8-sig"), snake.encode("utf-16")):
        (tmp_path / "updates").write_bytes(content)
        assert read_updates(tmp_path / "updates") == feed


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("now.pb", snapshot(update("8", delay=60)).SerializeToString()[:-3]),
        ("now.pb", b""),
        ("now.pb", b"<html>Too many requests</html>"),
        ("now.json", json.dumps({"error": "no key"}).encode()),
        ("now.json", b"[1]"),
        ("now", b'{"header": {"timestamp": "noon"}}'),
    ],
)
def test_a_broken_download_is_refused(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match="cannot be read as GTFS-Realtime"):
        read_updates(tmp_path / name)
