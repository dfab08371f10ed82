import inspect
from dataclasses import fields
from datetime import date, datetime
from types import SimpleNamespace

import pytest
from prefect.utilities.schema_tools.validation import validate

from unitplan.flows.artifacts import remarks
from unitplan.flows.form import what_if_of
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


def test_a_state_tells_of_a_search_whose_sub_solves_crashed():
    assert remarks(SimpleNamespace(notices=[], stop_reason="converged")) == []
    notice, failed = remarks(SimpleNamespace(notices=["A notice."], stop_reason="failed"))
    assert (notice, "crashed" in failed) == ("A notice.", True)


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


def test_the_form_leads_with_the_date_and_folds_the_search_away():
    served = {"scenario": "north", "timezone": "UTC", "search": {"workers": 1}}
    nightly("south", "0 22 * * *", served | {"search": {"seed": 7}})
    schema = nightly("north", "0 22 * * *", served)._parameter_openapi_schema
    form = schema.properties
    assert sorted(form, key=lambda name: form[name]["position"])[:3] == ["date", "available", "demand_scale"]
    folded, common = form["search"]["anyOf"][:2]
    assert (folded["const"], "properties" in folded) == ({"workers": 1}, False)
    assert {name: each["default"] for name, each in common["properties"].items() if "default" in each} == {"workers": 1}
    assert "mu" not in common["properties"]

    def faults(**given):
        return validate(served | given, schema.model_dump())

    assert faults(available={"E4": 3}, cancel=["T1"], search={"mu": 0.1}) == []  # as the first release took them
    assert faults(available=None, cancel=None, search=None) == faults(available="E4=3", cancel="T1") == []
    assert all([faults(available=3), faults(cancel={"T1": 1}), faults(search={"moo": 0.1})])


def test_the_fleet_and_the_lists_may_be_typed_as_text():
    typed = {"available": "M3 pair = 12, E4=0\n", "cancel": "797,801", "stop": "U,1|U2"}
    assert what_if_of(typed) == Overrides({"M3 pair": 12, "E4": 0}, cancel=("797", "801"), stop=("U,1", "U2"))
    assert what_if_of({"available": " ", "cancel": ""}) is None
    for text in ("E4", "12", "E4=-1", "E4=many"):
        with pytest.raises(InputError, match="as in E4=12"):
            what_if_of({"available": text})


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
