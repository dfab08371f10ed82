"""The bookings table, the limits on shifts, and the settings of a re-plan."""

import pytest

from support.tables import TRIPS, column, load, refusal, scenario_in
from unitplan.tasks.ingest.plan import read_steps

DATED = "date = 2026-03-03\n"
HEADER = "booking_id,location,starts,ends,unit_id,unit_type,service,required\n"
FLEET = {
    "fleet": "unit_id,unit_type,location\nU1,E4,Alder",
    "services": "service,locations,every_km,units_per_night\nexam,Alder,5000,0",
}
HOUR = 3600


def test_bookings_count_from_the_first_midnight_and_those_that_are_over_are_left_out(tmp_path):
    rows = """\
        over,Gone,2026-03-02 09:00,2026-03-03 00:00,U0,,,
        begun,alder,2026-03-02 22:00,2026-03-03 06:00,u1,,EXAM,
        later,Cedar,9 Mar 2026 08:00,2026-03-09 24:00,,D2,,no
    """
    scenario = load(scenario_in(tmp_path, toml=DATED, bookings=HEADER + rows, **FLEET))
    assert scenario.db.table("bookings").fetchall() == [
        ("begun", "Alder", -2 * HOUR, 6 * HOUR, "U1", "E4", "exam", True, 0, 0),
        ("later", "Cedar", (6 * 24 + 8) * HOUR, 7 * 24 * HOUR, None, "D2", None, False, 0, 0),
    ]


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("Aldre,2026-03-03 09:00,2026-03-03 10:00,,,", "location: 'Aldre' is no location"),
        ("Alder,2026-03-03 09:00,2026-03-03 08:00,,,", "ends: '2026-03-03 08:00' is not after the start"),
        ("Alder,09:00,2026-03-03 10:00,,,", "starts: '09:00' is not a date and a time"),
        ("Alder,2026-03-03,2026-03-04,,,", "ends: '2026-03-04' has no time"),
        ("Alder,2026-03-03 09:00,2026-03-03 10:00,U2,,", "unit_id: 'U2' is not in the fleet"),
        ("Alder,2026-03-03 09:00,2026-03-03 10:00,U1,D2,", "unit_type: 'D2' is not the type of U1"),
        ("Alder,2026-03-03 09:00,2026-03-03 10:00,,,wash", "service: 'wash' is not in the services"),
    ],
)
def test_a_faulty_booking_is_refused_with_its_row(tmp_path, row, fault):
    folder = scenario_in(tmp_path, toml=DATED, bookings=f"{HEADER}b,{row},", **FLEET)
    assert f"bookings.csv, row 2, column {fault}" in refusal(folder)


def test_a_cyclic_period_has_no_bookings(tmp_path):
    bookings = HEADER + "b,Alder,2026-03-03 09:00,2026-03-03 10:00,,,,"
    assert "cannot keep an appointment" in refusal(
        scenario_in(tmp_path, toml=DATED + "[period]\ncyclic = true", bookings=bookings)
    )


def test_a_plan_names_bookings_and_shifts(tmp_path):
    (plan := tmp_path / "plan.csv").write_text(
        "unit_id,unit_type,sequence,activity,trip_id,booking_id,origin,destination,shift_minutes\n"
        "U1,E4,1,trip,2,,A,B,-3\nU1,E4,2,Booking,,b,B,B,\nU1,E4,3,trip,3,,B,A,"
    )
    steps = [(step["activity"], step["booking_id"], step["shift_minutes"]) for step in read_steps(plan)]
    assert steps == [("trip", None, -3), ("booking", "b", 0), ("trip", None, 0)]


def test_a_rule_overrides_a_trip_s_own_shifts_and_that_the_default(tmp_path):
    trips = TRIPS.replace("demand\n", "demand,max_later\n").replace(",180\n", ",180,5\n").replace(",90\n", ",90,5\n")
    rules = "route,max_earlier,max_later\nHill,0,0"
    scenario = load(
        scenario_in(tmp_path, toml="[rules]\nmax_earlier = 2\nmax_later = 3", trips=trips, trip_rules=rules)
    )
    assert column(scenario, "trips", "max_earlier") == [2, 2, 0, 0]
    assert column(scenario, "trips", "max_later") == [3, 5, 0, 0]


def test_a_re_plan_s_settings(tmp_path):
    settings = load(scenario_in(tmp_path, toml="[replan]\nchange = 70")).replan
    assert (settings.change, settings.max_delay, settings.seat_minute) == (70, 10, 0.1)
    assert "[replan] max_delay must be a whole number" in refusal(
        scenario_in(tmp_path, toml="[replan]\nmax_delay = -1")
    )


def test_a_location_s_position_is_a_label(tmp_path):
    plain = load(scenario_in(tmp_path, locations="location\nAlder\nCedar"))
    placed = load(scenario_in(tmp_path, locations='location,Latitude,lon\nAlder,51.500,"1,250 W"\nCedar,151,0'))
    assert placed.db.sql("select lat, lon from locations").fetchall() == [(51.5, -1.25), (None, None), (None, 0)]
    assert placed.input_hash == plain.input_hash
