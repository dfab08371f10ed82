"""A run's folder appears whole or not at all."""

import errno
import os
from dataclasses import fields, replace

import pandas as pd
import pytest

from support.runs import RESULT, checked, publish_run
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.common.runs import find_run, open_run
from unitplan.tasks.publish import record
from unitplan.tasks.publish.result import Run
from unitplan.tasks.slim.engine.result import Iteration, SearchResult


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    return checked(tmp_path_factory.mktemp("north"))


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and path.name != "lock"}


def test_every_table_has_the_run_s_id_and_every_figure_of_the_search_is_kept(scenario, tmp_path):
    run = Run.open(publish_run(scenario, tmp_path))
    for file in run.folder.rglob("*.parquet"):
        assert set(pd.read_parquet(file)["run_id"]) <= {run.folder.name}
    always = {
        field.name for field in fields(SearchResult) if not field.name.startswith(("moved", "price", "reassigned"))
    }
    assert always - {"steps"} <= run.metrics.keys()
    assert {field.name for field in fields(Iteration)} <= set(run.table("iterations"))
    assert (run.units_by_type, run.metrics["iterations"], run.metrics["failed_iterations"]) == ({"E": 2}, 2, 1)


def test_a_run_opens_with_its_inputs_as_they_were_ingested(scenario, tmp_path):
    db = open_run(publish_run(scenario, tmp_path))
    for table in record.INPUTS:
        assert db.execute(f"from {table}").fetchall() == scenario.db.execute(f"from {table}").fetchall()


def test_empty_tables_and_blank_figures_keep_their_types(scenario, tmp_path):
    full = open_run(publish_run(scenario, tmp_path))
    bare = open_run(publish_run(scenario, tmp_path, replace(RESULT, iterations=[], proved=()), date=None))
    for table in ("iterations", "metrics"):
        assert bare.table(table).types == full.table(table).types


def test_a_run_is_found_by_folder_by_id_and_as_the_latest(scenario, tmp_path):
    with pytest.raises(InputError, match="holds no runs"):
        find_run("latest", tmp_path)
    first, second = publish_run(scenario, tmp_path, name="z"), publish_run(scenario, tmp_path, name="../a")
    assert [find_run(name, tmp_path) for name in (str(first), first.name, "latest")] == [first, first, second]
    with pytest.raises(InputError, match=f"the latest is {second.name}"):
        find_run("yesterday", tmp_path)


@pytest.mark.parametrize("files_written", [0, 5, 14, 15])
def test_a_disk_that_fills_leaves_earlier_runs_whole_and_nothing_else(scenario, tmp_path, monkeypatch, files_written):
    publish_run(scenario, tmp_path)
    before, write, room = contents(tmp_path), record.write_parquet, iter(range(files_written))

    def write_while_there_is_room(db, table, file, run_id):
        if next(room, None) is None:
            file.write_bytes(b"PAR1")
            raise OSError(errno.ENOSPC, "No space left on device")
        write(db, table, file, run_id)

    monkeypatch.setattr(record, "write_parquet", write_while_there_is_room)
    with pytest.raises(InputError, match="No space left on device"):
        publish_run(scenario, tmp_path)
    assert contents(tmp_path) == before


def test_a_results_folder_that_cannot_be_made_is_bad_input(scenario, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="Cannot write results to"):
        publish_run(scenario, tmp_path / "file")


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot sync a folder")
def test_every_file_is_synced_before_the_run_appears_and_its_folder_after(scenario, tmp_path, monkeypatch):
    synced = set()
    monkeypatch.setattr(os, "fsync", lambda handle: synced.add((os.fstat(handle).st_ino, any(tmp_path.glob("runs/*")))))
    run = publish_run(scenario, tmp_path)
    assert {(path.stat().st_ino, False) for path in (tmp_path, run, *run.rglob("*"))} <= synced
    assert (run.parent.stat().st_ino, True) in synced
