import datetime

import pytest

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.config import read_config

TOML = 'name = "Zürich"\ndate = 2026-03-02\n[rules]\nmin_turnaround = 2.5\n[search]\nmu = 0.2\n'


def config_of(folder, text, encoding="utf-8", name="scenario.toml"):
    (folder / name).write_bytes(text.encode(encoding))
    return read_config(folder)


def test_the_defaults(tmp_path):
    config = read_config(tmp_path)
    assert (config.name, config.date, config.search) == (tmp_path.name, None, {})
    assert config.rules == {
        "min_turnaround_s": 300,
        "coupling_time_s": 300,
        "decoupling_time_s": 180,
        "max_wait_s": None,
        "max_units": 3,
        "max_cars": None,
        "coupling_cost": 20,
        "overnight_balance": False,
        "unit_order": False,
        "shunt_time_s": 900,
        "when_short": "stop",
        "buffer_s": 0,
        "tight_cost": 10,
        "mean_delay_s": 120,
        "max_earlier": 0,
        "max_later": 0,
        "headway_s": 180,
        "load_factor": 1,
        "count_percentile": 85,
    }


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_saved_on_windows(tmp_path, encoding):
    config = config_of(tmp_path, TOML.replace("\n", "\r\n"), encoding, "Scenario.toml.txt")
    assert (config.name, config.date, config.search) == ("Zürich", datetime.date(2026, 3, 2), {"mu": 0.2})
    assert (config.rules["min_turnaround_s"], config.faults) == (150, [])


@pytest.mark.parametrize("written", [r'"feeds\north.zip"', r'"feeds\\north.zip"', r"'feeds\north.zip'"])
def test_a_windows_path(tmp_path, written):
    assert config_of(tmp_path, f"[timetable]\nfile = {written}\n").timetable.file == "feeds/north.zip"


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("[rules]\nmin_turnround = 4", "unknown key 'min_turnround' in [rules]. Did you mean min_turnaround?"),
        ("[search]\ntimelimit = 4", "Did you mean time_limit?"),
        ("[rule]\nmax_cars = 4", "Did you mean rules?"),
        ("[timetable]\nfile = 'a.zip'\noperater = 'SR'", "Did you mean operator?"),
        ("max_cars = 4", "It belongs under [rules]."),
        ("[rules]\ndate = 2026-03-02", "It belongs at the top"),
        ("rules = 4", "rules must be a section"),
        ("date = '02/03/2026'", "Write YYYY-MM-DD"),
        ("[rules]\nmax_units = 0", "max_units = 0 must be at least 1 and at most 100."),
        ("[rules]\nmax_units = 2.5", "is not a whole number"),
        ("[rules]\nmin_turnaround = nan", "is not a number"),
        ("[rules]\ncoupling_cost = true", "is not a number"),
        ("[search]\nmu = 2", "[search] mu must be"),
        ("[timetable]\noperator = 'SR'", "[timetable] needs the name of a GTFS or CIF file"),
    ],
)
def test_a_bad_setting(tmp_path, text, fault):
    (message,) = config_of(tmp_path, text).faults
    assert fault in message


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("name = “north”", "straight quotation marks"),
        ("name = north", "Put text in quotation marks"),
        ("overnight_balance = True", "small letters"),
        ("date = 02/03/2026", "YYYY-MM-DD"),
        ("min_turnaround = 2,5", "decimal point"),
    ],
)
def test_bad_toml_names_the_line_and_the_remedy(tmp_path, line, hint):
    with pytest.raises(InputError, match=f"line 2: .*{hint}"):
        config_of(tmp_path, f"# North\n{line}\n")
