"""A damaged run is left out and named, and all else goes on. The files are really cut short, zeroed or deleted."""

import shutil
from datetime import date

import duckdb
import pytest

import unitplan
from support.damage import empty, remove, truncate, zero_the_rows
from support.runs import checked, publish_run, warnings_logged
from unitplan.tasks.common import catalogue
from unitplan.tasks.common.damage import FIRST_TABLES
from unitplan.tasks.publish.database import NAME, refresh_database
from unitplan.tasks.publish.marts import VIEWS
from unitplan.tasks.publish.starting_plan import starting_plan


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    return checked(tmp_path_factory.mktemp("scenario") / "north")


@pytest.fixture(scope="module")
def stored(scenario, tmp_path_factory):
    out = tmp_path_factory.mktemp("stored")
    return out, [publish_run(scenario, out, date=date(2026, 3, day)).name for day in (2, 3)]


@pytest.fixture
def out(stored, tmp_path):
    return shutil.copytree(stored[0], tmp_path / "results")


@pytest.fixture
def runs(stored, out):
    return [out / "runs" / name for name in stored[1]]


def rows(out, sql, *parameters, **options):
    return [tuple(row) for row in unitplan.query(sql, *parameters, out=out, **options).to_numpy().tolist()]


@pytest.mark.parametrize("harm", [truncate, empty, remove])
def test_any_table_s_loss_is_noticed_and_so_is_its_return(out, runs, harm):
    for table in FIRST_TABLES:
        whole = (file := runs[0] / f"{table}.parquet").read_bytes()
        harm(file)
        assert catalogue.survey(out).damaged[runs[0].name].startswith(f"{table}.parquet is ")
        file.write_bytes(whole)
    assert catalogue.survey(out).whole == [run.name for run in runs]


@pytest.mark.parametrize(("which", "table", "harm"), [(0, "metrics", truncate), (1, "diagrams", remove)])
def test_every_view_leaves_it_out_in_a_client_that_is_already_open(out, runs, which, table, harm):
    refresh_database(out)
    with duckdb.connect(out / NAME, read_only=True) as db:
        assert db.execute("select count(*) from runs").fetchall() == [(2,)]
        harm(runs[which] / f"{table}.parquet")
        with warnings_logged() as said:
            assert rows(out, "select run_id, units from fleet_by_type where units > 0") == [(runs[1 - which].name, 2)]
        assert f"{runs[which].name} is damaged and is left out: its {table}.parquet is" in said[0]
        for view in VIEWS:
            assert db.execute(f"select distinct run_id from {view}").fetchall() == [(runs[1 - which].name,)], view
        assert db.execute("select run_id from damaged_runs").fetchall() == [(runs[which].name,)]


def test_a_client_never_sees_a_fleet_of_nothing_even_before_any_command(out, runs):
    refresh_database(out)
    remove(runs[0] / "diagrams.parquet")
    with duckdb.connect(out / NAME, read_only=True) as db:
        assert db.execute("select distinct run_id from fleet_by_type").fetchall() == [(runs[1].name,)]
        assert db.execute("from damaged_runs").fetchall() == [(runs[0].name, "diagrams.parquet is missing")]


def test_damage_that_changes_neither_size_nor_date_is_found_when_it_is_read(stored, out, runs):
    zero_the_rows(file := runs[0] / "diagrams.parquet")
    shutil.copystat(stored[0] / file.relative_to(out), file)
    assert rows(out, "select run_id, count(trip_id) from diagrams group by all") == [(runs[1].name, 5)]
    assert rows(out, "select run_id from damaged_runs") == [(runs[0].name,)]


@pytest.mark.parametrize("name", ["similar", "latest"])
@pytest.mark.parametrize(("table", "harm"), [("metrics", remove), ("inputs/trips", truncate), ("diagrams", empty)])
def test_a_night_starts_from_the_run_before_it(scenario, out, runs, name, table, harm):
    harm(runs[1] / f"{table}.parquet")
    earlier = starting_plan(scenario, name, out)
    assert earlier.source == runs[0].name
    assert runs[1].name in earlier.warnings[0]


def test_with_no_whole_run_the_night_plans_afresh_and_is_published(out, runs, tmp_path):
    scenario = checked(tmp_path / "north")
    for run in runs:
        truncate(run / "metrics.parquet")
    assert len(rows(out, "from damaged_runs")) == 2
    with pytest.raises(unitplan.InputError, match="no whole run"):
        rows(out, "from runs")
    assert starting_plan(scenario, "similar", out) is None
    tonight = unitplan.load_run(publish_run(scenario, out))
    assert sum("is damaged" in warning for warning in tonight.warnings) == 2
    assert rows(out, "select run_id from runs") == [(tonight.run_id,)]


def test_a_damaged_run_that_is_asked_for_by_name_is_refused(scenario, out, runs):
    truncate(runs[1] / "formations.parquet")
    assert unitplan.load_run(out=out).run_id == runs[0].name
    for use in (
        lambda: unitplan.load_run(runs[1].name, out=out),
        lambda: starting_plan(scenario, runs[1].name, out),
        lambda: rows(out, "from runs", run=runs[1]),
    ):
        with pytest.raises(unitplan.InputError, match=r"its formations\.parquet is cut short"):
            use()


@pytest.mark.parametrize("harm", [truncate, remove])
@pytest.mark.parametrize("file", ["runs.json", "left_out.parquet", "tables/metrics.parquet"])
def test_the_index_is_only_a_cache(out, harm, file):
    harm(out / ".index" / file)
    assert rows(out, "select count(*) from runs") == [(2,)]


def test_a_question_about_one_run_opens_no_other(out, runs):
    """The other's files are all ruined, so to open one would be an error here and a warning there."""
    refresh_database(out)
    for file in runs[0].rglob("*.parquet"):
        empty(file)
    with duckdb.connect(out / NAME, read_only=True) as db:
        for view in set(VIEWS) - {"latest_runs"}:  # which is latest depends on the others
            assert db.execute(f"from {view} where run_id = ?", [runs[1].name]).fetchall(), view
    with warnings_logged() as said:
        assert rows(out, "select sum(units) from fleet_by_type where run_id = ?", runs[1].name) == [(2,)]
        assert rows(out, "select sum(units) from fleet_by_type", run=runs[1].name) == [(2,)]
    assert said == []


def test_a_question_about_all_runs_but_one_heeds_their_damage(out, runs):
    remove(runs[0] / "formations.parquet")
    assert rows(out, "select run_id from runs where run_id <> ?", runs[1].name) == []


def test_a_night_looks_at_a_fixed_number_of_old_runs(out, runs, monkeypatch):
    for copy in range(4):
        shutil.copytree(runs[0], runs[0].with_name(f"copy-{copy}"))
    catalogue.survey(out)
    looked_at, stamp_of = [], catalogue.stamp_of
    monkeypatch.setattr(catalogue, "PATROL", 2)
    monkeypatch.setattr(catalogue, "stamp_of", lambda folder: looked_at.append(folder) or stamp_of(folder))
    assert len(catalogue.survey(out, patrol=True).whole) == 6
    assert len(looked_at) == 2


def test_a_long_archive_met_for_the_first_time_has_its_damage_found_at_a_glance(out, runs, monkeypatch):
    harms = {"cut": truncate, "empty": empty, "gone": remove}
    for name, harm in harms.items():
        harm(shutil.copytree(runs[0], runs[0].with_name(name)) / "connections.parquet")
    shutil.rmtree(out / ".index")
    monkeypatch.setattr(catalogue, "MANY", 2)
    found = catalogue.survey(out)
    assert list(found.damaged) == list(harms)
    assert found.whole == [run.name for run in runs]
