import os
import subprocess
import sys
from types import SimpleNamespace

from unitplan.tasks.common import children


def test_a_child_is_outside_the_terminal_s_process_group():
    command = [sys.executable, "-S", "-c", "import os; print(os.getpgrp())"]
    assert int(subprocess.check_output(command, **children.own_process_group())) != os.getpgrp()


def test_windows_is_asked_in_its_own_way(monkeypatch):
    monkeypatch.setattr(children, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
    assert children.own_process_group() == {"creationflags": 0x200}
