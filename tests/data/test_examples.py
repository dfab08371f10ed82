"""The example scenarios are what data/README.md says they are."""

import pytest

from support.shared import ROOT
from unitplan.tasks.scenario import load_scenario


@pytest.mark.parametrize(("name", "trips"), [("demo", 202), ("figure-1", 8)])
def test_an_example_loads_without_a_warning(name, trips):
    scenario = load_scenario(ROOT / "data" / name, quick=True)
    assert (scenario.trains, scenario.warnings) == (trips, [])
