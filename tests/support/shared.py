"""The benchmark data and referee beside the checkout. Tests that need them skip without them."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not (SHARED / "scenarios").is_dir(), reason="needs ../shared")


def referee(scenario, plan):
    return whole_service(full_score(scenario, plan))


def full_score(scenario, plan, *flags, judge="railway.py"):
    """The referee's score for a plan file; fails with its faults."""
    command = [sys.executable, "-B", SHARED / "referee" / judge, scenario, plan, *flags]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return json.loads(done.stdout)


def whole_service(score):
    """The referee's score for a plan that runs every trip with its seats."""
    assert (score.pop("cancelled"), score.pop("crowding")) == (0, 0)
    return score
