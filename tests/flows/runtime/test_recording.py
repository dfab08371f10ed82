"""Flows whose server is gone from the start, or never answers: a port of our own stands in for it."""

import socket

import pytest
from prefect import flow, task
from prefect.settings import PREFECT_API_URL, temporary_settings

from unitplan.flows.runtime import recording as module
from unitplan.flows.runtime.recording import recorded, recording, tell


@task
def double(calls, number):
    calls.append(number)
    return 2 * number


@flow
def work(calls, number):
    tell(lambda: calls.append("told"))
    return 12 // recorded(double, calls, number)


@pytest.fixture(params=["gone", "silent"])
def server(request, monkeypatch):
    monkeypatch.setattr(module, "ANSWER_S", 0.2)
    monkeypatch.setattr(module, "PROBE_EVERY_S", 0.1)
    monkeypatch.setattr(module, "drop_backlog", lambda: None)  # it belongs to the other tests' server
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if request.param == "silent":
            port.listen()
        with temporary_settings({PREFECT_API_URL: f"http://127.0.0.1:{port.getsockname()[1]}/api"}):
            yield


def test_the_work_is_done_once_its_own_faults_show_and_the_loss_is_told(server):
    calls = []
    with recording() as run:
        assert recorded(work, calls, 3) == 2
        with pytest.raises(ZeroDivisionError):
            recorded(work, calls, 0)
    assert calls == [3, 0]
    assert run.lost.startswith("The Prefect server was lost")
