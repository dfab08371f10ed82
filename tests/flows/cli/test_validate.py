import json

from support.tables import TRIPS, scenario_in
from unitplan.flows.cli.main import main


def test_json_summary(tmp_path, capsys):
    assert main(["validate", str(scenario_in(tmp_path)), "--date", "2026-03-02", "--json"]) == 0
    summary = json.loads(capsys.readouterr().out)
    # With no empty runs, each of the four trips but the last can be followed only by the next.
    expected = {"date": "2026-03-02", "trips": 4, "trains": 4, "locations": 3, "arcs": 3, "warnings": []}
    assert {key: summary[key] for key in expected} == expected


def test_warnings_go_to_standard_error(tmp_path, capsys):
    assert main(["validate", str(scenario_in(tmp_path / "north", trips=TRIPS.replace("61.25", "6125")))]) == 0
    printed = capsys.readouterr()
    assert printed.out.startswith("north is ready to plan.")
    assert "Warning: trips.csv, row 4, column distance_km: '6125' makes an average speed of 5250 km/h" in printed.err


def test_bad_data_is_exit_2(tmp_path, capsys):
    assert main(["validate", str(scenario_in(tmp_path, unit_types=None))]) == 2
    assert "has no unit_types table" in capsys.readouterr().err
