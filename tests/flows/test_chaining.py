import shutil

import pytest

from support.nights import FLEET, LAST_SERVICES, line, march, night, published_night
from unitplan.flows.chaining import as_a_night, handover_for
from unitplan.flows.cli.main import main
from unitplan.flows.request import RunRequest
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.replan.earlier import earlier_plan


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """The scenario, the results folder, and its one run: 2 to 4 March."""
    folder = tmp_path_factory.mktemp("chain")
    scenario, out = line(folder / "line"), folder / "out"
    return scenario, out, published_night(scenario, out, 2, 3, after="latest")


def fleet(scenario):
    return scenario.db.execute("select unit_id, location, ready_s from fleet").fetchall()


def clocks(scenario):
    return scenario.db.execute("select unit_id, km_since, days_since from last_services").fetchall()


def test_the_first_night_starts_from_the_fleet_table_and_says_so(first, tmp_path):
    handover = handover_for(RunRequest(str(first[0]), tmp_path, after="latest"))
    assert handover.run_id is None
    assert "starts from the fleet table" in handover.notes[0]


def test_a_night_starts_where_the_last_ends_and_keeps_close_to_what_it_said_of_the_same_days(first):
    folder, out, run = first
    handover, scenario = night(folder, out, 3, 3, after="latest")
    assert (handover.run_id, handover.plan, handover.notes) == (run.name, run, [])
    # U1 is in at 00:30 and U2 at 23:30, and each takes ten minutes to turn.
    assert fleet(scenario) == [("U1", "B", 40 * 60), ("U2", "A", -20 * 60), ("U3", "A", None)]
    assert clocks(scenario) == [("U1", 150, 2), ("U2", 260, 3), ("U3", 300, 4)]
    earlier = earlier_plan(scenario.db, "line", str(run), out)
    assert earlier.is_partial
    steps = [(step.day, step.trip_id or step.service) for step in earlier.steps if step.unit_id == "U2"]
    assert steps == [(1, "down"), (1, "exam"), (2, "up")]


def test_after_a_missed_night_it_goes_on_from_the_last_plan_that_covers_the_eve(first):
    _, scenario = night(*first[:2], 4, after="latest")
    assert f"covers 2026-03-03 is the run {first[2].name}" in scenario.warnings[0]
    assert fleet(scenario)[1] == ("U2", "B", 150 * 60)  # its exam takes from 00:30 to 02:30
    assert clocks(scenario)[:2] == [("U1", 210, 3), ("U2", 0, 0)]


def test_a_correction_applies_once(first, tmp_path):
    out = shutil.copytree(first[1], tmp_path / "out")
    corrected = {
        "fleet": FLEET.replace("U3,E,A,", "U3,E,B,09:00"),
        "last_services": LAST_SERVICES.replace("U1,exam,100,1", "U1,exam,0,0"),
    }
    folder = line(tmp_path / "line", **corrected)
    second = published_night(folder, out, 3, 1, after="latest")
    handover, scenario = night(folder, out, 4, after="latest")
    assert handover.source == second
    assert fleet(scenario)[2] == ("U3", "B", (9 - 24) * 3600)  # yesterday's 09:00, not today's
    assert clocks(scenario) == [("U1", 60, 1), ("U2", 310, 4), ("U3", 300, 5)]
    assert not any("corrected" in warning for warning in scenario.warnings)


def test_stopping_a_unit_plans_the_rest_of_the_current_plan_from_the_same_start(first):
    folder, out, run = first
    handover, scenario = night(folder, out, 2, what_if=Overrides(stop=("U1",)))
    assert (handover.plan, scenario.days) == (run, 3)
    assert fleet(scenario) == [("U1", "A", None), ("U2", "B", None), ("U3", "A", None)]
    assert clocks(scenario) == [("U1", 100, 1), ("U2", 200, 2), ("U3", 300, 3)]
    assert scenario.db.execute("select unit_id from fleet where not in_service").fetchall() == [("U1",)]
    later = handover_for(RunRequest(str(folder), out, march(3), what_if=Overrides(stop=("U1",))))
    assert (later.source, later.night, later.days) == (run, 1, 2)


def test_a_unit_left_at_a_place_that_is_unknown_today_is_named(first, tmp_path):
    trips = "trip_id,origin,destination,departure,arrival\ndown,A,C,23:30,24:30\nup,C,A,22:30,23:30\n"
    services = "service,locations,every_days\nexam,A,30\n"

    def said(name, locations):
        folder = line(tmp_path / name, trips=trips, services=services, locations=locations, fleet=FLEET)
        return [each for each in night(folder, first[1], 3, after="latest")[1].warnings if "no trip serves and" in each]

    [warning] = said("unlisted", None)
    assert warning.startswith(f"The fleet of the run {first[2].name} has U1 at B, which")
    assert said("listed", "location\nA\nB\nC\n") == []


def test_a_what_if_hands_no_fleet_over(first, tmp_path):
    out = shutil.copytree(first[1], tmp_path / "out")
    what_if = published_night(first[0], out, 2, 1, what_if=Overrides(buffer=1.0))
    assert handover_for(RunRequest(str(first[0]), out, march(3), after="latest")).run_id == first[2].name
    with pytest.raises(InputError, match="is a what-if"):
        handover_for(RunRequest(str(first[0]), out, march(3), after=what_if.name))


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        ("--after latest --date 2026-03-07", "ends on 2026-03-04, so it does not say where"),
        ("--after RUN --date 2026-03-06", "Plan 2026-03-05 first"),
        ("--after RUN --date 2026-03-01", "begins on 2026-03-02"),
        ("--after nobody", "'nobody' is neither"),
        ("--after latest --cyclic", "--no-cyclic"),
        ("--method paper", "takes no period, fleet table or services"),
        ("--days 0", "days must be"),
    ],
)
def test_what_cannot_be_joined_is_refused_in_a_line_before_a_server_starts(first, flags, complaint, capsys):
    folder, out, run = first
    assert main(["run", str(folder), "--out", str(out), *flags.replace("RUN", run.name).split()]) == 2
    (said,) = capsys.readouterr().err.splitlines()
    assert complaint in said


def test_served_nights_are_chained_and_look_ahead_only_with_a_fleet_table(first):
    chained, plain = (as_a_night(RunRequest(str(name), after="auto")) for name in (first[0], "demo"))
    assert (chained.after, chained.usual_days, plain.after, plain.usual_days) == ("latest", 3, None, None)
