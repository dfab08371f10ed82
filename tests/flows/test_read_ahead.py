"""The flow takes over the reading that was made before Prefect started."""

from dataclasses import replace

from support.tables import scenario_in
from unitplan.flows.chaining import ingest_request, reading_ahead
from unitplan.flows.request import RunRequest
from unitplan.tasks.scenario import Overrides, validate


def test_a_scenario_is_read_once_unless_the_terms_change(tmp_path):
    request = RunRequest(str(scenario_in(tmp_path, toml="[rules]\nmax_units = 6")))  # so that formations are counted
    with reading_ahead(request, None):
        (tmp_path / "trips.csv").unlink()
        assert ingest_request(replace(request, what_if=Overrides(demand_scale=2)), None).faults
        assert validate(ingest_request(request, None), quick=True).trains == 4
        assert ingest_request(request, None).faults
