"""format_1 holds a run as format_version 1 wrote it. Results outlive releases: never regenerate it."""

import shutil
from pathlib import Path

import duckdb
import pandas as pd
import pytest

import unitplan
from support.runs import STEPS, checked, publish_run, warnings_logged
from unitplan.tasks.common.runs import FORMAT_VERSION, open_run
from unitplan.tasks.publish.database import NAME
from unitplan.tasks.publish.marts import VIEWS, open_results
from unitplan.tasks.publish.report.page import write_report
from unitplan.tasks.replan.earlier import earlier_plan


@pytest.fixture
def old(tmp_path):
    return unitplan.load_run(out=shutil.copytree(Path(__file__).with_name("format_1"), tmp_path / "results"))


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    return checked(tmp_path_factory.mktemp("north"))


def test_it_opens_and_can_be_reported_on_and_planned_from(old, scenario):
    assert (old.metrics["format_version"], old.units, old.empty_runs, old.cost) == (1, 2, 1, 1220)
    assert old.run_id in write_report(old.folder).read_text(encoding="utf-8")
    assert earlier_plan(scenario.db, "north", "similar", old.folder.parents[1]).steps == STEPS


def test_a_new_run_has_all_its_columns_and_every_view_shows_the_two_together(old, scenario):
    out = old.folder.parents[1]
    new = publish_run(scenario, out, name="south")
    for file in old.folder.rglob("*.parquet"):
        assert set(pd.read_parquet(file)) <= set(pd.read_parquet(new / file.relative_to(old.folder)))
    db = open_results(out)
    for view in VIEWS:
        assert db.execute(f"select count(distinct run_id) from {view}").fetchall() == [(2,)], view


def test_a_run_of_a_later_format_asks_for_an_upgrade(old):
    old.table("metrics").assign(format_version=FORMAT_VERSION + 1).to_parquet(old.folder / "metrics.parquet")
    with pytest.raises(unitplan.InputError, match="Upgrade unitplan"):
        open_run(old.folder)


def test_its_database_is_brought_up_to_date_and_no_byte_of_the_run_changes(old, scenario):
    out, before = old.folder.parents[1], {file: file.read_bytes() for file in old.folder.rglob("*.*")}
    with duckdb.connect(out / NAME, config={"storage_compatibility_version": "v1.0.0"}) as db:
        db.execute(f"""
            create macro run_files(file_name) as table
                from read_parquet('{out}/runs/*/' || file_name || '.parquet', union_by_name = true);
            create view runs as from run_files('metrics');
            comment on view runs is 'One row is a run.';
            create view mine as select count(*) from run_files('inputs/trips') inner join runs using (run_id)""")
    with warnings_logged() as said:
        publish_run(scenario, out)
    assert said == []
    with duckdb.connect(out / NAME, read_only=True) as db:
        assert db.execute("from damaged_runs").fetchall() == []
        assert db.execute("from mine").fetchall() == [(len(old.table("inputs/trips")) + 4,)]
        for file in before:
            stored = db.sql("from read_parquet(?)", params=[str(file)])
            table = file.relative_to(old.folder).as_posix().removesuffix(".parquet")
            seen = db.sql(f"from run_files('{table}') where run_id = '{old.run_id}'").select(*stored.columns)
            assert seen.fetchall() == stored.fetchall(), table
    assert {file: file.read_bytes() for file in old.folder.rglob("*.*")} == before
