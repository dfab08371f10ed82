"""The [timetable] settings."""

import datetime

import pytest

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.timetable import TimetableSettings


def test_values_are_taken_as_toml_gives_them():
    settings = TimetableSettings(
        "feed.zip",
        operator=1,
        routes="a | b",
        day_starts=datetime.time(2, 30),
        bank_holidays=[datetime.date(2026, 5, 4)],
    )
    assert (settings.operator, settings.routes, settings.bank_holidays) == (("1",), ("a", "b"), ("2026-05-04",))
    assert settings.day_starts_s == 9000


@pytest.mark.parametrize(
    "wrong", [{"file": 3}, {"operator": True}, {"speed_kmh": 0}, {"day_starts": "25:00"}, {"bank_holidays": "Easter"}]
)
def test_a_bad_value_names_its_key(wrong):
    with pytest.raises(InputError, match=f"{next(iter(wrong))} in"):
        TimetableSettings(**{"file": "feed.zip"} | wrong)
