from datetime import datetime

import pytest

from unitplan.flows.schedule import check_cron, next_run


@pytest.mark.parametrize(
    ("cron", "moment"),
    [
        ("0 22 * * *", "2026-03-29T22:00:00+01:00"),  # the clocks have gone forward
        ("30 21 * * mon-fri", "2026-03-30T21:30:00+01:00"),
        ("@daily", "2026-03-29T00:00:00+00:00"),
        ("0 22 * * * 30", "2026-03-29T22:00:30+01:00"),  # a sixth field is the second
    ],
)
def test_the_next_run_is_the_scheduler_s_own(cron, moment):
    check_cron(cron, "Europe/London")
    assert next_run(cron, "Europe/London", datetime.fromisoformat("2026-03-28T23:00Z")).isoformat() == moment
