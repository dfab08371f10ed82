import inspect
from dataclasses import fields
from datetime import date, datetime

import pytest
from prefect.utilities.schema_tools.validation import validate

from unitplan.flows.served import _request, day_after, served_flow
from unitplan.flows.serving import nightly
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.ingest.overrides import Overrides


@pytest.mark.parametrize(
    ("scheduled", "zone", "day"),
    [
        ("2026-03-01T22:00Z", "Europe/London", date(2026, 3, 2)),
        ("2026-03-02T03:00Z", "America/New_York", date(2026, 3, 2)),  # 22:00 on the 1st there
        ("2026-03-01T13:00Z", "Pacific/Auckland", date(2026, 3, 3)),  # 02:00 on the 2nd there
        ("2026-03-28T23:30Z", "Europe/London", date(2026, 3, 29)),  # the clocks go forward: 24 hours on is the 30th
    ],
)
def test_the_next_day_is_reckoned_in_the_zone(scheduled, zone, day):
    assert day_after(datetime.fromisoformat(scheduled), zone) == day


def test_an_unknown_zone_is_bad_input():
    with pytest.raises(InputError, match="Europe/London"):
        day_after(datetime.fromisoformat("2026-03-01T22:00Z"), "Narnia")


def test_every_field_of_the_form_is_typed_and_described():
    search = served_flow.parameters.definitions["Search"]["properties"]
    assert list(search) == [setting.name for setting in fields(SearchSettings)]
    for name, field in (served_flow.parameters.properties | search).items():
        assert field["description"], name
        assert field.keys() & {"type", "anyOf", "$ref"}, name


def test_a_deployment_s_optional_fields_are_plain_boxes_that_take_a_blank():
    schema = nightly("north", "0 22 * * *", {"scenario": "north", "timezone": "UTC"})._parameter_openapi_schema
    assert schema.properties["demand_scale"]["type"] == "number"
    assert "default" not in schema.properties["demand_scale"]  # the UI would send a null default, and be refused it
    form = {"scenario": "north", "demand_scale": None, "search": {"seed": None, "time_limit": 5}}
    assert validate(form, schema.model_dump()) == []
    assert validate(form | {"demand_scale": "more"}, schema.model_dump()) != []


def test_the_first_release_s_parameters_keep_their_places():
    released = "scenario date available demand_scale min_turnaround cancel start_from search out timezone dask"
    assert list(inspect.signature(served_flow.fn).parameters)[:11] == released.split()


def test_the_form_asks_for_a_period_an_earlier_run_and_a_bad_day():
    form = inspect.signature(served_flow.fn).bind("north", date(2026, 3, 2), days=2, when_short="cancel", stop=["U1"])
    form.apply_defaults()
    request = _request(form.arguments)
    assert (request.period.days, request.after) == (2, "auto")
    assert request.what_if == Overrides(when_short="cancel", stop=("U1",))
    assert _request(form.arguments | {"after": "none"}).after is None
