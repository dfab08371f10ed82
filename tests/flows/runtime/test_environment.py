"""The server that starts before the command knows whether it needs one."""

import subprocess
import sys

import pytest

from support.processes import own_server

SCRIPT = """
import psutil
from unitplan.flows.runtime.environment import own_server, prepare_prefect, server_warming
with server_warming():
    [warm] = psutil.Process().children()
    {}
    print(warm.is_running(), bool(own_server()))
print(warm.is_running())
"""


def printed(statement, environment):
    command = [sys.executable, "-c", SCRIPT.format(statement)]
    return subprocess.check_output(command, env=environment, text=True).split()


def test_a_refused_run_leaves_no_process_and_no_database(tmp_path):
    assert printed("pass", own_server(tmp_path)) == ["True", "False", "False"]
    assert not list(tmp_path.glob("prefect.db*"))


@pytest.mark.slow
def test_it_becomes_the_runs_server(tmp_path):
    assert printed("prepare_prefect()", own_server(tmp_path)) == ["True", "True", "True"]


@pytest.mark.slow
def test_it_gives_way_to_the_server_of_a_profile(tmp_path, prefect_server):
    (tmp_path / "profiles.toml").write_text(f'active = "ours"\n[profiles.ours]\nPREFECT_API_URL = "{prefect_server}"\n')
    assert printed("prepare_prefect()", own_server(tmp_path)) == ["False", "False", "False"]
    assert not list(tmp_path.glob("prefect.db*"))
