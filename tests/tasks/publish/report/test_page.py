"""What the report says before any script runs."""

import re

import pytest

from support.markup import paragraph, table
from support.published import plan_of, publish_plan
from support.scenarios import write_scenario
from unitplan.tasks.publish.report.codes import station_codes
from unitplan.tasks.scenario import load_scenario


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    write_scenario(
        folder,
        trips="""
            trip_id,origin,destination,departure,arrival,demand,allowed_types,next_trips,first_class_demand
            just,A,B,07:00,08:00,265,,,
            short-type,A,B,07:30,08:30,210,E3,,4
            well-over,A,B,07:45,08:20,390,E3,,
            divides,B,C,08:09,09:00,270,,left|right,
            left,C,A,09:05,09:30,0,,,
            right,C,B,09:06,09:30,0,,,
            """,
        unit_types="unit_type,family,cars,seats,available,first_class_seats\nE3,E,3,200,9,12\nE4,E,4,260,,24\n",
    )
    scenario = load_scenario(folder, quick=True)
    diagrams = ["just divides left", "just divides right", "short-type", "short-type", "well-over", "well-over"]
    plan = plan_of(scenario.db, *(f"U{number} E3 {trips}" for number, trips in enumerate(diagrams)))
    return (publish_plan(scenario, plan, folder / "results", units_bound=5) / "report.html").read_text("utf-8")


def test_the_answer_gives_the_bound_and_the_fleet_against_what_is_available(page):
    assert paragraph(page, "bound") == "No plan can use fewer than 5 units, so this one is at most 1 above the best."
    assert [[row[0], *row[3:6]] for row in table(page, "fleet")] == [
        ["E3", "6", "9", "3"],
        ["E4", "0", "no limit", "–"],
    ]
    assert "do not balance" in page[: page.index('id="diagrams"')]


def test_the_peak_is_the_first_time_at_which_most_units_move(page):
    assert paragraph(page, "peak").startswith("The peak is at 07:45, when 6 of the 6 units are on the move.")
    assert [row[0] for row in table(page, "peak-trips")] == ["just", "short-type", "well-over"]


def test_marginal_trips_are_measured_against_the_largest_smaller_train_that_is_allowed(page):
    # `well-over` is far past one unit's seats, and `divides` needs two units whatever its demand.
    assert [[row[0], *row[2:]] for row in table(page, "marginal")] == [
        ["just ●", "265", "E4 (260)", "5"],
        ["short-type ●", "210 + 4 first", "E3 (200 + 12 first)", "10"],
    ]


def test_tight_connections_leave_out_through_workings(page):
    assert table(page, "tight") == [["B", "08:00 just", "08:09 divides", "5 min", "4 min"]]


def test_a_plain_day_has_no_part_for_a_further_rule(page):
    assert re.findall('<section id="(.*?)"', page) == [
        "summary",
        "diagrams",
        "stations",
        "why",
        "seats",
        "search",
        "checks",
    ]
    assert not re.search('id="(shortage|day-bar|busiest)"', page)


def test_station_codes_differ_and_keep_ids_that_are_codes():
    names = {"1": "Jamaica", "2": "Jamaica", "JAM": "Jam Lane", "4": "Long Island City", "5": "?", "6": "?"}
    codes = station_codes(names)
    assert (codes["JAM"], codes["4"]) == ("JAM", "LIC")
    assert len(set(codes.values())) == len(names)
