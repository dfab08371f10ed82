from dataclasses import replace

import pandas as pd
import pytest

from support.runs import RESULT, STEPS, checked
from unitplan.tasks.common.errors import UnitplanError
from unitplan.tasks.publish.verify import verify


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    return checked(tmp_path_factory.mktemp("north")).db


def test_a_valid_plan_with_the_right_score_passes(db):
    assert verify(db, pd.DataFrame(STEPS), RESULT) == []


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"steps": STEPS[:-1]}, "t3"),
        ({"units": 3}, "scored it 3 units"),
        ({"empty_runs": 0}, "0 empty runs"),
        ({"cost": 1220.05}, "cost 1220.05"),
        ({"units_bound": 3}, "beats the bounds"),
        ({"cancelled": 1, "crowding": 60.0}, "1 cancelled and crowding 60.0, but the check 0 and 0"),
        ({"crowding_bound": 5.0}, "beats the bounds: 0 cancelled, crowding 5.0"),
    ],
)
def test_a_plan_that_the_check_disputes_is_an_internal_fault(db, change, complaint):
    result = replace(RESULT, **change)
    with pytest.raises(UnitplanError, match=complaint) as caught:
        verify(db, pd.DataFrame(result.steps), result)
    assert caught.value.exit_status == 70
