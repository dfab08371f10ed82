"""format_2 holds a run as the second release wrote it, less its report. Results outlive releases: never regenerate it.

It is two days with an actual fleet, an exam, a fixed link and the order of units.
"""

import datetime
import shutil
from pathlib import Path

import pandas as pd
import pytest

import unitplan
from support.runs import checked, publish_run
from unitplan.tasks.common.damage import contents
from unitplan.tasks.publish.marts import VIEWS, open_results
from unitplan.tasks.publish.report.page import write_report
from unitplan.tasks.publish.summary import summary_rows
from unitplan.tasks.replan.fleet_position import position_after


@pytest.fixture
def old(tmp_path):
    return unitplan.load_run(out=shutil.copytree(Path(__file__).with_name("format_2"), tmp_path / "results"))


def test_it_opens_with_every_row_and_column_that_it_was_stored_with(old):
    assert (old.metrics["format_version"], old.units, old.units_bound, old.empty_runs, old.cost) == (2, 2, 2, 0, 890)
    assert len(contents(old.folder)) == 29
    for name in contents(old.folder):
        stored = pd.read_parquet(old.folder / f"{name}.parquet")
        pd.testing.assert_frame_equal(old.table(name)[stored.columns], stored, check_dtype=False, obj=name)


def test_it_can_be_summed_up_and_reported_on(old):
    rows = dict(summary_rows(old))
    assert (rows["Services"], rows["Links"]) == ("1 × exam", "1 required; all kept")
    assert old.run_id in write_report(old.folder).read_text(encoding="utf-8")


def test_it_hands_its_fleet_over(old):
    position = position_after(old.folder, 2)
    assert [(unit["unit_id"], unit["location"]) for unit in position.fleet] == [("U1", "B"), ("U2", "A"), ("U3", "B")]
    assert [(row["km_since"], row["days_since"]) for row in position.last_services] == [(150, 1), (200, 2), (0, 2)]


def test_the_views_show_it_beside_a_new_run_and_no_byte_of_it_changes(old, tmp_path):
    out, before = old.folder.parents[1], {file: file.read_bytes() for file in old.folder.rglob("*.*")}
    publish_run(checked(tmp_path / "north"), out)
    with open_results(out) as db:
        for view in set(VIEWS) - {"empty_runs"}:  # it makes none
            assert db.execute(f"select count(distinct run_id) from {view}").fetchall() == [(2,)], view
        current = db.execute("select date, cost from latest_runs where run_id = ? order by 1", [old.run_id]).fetchall()
        assert current == [(datetime.date(2026, 3, 2), 420), (datetime.date(2026, 3, 3), 470)]
        assert db.execute("select unit_id, day from services_done").fetchall() == [("U1", 1)]
    assert {file: file.read_bytes() for file in old.folder.rglob("*.*")} == before
