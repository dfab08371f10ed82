from dataclasses import replace

import pandas as pd
import pytest

from support.runs import RESULT, STEPS, TRIPS, checked, publish_run
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.replan.earlier import earlier_plan


@pytest.fixture(scope="module")
def weekday(tmp_path_factory):
    return checked(tmp_path_factory.mktemp("weekday") / "north")


@pytest.fixture(scope="module")
def renumbered(tmp_path_factory):
    """The weekday under new ids, without t2, whose id now belongs to the night trip."""
    lines = [line for line in TRIPS.splitlines() if "t2" not in line]
    trips = "\n".join(lines).replace("t1", "n1").replace("t3", "n3").replace("t4", "t2")
    return checked(tmp_path_factory.mktemp("renumbered") / "north", trips)


@pytest.fixture(scope="module")
def runs(weekday, tmp_path_factory):
    out = tmp_path_factory.mktemp("results")
    sunday = checked(out / "north", TRIPS.replace("06:00,07:00", "05:00,06:00"))
    return out, {
        "older": publish_run(weekday, out),
        "weekday": publish_run(weekday, out),
        "interrupted": publish_run(weekday, out, replace(RESULT, stop_reason="interrupted")),
        "what-if": publish_run(weekday, out, what_if={"demand_scale": 2}),
        "sunday": publish_run(sunday, out),
        "south": publish_run(weekday, out, name="south"),
    }


@pytest.mark.parametrize(
    ("scenario", "name", "expected"),
    [("north", "similar", "weekday"), ("north", "latest", "sunday"), ("copy", "latest", "south")],
)
def test_the_run_to_start_from(renumbered, runs, scenario, name, expected):
    out, folders = runs
    assert earlier_plan(renumbered.db, scenario, name, out).source == folders[expected].name


def test_the_steps_come_under_today_s_ids_and_a_gone_trip_under_nobody_s(renumbered, runs):
    out, folders = runs
    earlier = earlier_plan(renumbered.db, "north", folders["weekday"].name, out)
    assert [step.trip_id for step in earlier.steps] == ["n1", "\0t2", None, "t2", "n1", "n3"]
    assert (earlier.matched, earlier.warnings) == (3, [])


def test_a_planner_s_table_is_matched_by_id_and_a_poor_match_is_said(weekday, renumbered, tmp_path):
    pd.DataFrame(STEPS).to_csv(file := tmp_path / "plan.csv", index=False)
    assert earlier_plan(weekday.db, "north", str(file), tmp_path).steps == STEPS
    assert "Only 1 of the 4 trips" in earlier_plan(renumbered.db, "north", str(file), tmp_path).warnings[0]


def test_the_first_night_plans_afresh_but_a_named_plan_must_exist(weekday, runs, tmp_path):
    assert earlier_plan(weekday.db, "north", "similar", tmp_path) is None
    assert earlier_plan(weekday.db, "east", "similar", runs[0]) is None
    for name in ("latest", "no-such-run"):
        with pytest.raises(InputError, match=f"--from {name}"):
            earlier_plan(weekday.db, "north", name, tmp_path)
