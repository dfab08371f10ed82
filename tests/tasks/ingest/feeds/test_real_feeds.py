"""Operators' own feeds, against counts that were made apart from this code."""

import csv
import datetime
import json

import pytest

from support.feeds import links, read
from support.shared import SHARED, needs_shared
from unitplan.flows.cli.main import main
from unitplan.tasks.common.errors import InputError

pytestmark = [needs_shared, pytest.mark.slow]
FEEDS = SHARED / "feeds"
COUNTS = list(csv.reader((FEEDS / "trains.csv").read_text().splitlines()))[1:] if FEEDS.is_dir() else []


@pytest.mark.parametrize(("file", "date", "operator", "trains"), COUNTS)
def test_validate_counts_the_trains(tmp_path, capsys, file, date, operator, trains):
    only = ["--operator", operator] if operator else []
    assert main(["init", str(tmp_path), "--timetable", str(FEEDS / file), "--date", date, *only]) == 0
    capsys.readouterr()
    assert main(["validate", str(tmp_path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["trains"] == int(trains)


def test_path_s_blocks_are_rosters_and_septa_s_are_through_trains():
    path = read(FEEDS / "path.zip", datetime.date(2025, 12, 30))
    assert (path.blocks["block_id"].nunique(), len(path.locations), links(path)) == (69, 5, {})
    septa = read(FEEDS / "septa.zip", datetime.date(2018, 8, 23))
    assert septa.blocks.empty and links(septa)


def test_the_highland_sleeper_divides_in_three_on_the_day_that_it_set_out():
    sleepers = read(FEEDS / "gb-sleepers.zip", datetime.date(2026, 8, 31), operator="CS")
    (portions,) = [following for following in links(sleepers).values() if len(following) == 3]
    assert (sleepers.trips.set_index("trip_id").loc[portions, "departure_s"] > 27 * 3600).all()


def test_a_real_update_file_is_refused():
    with pytest.raises(InputError, match="update file"):
        read(FEEDS / "gb-update.cif.gz")
