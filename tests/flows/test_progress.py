import io
import logging
import sys
from dataclasses import replace

import pytest

from support.runs import RESULT
from unitplan.flows import progress
from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.slim.engine.result import Nearest

STANDING = "2 units (bound 2), 1 empty run, cost 1,220; sub-solves: 1"


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def shown_on(monkeypatch):
    def shown(stream):
        logger = logging.Logger("unitplan")
        logger.addHandler(logging.StreamHandler(stream))
        monkeypatch.setattr(progress, "log", logger)
        monkeypatch.setattr(progress, "LEAST_GAP_S", 0)
        monkeypatch.setattr(sys, "stderr", stream)
        monkeypatch.setenv("TERM", "xterm")
        with progress.Progress(SearchSettings()) as bar:
            bar.note(RESULT.iterations[-1])
            bar.refresh()
            bar.refresh()
        return stream.getvalue()

    return shown


def test_a_log_file_gets_one_plain_line_for_a_better_plan(shown_on):
    text = shown_on(io.StringIO())
    assert text.count(STANDING) == 1
    assert "\x1b" not in text


def test_a_terminal_gets_a_line_that_is_redrawn(shown_on):
    text = shown_on(Terminal())
    assert text.count(STANDING) > 1
    assert "\x1b[2K" in text


def test_until_a_plan_is_valid_it_says_how_far_off_the_nearest_is():
    bar = progress.Progress(SearchSettings())
    bar.note_nearest(Nearest(RESULT.steps, "2 units over the fleet", []))
    assert bar.standing == "no valid plan yet; the nearest has 2 units over the fleet; sub-solves: 0"
    bar.note_best(RESULT.steps)
    assert bar.standing.startswith("units so far: 2")


def test_a_plan_is_shown_before_any_sub_solve_ends():
    bar = progress.Progress(SearchSettings())
    bar.note_best(RESULT.steps)
    assert bar.standing == "units so far: 2; sub-solves: 0"


def test_a_short_fleets_line_begins_with_what_it_cancels():
    shown = progress.Progress(SearchSettings())
    shown.note(replace(RESULT.iterations[-1], best_cancelled=3, best_crowding=1200.0))
    assert shown.standing.startswith("3 cancelled, crowding 1,200, 2 units")
