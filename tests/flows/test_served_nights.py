"""A real `unitplan serve` on a scenario with a fleet table."""

import json

import pytest

import unitplan
from support.nights import line, march
from support.processes import eventually, own_server, post, started

pytestmark = pytest.mark.slow


def test_each_scheduled_night_starts_where_the_last_ends_even_after_one_is_missed(tmp_path):
    out, flags = tmp_path / "out", ("--cron", "0 22 29 2 *", "--timezone", "UTC", "--port", 0, "--workers", 1)
    scenario = line(tmp_path / "line")
    with started("serve", scenario, "--out", out, *flags, env=own_server(tmp_path / "prefect")) as process:
        api = json.loads(process.stdout.readline())["api_url"]
        (deployment, *_), said = post(api, "deployments/filter", sort="NAME_ASC"), []

        def planned_on(day):
            state = {"type": "SCHEDULED", "state_details": {"scheduled_time": f"{march(day)}T22:00:00Z"}}
            flow_run = post(api, f"deployments/{deployment['id']}/create_flow_run", state=state)["id"]
            where = {"id": {"any_": [flow_run]}, "state": {"type": {"any_": ["COMPLETED", "FAILED", "CRASHED"]}}}
            (ended,) = eventually(lambda: post(api, "flow_runs/filter", flow_runs=where), "the night's end")
            assert ended["state_type"] == "COMPLETED", ended["state"]["message"]
            said.append(ended["state"]["message"])
            return unitplan.load_run(out=out)

        first, second, fourth = planned_on(1), planned_on(2), planned_on(4)

    def places(run, day, end):
        moves = run.table("diagrams").query(f"day == {day} and activity == 'trip'")
        return dict(zip(moves["unit_id"], moves[end], strict=True))

    assert [
        (run.metrics["date"], run.metrics["days"], run.metrics["after_run_id"]) for run in (first, second, fourth)
    ] == [
        (march(2), 3, None),
        (march(3), 3, first.run_id),
        (march(5), 3, second.run_id),
    ]
    assert places(second, 1, "origin") == places(first, 1, "destination") != places(first, 1, "origin")
    assert places(fourth, 1, "origin") == places(second, 2, "destination")
    assert "The last plan that covers 2026-03-04" in fourth.warnings[0]
    assert fourth.warnings[0] in said[2]
