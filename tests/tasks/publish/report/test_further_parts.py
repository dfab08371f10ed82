"""What the report says of the further rules, before any script runs."""

import re

import pytest

from support.markup import paragraph, table, words
from support.report_runs import cyclic_run, fleet_run, once, short_run
from unitplan.tasks.publish.report.summary import open_described, shortage_proof, summarise


def text(run):
    return (run / "report.html").read_text("utf-8")


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    return text(once(fleet_run, tmp_path_factory))


@pytest.fixture(scope="module")
def short(tmp_path_factory):
    return text(once(short_run, tmp_path_factory))


def test_the_period_is_shown_by_unit_and_day(fleet):
    assert table(fleet, "roster")[1:] == [
        ["U1", "Alder", "U1/1 exam → Alder", "idle at Alder", "idle at Alder", "110"],
        ["U2", "Alder", "U2/1 → Alder", "U2/2 → Birch", "idle at Birch", "150"],
        ["U3", "Birch", "stopped at Birch", "stopped at Birch", "stopped at Birch", "0"],
    ]
    assert table(fleet, "fleet")[0][3:6] == ["2", "2", "0"]  # the stopped unit is not a spare


def test_each_night_counts_the_units_that_never_move_too(fleet):
    assert table(fleet, "nights") == [
        ["Alder (A)", "6 cars", "2 (6 cars)", "2 (6 cars)", "1 (3 cars)", "1 (3 cars)"],
        ["Birch (B)", "12 cars", "1 (3 cars)", "1 (3 cars)", "2 (6 cars)", "2 (6 cars)"],
    ]


def test_service_clocks_go_on_from_the_last_service_and_start_again_after_one(fleet):
    assert paragraph(fleet, "service-1").startswith("It is due every 1,000 km or 10 days")
    assert table(fleet, "depots-1") == [["Alder", "1 of 1: U1", "–", "–"]]
    assert table(fleet, "clocks-1") == [
        ["U1", "960 km, 3 d ✓", "0 km, 1 d", "0 km, 2 d", "1,000 km, 8 d"],
        ["U2", "100 km, 1 d", "150 km, 2 d", "150 km, 3 d", "850 km, 7 d"],
        ["U3", "0 km, 8 d", "0 km, 9 d", "0 km, 10 d", "due now"],
    ]


def test_a_shunt_is_listed_and_counts_against_its_connection(fleet):
    assert table(fleet, "shunts") == [["Birch", "U1", "off 1A01 out at 08:00", "U2", "08:00–08:30", "15 min"]]
    # Two runs of 30, three stands of 5, a decoupling of 3 and the shunt's 15, out of four hours.
    assert table(fleet, "tight")[0] == [
        *("Birch, by way of <i>Sidings", "08:00 1A01 out", "12:00 noon", "93 min with a shunt", "147 min")
    ]


def test_each_day_has_its_own_peak(fleet):
    assert paragraph(fleet, "busiest") == "The busiest day, Mon 2 Mar, has all the plan's units at work."
    assert [words(peak) for peak in re.findall('<p id="peak">(.*?)</p>', fleet, re.S)] == [
        "The peak is at 07:00, when 2 of the 2 units at work on this day are on the move.",
        "The peak is at 01:00, when 1 of the 1 unit at work on this day is on the move.",
        "No unit works on this day.",
    ]


def test_a_cyclic_period_is_shown_as_its_rotations(tmp_path):
    page = text(cyclic_run(tmp_path))
    assert paragraph(page, "cycle") == "The plan repeats every day, in 2 rotations."
    assert [row[0] for row in table(page, "roster")] == [
        *("Rotation 1: 2 units of type E3, round in 2 days", "U1", "U3"),
        *("Rotation 2: 1 unit of type E3, round in 1 day", "U2"),
    ]


def test_cancelled_and_short_trains_come_first_apart_from_those_that_a_what_if_took_out(short):
    assert short.index('id="short-trips"') < short.index('id="units"')
    assert paragraph(short, "short-answer") == "1 train is cancelled, and 1 is short of seats, by 50 seats in all."
    assert [[row[0], *row[3:]] for row in table(short, "short-trips")] == [
        ["lost", "cancelled", "0", "30", "30", "3,600"],
        ["full", "E3", "200", "250", "50", "3,000"],
    ]
    assert "is 6,600." in paragraph(short, "short-bounds")
    assert "took extra out of the timetable" in paragraph(short, "withdrawn")


def test_a_plan_that_cancels_every_train_has_a_report_with_no_peak(tmp_path):
    page = text(short_run(tmp_path, lines=()))
    assert paragraph(page, "short-answer").startswith("3 trains are cancelled")
    assert paragraph(page, "peak") == "No unit works on this day."


def test_a_short_fleet_claims_nothing_for_the_whole_timetable(short):
    assert "1 unit works 2 of the day's 3 trips." in words(short[: short.index('id="diagrams"')])
    assert paragraph(short, "bound").startswith("No plan with no more cancellations or crowding can use fewer than 1")
    assert "not how many the whole timetable needs" in paragraph(short, "why-short")


def test_a_bound_of_no_units_is_no_bound(tmp_path_factory):
    with open_described(once(short_run, tmp_path_factory)) as db:
        db.execute("update metrics set units_bound = 0")
        assert summarise(db)["proof"] == "No bound on the number of units is proved."


def test_knock_on_delay_is_called_a_model(short):
    assert paragraph(short, "knock-on").startswith("A model puts the late departures at 2.0 minutes")
    assert table(short, "passed-on") == [["B", "08:00 full", "08:05 back", "0 min", "2.0 min"]]  # all of the mean delay


@pytest.mark.parametrize(
    ("cancelled_bound", "crowding_bound", "first", "last"),
    [
        (2, 1000, "No plan can cancel fewer.", "No plan that cancels no more can have less."),
        (1, 900.5, "The bound on cancellations is 1,", "less than 900, so at most 10.0% of it is avoidable."),
        (0, 0, "The bound on cancellations is 0,", "No bound above 0 is proved for it."),
    ],
)
def test_the_shortage_claims_no_more_than_its_bounds(cancelled_bound, crowding_bound, first, last):
    run = {"when_short": "cancel", "cancelled": 2, "crowding": 1000}
    proof = shortage_proof(run | {"cancelled_bound": cancelled_bound, "crowding_bound": crowding_bound})
    assert proof.startswith(first)
    assert proof.endswith(last)
