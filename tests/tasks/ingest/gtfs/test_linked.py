"""In-seat transfers on the way, into the next service day, and against a block_id."""

import datetime

import pytest

from support.feeds import MONDAY, column, gtfs, links, read


def in_seat(*rows):
    return "\n".join(["from_trip_id,to_trip_id,from_stop_id,to_stop_id,transfer_type", *rows])


def test_a_transfer_on_the_way_cuts_the_train_there(tmp_path):
    calls = {
        "main": "A 07:00, B 07:10-07:14, C 07:24-07:30, D 07:40",
        "off": "B 07:17, A 07:27",  # named by its stop
        "on": "A 07:01, C 07:26",  # found by its end
        "x": "A 09:00, B 09:10-09:20, C 09:30",  # these two swap a portion
        "y": "D 08:50, B 09:12-09:22, A 09:32",
        "early": "A 11:00, B 11:10, C 11:20",  # its unit could as well come back for the next
        "late": "B 12:00, D 12:30",
    }
    transfers = in_seat("main,off,B,B,4", "on,main,,,4", "x,y,B,,4", "early,late,,,4")
    timetable = read(gtfs(tmp_path, calls, transfers=transfers))
    assert links(timetable) == {
        "main/1": ["main/2", "off"],
        "on": ["main/3"],
        "main/2": ["main/3"],
        "x/1": ["x/2", "y/2"],
        "y/1": ["y/2"],
    }
    legs = timetable.trips.set_index("trip_id").loc["main/2"]
    assert list(legs[["train_id", "origin", "destination", "departure_s", "arrival_s"]]) == [
        "main",
        *"BC",
        26040,
        26640,
    ]
    assert (legs["distance_km"], timetable.trains) == (11.12, 7)
    assert [warning.rpartition(": ")[2] for warning in timetable.warnings] == ["early to late."]


NIGHT = {"eve": "A 23:30, B 24:05", "owl": "B 00:10, C 00:40", "lark": "C 00:42, D 01:00", "day": "A 09:00, B 09:10"}


@pytest.mark.parametrize(
    ("days", "departures", "through"),
    [
        # Nothing runs on Sunday, so Monday has the night's trains at both of its ends.
        (0, {"owl": 600, "lark": 2520, "owl+1": 87000, "lark+1": 88920}, ["eve", "owl+1", "lark+1"]),
        (1, {"owl": 87000, "lark": 88920}, ["eve", "owl", "lark"]),
        (4, {}, ["eve"]),  # Friday's went with Thursday, and none runs on Saturday
    ],
)
def test_a_train_of_the_next_service_day_goes_with_the_one_that_leads_to_it(tmp_path, days, departures, through):
    feed = gtfs(tmp_path, NIGHT, blocks={"owl": "b", "lark": "b"}, transfers=in_seat("eve,owl,B,B,4"))
    timetable = read(feed, MONDAY + datetime.timedelta(days))
    assert column(timetable, "departure_s") == departures | {"eve": 84600, "day": 32400}
    assert [links(timetable)[trip] for trip in through[:-1]] == [[trip] for trip in through[1:]]
    assert (timetable.trains, timetable.warnings) == (len(departures) + 2, [])


def test_trips_that_are_linked_for_ever_stay_in_their_own_day(tmp_path):
    calls = {"out": "A 00:10, B 12:00", "back": "B 12:10, A 24:05"}
    timetable = read(
        gtfs(tmp_path, calls, transfers=in_seat("out,back,,,4", "back,out,,,4")), datetime.date(2026, 3, 4)
    )
    assert (column(timetable, "departure_s"), links(timetable)) == ({"out": 600, "back": 43800}, {"out": ["back"]})
    assert "goes on into a third: back to out." in timetable.warnings[0]


def test_a_transfer_overrules_a_block_of_either_kind(tmp_path):
    calls = {
        "a1": "A 07:00, B 07:10",
        "a2": "B 07:15, C 07:25",
        "b1": "A 07:02, B 07:12",
        "b2": "B 07:17, D 07:37",
        "c1": "A 09:00, B 09:10",  # two rosters
        "c2": "B 09:20, A 09:30",
        "d1": "C 09:00, B 09:12",
        "d2": "B 09:22, C 09:32",
        "d3": "C 10:00, B 10:10",
        "e1": "A 11:00, B 11:10",  # the transfer agrees with the block, and adds a portion
        "e2": "B 11:15, C 11:25",
        "f1": "B 11:18, D 11:38",
    }
    transfers = in_seat("a1,b2,,,4", "c1,d2,,,4", "d1,c2,,,5", "e1,e2,,,4", "e1,f1,,,4")
    timetable = read(gtfs(tmp_path, calls, blocks={trip: trip[0] for trip in calls}, transfers=transfers))
    assert links(timetable) == {"a1": ["b2"], "c1": ["d2"], "e1": ["e2", "f1"]}
    rosters = timetable.blocks.groupby("block_id")["trip_id"].agg(" ".join).to_dict()
    assert rosters == {"a": "a1 b2", "a/2": "a2", "b": "b1", "c": "c1 d2 d3", "d": "d1 c2", "e": "e1 e2", "f": "f1"}
    (warning,) = timetable.warnings
    assert warning.endswith(": a1 to a2 (block a), b1 to b2 (block b), c1 to c2 (block c), d1 to d2 (block d).")


@pytest.mark.parametrize(
    ("transfers", "reason"),
    [(in_seat("007,8,,,four", "8,007,,,"), "not a whole number: four."), ("Links,,\n007,8,4", "It has links.")],
)
def test_transfers_that_cannot_be_read_are_warned_of(tmp_path, transfers, reason):
    (warning,) = read(gtfs(tmp_path, transfers=transfers)).warnings
    assert warning.endswith(reason)
