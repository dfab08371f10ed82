import logging

import pytest

from unitplan.flows.runtime.messages import log_failures_plainly, reword, worded
from unitplan.tasks.common.errors import InputError, NoPlanError, UnitplanError


def logged(error):
    """What is left of the records that Prefect makes as the error fails a task, a sub-flow and a flow."""
    log_failures_plainly()
    names = ("prefect.task_runs", "prefect.flow_runs", "prefect.flow_runs")
    records = [
        logging.makeLogRecord({"name": name, "msg": "Failed", "exc_info": (None, error, None)}) for name in names
    ]
    return [(each.getMessage(), bool(each.exc_info)) for each in records if logging.getLogger(each.name).filter(each)]


@pytest.mark.parametrize("kind", [InputError, NoPlanError])
def test_a_user_s_mistake_is_logged_once_in_the_user_s_words(kind):
    with worded(str.upper):
        reword(error := kind("100% wrong"))
    assert logged(error) == [("100% WRONG", False)]


@pytest.mark.parametrize("kind", [UnitplanError, KeyError])
def test_an_internal_fault_keeps_its_tracebacks(kind):
    assert logged(kind("a fault")) == [("Failed", True)] * 3
