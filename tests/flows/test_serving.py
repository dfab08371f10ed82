"""One real `unitplan serve`, with the server that it starts, used in turn as a schedule, a script and a person do."""

import datetime
import json
import re
import signal
import sqlite3
import threading
from contextlib import closing, suppress
from types import SimpleNamespace
from zoneinfo import ZoneInfo

import httpx
import psutil
import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

import unitplan
from support.browser import CHROMIUM, chromium
from support.nights import line, published_night
from support.processes import all_gone, eventually, family, of_flow_run, own_server, post, request, server_of, started
from support.replans import branch, planned
from support.runs import TRIPS, shuttle
from unitplan.flows.cli.main import main

pytestmark = pytest.mark.slow

ZONE = "Pacific/Auckland"
ENDS = ("COMPLETED", "FAILED", "CRASHED", "CANCELLED")


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    flags = ("--cron", "* * * * *", "--timezone", ZONE, "--port", 0, "--out", folder / "out", "--workers", 1)
    with started("serve", shuttle(folder / "north"), *flags, env=own_server(folder / "prefect")) as process:
        urls = json.loads(process.stdout.readline())
        deployment, _, replan = post(urls["api_url"], "deployments/filter", sort="NAME_ASC")
        api = urls["api_url"]
        nightly = eventually(lambda: flow_runs(api, state={"type": {"any_": ENDS[:3]}}), "the schedule")[0]
        schedule = f"{api}/deployments/{deployment['id']}/schedules/{deployment['schedules'][0]['id']}"
        request("PATCH", schedule, {"active": False})
        yield SimpleNamespace(
            process=process,
            api=api,
            ui=urls["ui_url"],
            deployment=deployment["id"],
            replan=replan["id"],
            out=folder / "out",
            nightly=nightly,
            next_run=datetime.datetime.fromisoformat(urls["next_run"]),
            home=folder / "prefect",
        )


def flow_runs(api, **where):
    return post(api, "flow_runs/filter", flow_runs={"deployment_id": {"is_null_": False}, **where})


def trigger(served, state=None, name=None, **parameters):
    path = f"deployments/{served.deployment}/create_flow_run"
    return post(served.api, path, parameters=parameters, state=state or {"type": "SCHEDULED"}, name=name)["id"]


def ended(served, flow_run_id):
    where = {"id": {"any_": [flow_run_id]}, "state": {"type": {"any_": ENDS}}}
    return eventually(lambda: flow_runs(served.api, **where), "the run's end")[0]


def published(served, flow_run_id):
    query = "select run_id from run_files('metrics') where flow_run_id = ?"
    found = eventually(lambda: list(unitplan.query(query, flow_run_id, out=served.out)["run_id"]), "the results")
    return unitplan.load_run(found[0], out=served.out)


def searching(served):
    """Start a run of the demo, and freeze its solver once it has a plan, so that it cannot end too soon."""
    flow_run_id = trigger(served, scenario="demo", search={"workers": 1, "time_limit": 600})
    eventually(lambda: list(served.out.glob(".work/*-demo-*/best.json")), "a first plan")
    for process in family(served.process):
        if process.status() != psutil.STATUS_ZOMBIE and "unitplan.tasks.slim.engine.worker" in process.cmdline():
            process.suspend()
    return flow_run_id


def test_the_server_listens_on_loopback_alone(served):
    sockets = [item for process in family(served.process) for item in process.net_connections()]
    assert {item.laddr.ip for item in sockets if item.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def test_another_site_s_page_cannot_drive_the_server(served):
    page, url = {"Origin": "https://other.example"}, f"{served.api}/deployments/{served.deployment}/create_flow_run"
    with httpx.Client(trust_env=False, timeout=60) as client:
        asked = client.options(url, headers=page | {"Access-Control-Request-Method": "POST"})
        assert "access-control-allow-origin" not in asked.headers
        assert client.post(url, headers=page | {"Content-Type": "text/plain"}, content="{}").status_code == 403
        assert client.get(f"{served.api}/health", headers={"Host": "other.example"}).status_code == 403
    with pytest.raises(InvalidStatus, match="403"):
        connect(f"{served.api.replace('http', 'ws')}/events/in", origin=page["Origin"], proxy=None)


def test_the_ui_is_unpacked_in_prefect_s_home_since_the_install_may_be_read_only(served):
    page = httpx.get(f"{served.ui}/v2/", headers={"Accept": "text/html"}, trust_env=False, timeout=60)
    assert page.text == (served.home / "ui" / "v2" / "index.html").read_text()


def test_the_schedule_fires_and_plans_the_next_day(served):
    assert (served.nightly["auto_scheduled"], served.nightly["state_type"]) == (True, "COMPLETED")
    scheduled = datetime.datetime.fromisoformat(served.nightly["expected_start_time"]).astimezone(ZoneInfo(ZONE))
    assert (served.next_run.second, served.next_run.utcoffset()) == (0, scheduled.utcoffset())
    day = scheduled.date() + datetime.timedelta(days=1)
    assert (served.nightly["name"], published(served, served.nightly["id"]).metrics["date"]) == (f"north {day}", day)


def test_a_late_run_from_the_api_plans_its_own_day_from_the_earlier_plan(served):
    late = {"type": "SCHEDULED", "state_details": {"scheduled_time": "2020-03-01T22:00:00+13:00"}}
    flow_run_id = trigger(served, state=late)
    assert ended(served, flow_run_id)["state_type"] == "COMPLETED"
    metrics = published(served, flow_run_id).metrics
    assert (metrics["date"], metrics["connections_changed"]) == (datetime.date(2020, 3, 2), 0)


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
def test_a_what_if_from_the_ui_s_form(served):
    with chromium() as browser:
        page = browser.new_page()
        page.set_default_timeout(120_000)
        page.route(lambda url: not url.startswith(served.ui), lambda route: route.abort())
        page.goto(f"{served.ui}/v2/deployments/deployment/{served.deployment}/run")
        page.get_by_role("spinbutton", name="demand_scale").fill("0.5")
        page.locator("textarea").nth(1).fill("E=4")  # available
        assert page.get_by_role("spinbutton", name="Time Limit").count() == 0  # folded away

        page.get_by_role("textbox", name="date").fill("24/12/2026")
        with page.expect_response("**/create_flow_run") as created:
            page.get_by_role("button", name="Submit").click()
        response = created.value
        assert response.ok, response.text()
        flow_run_id = response.json()["id"]
        page.goto("about:blank")
        assert ended(served, flow_run_id)["name"] == "north 2026-12-24 what-if: 4 × E available; demand × 0.5"

        artifacts = {item["key"]: item["id"] for item in of_flow_run(served.api, "artifacts", flow_run_id)}
        page.goto(f"{served.ui}/v2/artifacts/artifact/{artifacts['summary']}")
        assert page.get_by_role("row", name="What if").inner_text().endswith("4 × E available; demand × 0.5")
        links = {name: page.get_by_role("link", name=name).last for name in ("Open the report", "the workbook")}
        report, workbook = (link.get_attribute("href") for link in links.values())
        assert httpx.get(workbook, trust_env=False, timeout=60).content.startswith(b"PK")
        page.goto(report)
        page.wait_for_selector("body[data-ready=all]")
        assert published(served, flow_run_id).run_id in page.inner_text("footer")


def test_bad_data_fails_once_in_the_command_line_s_words(served, tmp_path, capsys):
    broken = str(shuttle(tmp_path / "broken", TRIPS.replace("07:30", "half seven")))
    assert main(["validate", broken]) == 2
    flow_run = ended(served, trigger(served, scenario=broken))
    assert (flow_run["state_type"], flow_run["run_count"]) == ("FAILED", 1)
    assert capsys.readouterr().err.strip() in flow_run["state"]["message"]
    artifacts = {item["key"]: item["data"] for item in of_flow_run(served.api, "artifacts", flow_run["id"])}
    assert "half seven" in artifacts["data-checks"]


def logs(served, flow_run_id):
    def whole():
        lines = [
            each["message"] for each in post(served.api, "logs/filter", logs={"flow_run_id": {"any_": [flow_run_id]}})
        ]
        return any(re.match(r"Finished in state \w+\(['\"](The|\d+ unit)", line) for line in lines) and lines

    return eventually(whole, "the log's last line")


def test_a_mistyped_unit_gets_one_message_and_no_traceback_and_a_typed_name_is_kept(served, tmp_path):
    flow_run_id = trigger(served, name="xmas-eve", scenario=str(line(tmp_path / "line")), stop="U9", start_from="None")
    flow_run = ended(served, flow_run_id)
    assert (flow_run["name"], flow_run["state_type"]) == ("xmas-eve", "FAILED")
    assert re.match(r"The scenario .*no unit 'U9'", flow_run["state"]["message"], re.DOTALL)
    lines = logs(served, flow_run_id)
    assert lines.count(flow_run["state"]["message"]) == 1
    assert not any("Traceback" in line for line in lines)


def test_a_run_that_replaces_a_planner_s_plan_names_the_way_back_in_its_state_log_and_summary(served, tmp_path):
    folder, out = line(tmp_path / "line"), tmp_path / "out"
    planners = published_night(folder, out, 3, 1, "planner")
    flow_run_id = trigger(served, scenario=str(folder), out=str(out), date="2026-03-03", days=1, start_from="none")
    way_back = f"To go back to it: unitplan publish {folder} {planners} --out {out}"
    assert any(each.endswith(way_back) for each in ended(served, flow_run_id)["state"]["message"].splitlines())
    assert any(each.endswith(way_back) for each in logs(served, flow_run_id))
    artifacts = {item["key"]: item["data"] for item in of_flow_run(served.api, "artifacts", flow_run_id)}
    assert way_back in artifacts["summary"].replace("\\", "")


def test_the_form_for_a_re_plan_gives_the_list_of_what_to_do(served, tmp_path):
    planned(folder := branch(tmp_path / "branch"), out := tmp_path / "out")
    form = {"scenario": str(folder), "out": str(out), "date": "2 Mar 2026", "at": "07:40", "late": "101=9"}
    path = f"deployments/{served.replan}/create_flow_run"
    wrong, right = (post(served.api, path, parameters=form | {"failed": unit})["id"] for unit in ("U22", "U2"))
    assert "\"failed\": 'U22' is no unit" in ended(served, wrong)["state"]["message"]
    flow_run = ended(served, right)
    assert (flow_run["state_type"], flow_run["name"]) == ("COMPLETED", "branch 2026-03-02 re-plan at 07:40")
    artifacts = {item["key"]: item["data"] for item in of_flow_run(served.api, "artifacts", right)}
    assert "U2 has failed" in artifacts["summary"].split("### What to do")[1]


def test_submit_makes_one_run_while_another_program_writes_to_the_database(served):
    later = {"type": "SCHEDULED", "state_details": {"scheduled_time": "2999-01-01T00:00:00Z"}}
    url, body = f"{served.api}/deployments/{served.deployment}/create_flow_run", {"name": "busy", "state": later}
    with closing(sqlite3.connect(served.home / "prefect.db", 60, isolation_level=None, check_same_thread=False)) as db:
        db.execute("begin immediate")
        threading.Timer(2, db.rollback).start()
        assert httpx.post(url, json=body, trust_env=False, timeout=60).status_code == 201
    assert len(flow_runs(served.api, name={"any_": ["busy"]})) == 1


def test_a_cancel_publishes_the_best_plan_so_far(served):
    flow_run_id = searching(served)
    post(served.api, f"flow_runs/{flow_run_id}/set_state", state={"type": "CANCELLING"})  # what the UI's button sends
    assert ended(served, flow_run_id)["state_type"] == "CANCELLED"
    assert published(served, flow_run_id).stop_reason == "interrupted"


def test_a_run_that_ends_while_its_server_is_restarted_gets_its_state_and_its_summary(served):
    search = {"workers": 1, "time_limit": 600, "target_units": 99}
    flow_run_id = trigger(served, scenario="demo", search=search, start_from=None)
    eventually(lambda: list(served.out.glob(".work/*-demo-*")), "the search")
    psutil.Process(served.process.pid).suspend()  # so that the server is not back before the run has published
    try:
        (killed := server_of(served.process)).kill()
        all_gone([killed])
        run = published(served, flow_run_id)
    finally:
        psutil.Process(served.process.pid).resume()
    assert run.stop_reason != "interrupted"

    def answers():
        with suppress(httpx.TransportError):
            return httpx.get(f"{served.api}/health", trust_env=False).is_success

    eventually(answers, "the new server")
    assert ended(served, flow_run_id)["state_type"] == "COMPLETED"
    (summary,) = [each for each in of_flow_run(served.api, "artifacts", flow_run_id) if each["key"] == "summary"]
    assert f"/unitplan/runs/{run.run_id}/report.html" in summary["data"]
    running = {"state": {"type": {"any_": ["RUNNING"]}}}
    eventually(lambda: not post(served.api, "flow_runs/filter", flow_runs=running), "the sub-flow's end")


def test_sigterm_publishes_the_run_in_progress_and_stops_all_that_was_started(served):
    flow_run_id, children = searching(served), family(served.process)
    served.process.send_signal(signal.SIGTERM)
    assert served.process.wait(90) == 0
    all_gone(children)
    assert served.process.stdout.read() == ""  # after its one JSON object
    assert published(served, flow_run_id).stop_reason == "interrupted"
