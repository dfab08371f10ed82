"""Trains that change on the way, and paths that run only as required."""

from support.feeds import association, cif, column, links, read, schedule


def ends(timetable):
    trips = timetable.trips
    return dict(zip(trips["trip_id"], trips["origin"] + " " + trips["destination"], strict=True))


def test_a_train_is_read_from_its_first_passenger_stop_to_its_last(tmp_path):
    feed = cif(
        tmp_path,
        schedule("STARTS", "DEPOT 0540, ASH>OO 0550 0600, COVE 0650", kind="PEE"),
        schedule("ENDS01", "ASH 0700, BEAL>EE 0720 0725, DEPOT 0740"),
        schedule("PASSES", "DEPOT 0740, JN>OO 0745, ASH 0750 0800, BEAL 0820 0821, JN>EE 0830, DEPOT 0840", kind="PEE"),
        schedule("MIDDLE", "ASH 0900, BEAL>EE 0910 0911, COVE>XX 0920 0921, DALE 0930"),
        schedule("NEVER1", "DEPOT 1000, ASH>ES 1010 1011, BEAL 1020", kind="PEE"),
        schedule("GOODS1", "DEPOT 1000, ASH>OO 1010 1011, BEAL 1020", kind="FEE"),
        schedule("DAWN01", "DEPOT 0250, ASH>OO 0300 0310, BEAL 0330", kind="PEE", dates="260302260302"),
    )
    timetable = read(feed, speed_kmh=60)
    assert ends(timetable) == {
        "DAWN01": "ASH BEAL",  # in the day by its passenger start, though it sets out before 03:00
        "STARTS": "ASH COVE",
        "ENDS01": "ASH BEAL",
        "PASSES": "ASH BEAL",
        "MIDDLE": "ASH DALE",
    }
    assert (column(timetable, "departure_s")["STARTS"], column(timetable, "arrival_s")["ENDS01"]) == (21600, 26400)
    assert (column(timetable, "route")["STARTS"], timetable.warnings) == ("21700002", [])


def test_paths_that_run_as_required_are_planned_only_when_asked_for(tmp_path):
    feed = cif(
        tmp_path,
        association("ALWAYS", "CALLED", "VVS", "BEAL"),
        schedule("ALWAYS", "ASH 0700, BEAL 0710 0715, COVE 0720", characteristics="D"),
        schedule("CALLED", "BEAL 0718, DALE 0740", characteristics="DQ"),
        schedule("PARTLY", "ASH 0800, BEAL>OOY 0810 0811, COVE 0820"),
    )
    plain, wanted = read(feed, speed_kmh=60), read(feed, speed_kmh=60, as_required=True)
    assert ends(plain) == {"ALWAYS": "ASH COVE", "PARTLY": "ASH BEAL"}
    (warning,) = plain.warnings
    assert "left out: CALLED, PARTLY. To plan them, set as_required = true" in warning
    assert read(feed, speed_kmh=60, as_required=False).warnings == []
    assert (ends(wanted)["PARTLY"], links(wanted)) == ("ASH COVE", {"ALWAYS/1": ["ALWAYS/2", "CALLED"]})
