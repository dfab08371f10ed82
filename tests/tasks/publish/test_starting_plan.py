"""What a run says of a `--from` plan that does not fit the day."""

import pandas as pd
import pytest

from support.runs import STEPS, TRIPS, checked, publish_run, warnings_logged
from unitplan.tasks.publish.starting_plan import starting_plan


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    return checked(tmp_path_factory.mktemp("north"))


@pytest.fixture
def start(scenario, tmp_path):
    def from_table(steps):
        pd.DataFrame(steps, columns=STEPS[0]._fields).to_csv(tmp_path / "plan.csv", index=False)
        with warnings_logged() as said:
            earlier = starting_plan(scenario, str(tmp_path / "plan.csv"), tmp_path)
        assert said == [f"Warning: {warning}" for warning in earlier.warnings]
        return earlier

    return from_table


def changed(place, **changes):
    return [step._replace(**changes) if number == place else step for number, step in enumerate(STEPS)]


def test_a_valid_plan_is_taken_whole_though_it_leaves_its_trips_places_blank(start):
    earlier = start([step._replace(origin=None, destination=None) if step.trip_id else step for step in STEPS])
    assert (earlier.steps, earlier.warnings) == (STEPS, [])


@pytest.mark.parametrize(
    ("steps", "why"),
    [
        (STEPS[:4], "t3"),
        (changed(1, sequence=1), "two steps have this sequence number"),
        (changed(5, trip_id="t33"), "not used: 1 trip not in today's timetable (t33, perhaps t3)"),
        (changed(2, destination="Yard"), "not used: 1 location not in locations (Yard)"),
        ([step._replace(unit_type="EE") for step in STEPS], "1 unit type not in unit_types (EE, perhaps E)"),
    ],
)
def test_an_invalid_plan_is_named_with_its_fault(start, steps, why):
    [warning] = start(steps).warnings
    assert "plan.csv is not valid for today" in warning
    assert why in warning


def test_a_run_that_a_retiming_has_broken_is_named(scenario, tmp_path):
    run = publish_run(scenario, tmp_path)
    retimed = checked(tmp_path / scenario.name, TRIPS.replace("07:30,08:30", "07:01,08:01"))
    [warning] = starting_plan(retimed, "similar", tmp_path).warnings
    assert f"{run.name} is not valid for today" in warning
    assert "t2" in warning
