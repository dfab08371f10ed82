"""The internals of Prefect and Great Expectations that unitplan uses: each is named here, and can be done without."""

import ast
import random
import re
import sys
import threading
from pathlib import Path

import prefect
import pytest
from prefect.deployments.runner import RunnerDeployment
from prefect.utilities.names import generate_slug

from support.shared import ROOT
from unitplan.flows.run_names import UI_ADJECTIVES, is_made_up
from unitplan.flows.runtime.recording import drop_backlog, recording
from unitplan.flows.served import served_flow
from unitplan.flows.serving import nightly
from unitplan.tasks.ingest.columns import TABLES
from unitplan.tasks.validate.suites import load_suite

SERVICES = "prefect._internal.concurrency.services"
BORROWED = {
    "flows/runtime/recording.py": {f"{SERVICES}._active_services", "_loop", "_task"},
    "flows/serving.py": {"_parameter_openapi_schema"},
}
PYTHON_S_OWN = {"_exit", "_replace", "_fields", "_asdict"}
FORM = {"scenario": "north", "timezone": "UTC"}


def private_names(source):
    """What it imports from a private place, and the private attributes that it takes from other objects."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            names = (".".join(filter(None, [getattr(node, "module", None), each.name])) for each in node.names)
            yield from (name for name in names if "._" in name)
        elif isinstance(node, ast.Attribute) and re.match("_[a-z]", node.attr):
            yield from {node.attr} - PYTHON_S_OWN if ast.unparse(node.value) != "self" else ()


def test_no_other_private_name_is_used():
    sources = {path: path.read_text() for folder in ("flows", "tasks") for path in (ROOT / folder).rglob("*.py")}
    found = {
        path.relative_to(ROOT).as_posix(): set(private_names(source))
        for path, source in sources.items()
        if re.search(r"(from|import) (prefect|great_expectations)", source)
    }
    assert {path: names for path, names in found.items() if names} == BORROWED


def test_each_expectation_is_a_public_class():
    import great_expectations.expectations as public

    for kind in {each.type for table in TABLES for each in load_suite(table)}:
        assert getattr(public, kind.title().replace("_", "")).expectation_type == kind


def test_the_backlog_is_dropped_through_prefect_s_list_of_services(monkeypatch):
    from prefect._internal.concurrency import services

    ended = threading.Event()

    class Service(services.QueueService):
        async def _handle(self, item):
            pass

    service = Service.instance()
    assert service in services._active_services
    service._loop.call_soon_threadsafe(service._task.add_done_callback, lambda _: ended.set())
    monkeypatch.setattr(services, "_active_services", {service})  # the others belong to the other tests' server
    drop_backlog()
    assert ended.wait(60)


@pytest.mark.parametrize("missing", ["module", "list", "attributes"])
def test_without_that_list_a_run_that_lost_its_server_still_ends(missing, monkeypatch):
    if missing == "module":
        monkeypatch.setitem(sys.modules, SERVICES, None)
    elif missing == "list":
        monkeypatch.delattr(f"{SERVICES}._active_services")
    else:
        monkeypatch.setattr(f"{SERVICES}._active_services", [object()])
    with recording() as run:
        run.lost = "Lost."
    with recording() as following:
        assert following.lost is None


def test_the_ui_s_names_are_made_of_the_adjectives_that_we_know():
    pages = Path(prefect.__file__).parent.glob("server/ui-v2/assets/deployment_._id.run-*.js")
    adjectives = "[`" + "`,`".join(UI_ADJECTIVES.split()) + "`]"
    assert any(adjectives in page.read_text(encoding="utf-8") for page in pages)


def test_the_server_s_names_are_made_of_coolname_s_lists_and_without_those_are_kept(monkeypatch):
    random.seed(0)
    names = [generate_slug(2) for _ in range(200)]
    assert all(map(is_made_up, names))
    monkeypatch.setitem(sys.modules, "coolname.data", None)
    assert not any(map(is_made_up, names))


def test_the_form_is_laid_out_in_the_deployment_s_private_schema():
    assert nightly("north", "0 22 * * *", FORM)._parameter_openapi_schema.properties["date"]["position"] == 0


def test_without_that_schema_the_deployment_has_prefect_s_own_form(monkeypatch):
    plain = RunnerDeployment(name="north", parameters=FORM)
    del plain._parameter_openapi_schema
    monkeypatch.setattr(served_flow, "to_deployment", lambda *_, **__: plain)
    assert nightly("north", "0 22 * * *", FORM) is plain
