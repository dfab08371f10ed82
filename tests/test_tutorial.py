"""The commands of docs/tutorial.md, run as a reader would, give the output that the page shows."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support.shared import ROOT, SHARED, needs_shared

PAGE = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
# Each block of commands, and the block of output that follows it at once, if there is one.
(INSTALL, _), *STEPS = re.findall(r"```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?", PAGE, re.DOTALL)


def test_the_page_goes_from_init_to_publish():
    commands = re.findall(r"^unitplan (\w+)", "".join(script for script, _ in STEPS), re.MULTILINE)
    assert list(dict.fromkeys(commands)) == ["init", "validate", "run", "query", "export", "check", "publish"]
    assert INSTALL.splitlines() == ["make install", ". .venv/bin/activate"]  # what `make test` has done already


def fits(shown, line):
    """In what the page shows, `...` stands for any text."""
    return re.fullmatch(".*".join(map(re.escape, shown.split("..."))), line)


@needs_shared
@pytest.mark.slow
@pytest.mark.usefixtures("prefect_server")
def test_each_step_prints_what_the_page_shows(tmp_path):
    shutil.copy(SHARED / "feeds" / "metronorth.zip", tmp_path)
    warnings = re.findall(r"^Warning: .*", PAGE, re.MULTILINE)
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for script, shown in STEPS:
        done = subprocess.run(["sh", "-ec", script], cwd=tmp_path, env=env, capture_output=True, encoding="utf-8")
        assert done.returncode == (1 if "# exits with 1" in script else 0), (script, done.stdout, done.stderr)
        printed = iter(done.stdout.splitlines())
        missing = [
            line for line in shown.splitlines() if line != "..." and not any(fits(line, each) for each in printed)
        ]
        assert not missing, (script, done.stdout)
        for warning in re.findall(r"^Warning: .*", done.stderr, re.MULTILINE):
            assert any(fits(each, warning) for each in warnings), (script, warning)
