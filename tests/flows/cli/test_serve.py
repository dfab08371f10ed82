"""`unitplan serve`, as far as it goes without a server."""

import socket

import pytest

from support.runs import shuttle
from unitplan.flows.cli.main import main
from unitplan.flows.runtime.local_server import LocalServer
from unitplan.tasks.common.errors import InputError


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--cron", "nightly"], "--cron must be"),
        (["--cron", "0 0 30 2 *"], "--cron must be"),
        (["--cron", "0 0 22 * * *"], "a sixth field as the second"),  # monthly, and 60 times over
        (["--cron", "0 30 21 ? * MON-FRI"], "a sixth field as the second"),
        (["--cron", "0 25 * * *"], "--cron must be"),
        (["--cron", "H 22 * * *"], "--cron must be"),
        (["--cron", "@reboot"], "--cron must be"),
        (["--cron", ""], "--cron must be"),
        (["--timezone", "Europe/Narnia"], "--timezone must be"),
        (["--port", "70000"], "--port must be"),
        (["--at-once", "0"], "--at-once must be"),
        (["--time-limit", "0"], "time_limit must be"),
        (["--days", "93"], "92"),
        (["--days", "2", "--method", "exact"], "takes no period"),
        (["--after", "20260302-a-run"], "--after must be"),
        (["nowhere"], "no scenario folder"),
    ],
)
def test_a_bad_argument_is_refused_before_anything_starts(arguments, complaint, capsys):
    assert main(["serve", "demo", *arguments]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert complaint in line


def test_two_scenarios_cannot_share_a_deployment(tmp_path, capsys):
    assert main(["serve", *(str(shuttle(tmp_path / year / "north")) for year in ("2026", "2027"))]) == 2
    assert "would share a deployment" in capsys.readouterr().err


def test_a_port_in_use_is_named(tmp_path):
    with (
        socket.create_server(("127.0.0.1", 0)) as holder,
        pytest.raises(InputError, match="Choose another with --port"),
    ):
        LocalServer(tmp_path, port=holder.getsockname()[1])
