from types import SimpleNamespace

import pytest

from unitplan.flows.runtime import supervisor
from unitplan.flows.runtime.health import ServerLost


def watch(monkeypatch, server, troubles):
    """Supervise on a clock that moves one check's interval for each of the troubles."""
    seen = SimpleNamespace(now=0, trouble=None)
    troubles = list(troubles)

    def wait(_):
        if not troubles:
            return True
        seen.now, seen.trouble = seen.now + supervisor.CHECK_EVERY_S, troubles.pop(0)
        return False

    monkeypatch.setattr(supervisor, "time", SimpleNamespace(monotonic=lambda: seen.now))
    monkeypatch.setattr(supervisor, "find_trouble", lambda _: seen.trouble)
    supervisor.supervise(server, SimpleNamespace(wait=wait))
    return seen.now


class Server:
    def __init__(self, home, ending=None):
        self.home, self.ending, self.restarts = home, lambda: ending, 0

    def restart(self):
        self.restarts += 1


def test_a_server_that_keeps_dying_is_given_up(monkeypatch, tmp_path):
    server = Server(tmp_path, "was killed by signal 9")
    with pytest.raises(ServerLost, match="was killed by signal 9, after 3 restarts"):
        watch(monkeypatch, server, [None] * 9)
    assert server.restarts == 3


def test_our_server_is_restarted_if_it_hangs(monkeypatch, tmp_path):
    watch(monkeypatch, server := Server(tmp_path), ["No answer."] * 6)
    assert server.restarts == 1


def test_a_restart_is_not_tried_for_trouble_that_it_cannot_mend(monkeypatch, tmp_path):
    (tmp_path / "prefect.db").write_text("not a database" * 100)
    with pytest.raises(ServerLost, match="Damaged"):
        watch(monkeypatch, Server(tmp_path), ["Damaged."] * 6)


def test_another_s_server_may_be_away_for_a_while_but_not_for_long(monkeypatch):
    assert watch(monkeypatch, None, ["Away.", "Away.", "Away.", None] * 3) == 12 * supervisor.CHECK_EVERY_S
    with pytest.raises(ServerLost, match="Away"):
        watch(monkeypatch, None, ["Away."] * 6)
