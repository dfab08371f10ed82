import json
import shutil

import duckdb
import pytest

from support.runs import checked, publish_run
from unitplan.flows.cli.main import main

LAST_TRIP = "select trip_id, arrival, 1.5 as share, null as blank from formations where trip_id = 't4'"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("query")
    publish_run(checked(folder / "north"), folder / "results")
    return folder / "results"


@pytest.fixture
def query(capfd, out):
    def ask(*arguments, out=out, status=0):
        assert main(["query", *arguments, "--out", str(out)]) == status
        return capfd.readouterr()

    return ask


def test_the_three_formats(query):
    assert "2026-03-03 00:30:00" in query(LAST_TRIP).out
    assert query(LAST_TRIP, "--format", "csv").out == "trip_id,arrival,share,blank\nt4,2026-03-03 00:30:00,1.5,\n"
    row = {"trip_id": "t4", "arrival": "2026-03-03T00:30:00", "share": 1.5, "blank": None}
    assert json.loads(query(LAST_TRIP, "--json").out)["rows"] == [row]


def test_json_loses_no_column_and_stays_json(query):
    assert json.loads(query("select 1 as a, 'nan'::double as a", "--json").out)["rows"] == [{"a": 1, "a_1": None}]


def test_every_view_is_listed(query):
    assert len(json.loads(query("show tables", "--json").out)["rows"]) == 25


@pytest.mark.parametrize("deleted", [False, True])
def test_it_answers_after_a_move_and_mends_the_database(query, tmp_path, out, deleted):
    moved = shutil.copytree(out, tmp_path / "moved")
    if deleted:
        (moved / "unitplan.duckdb").unlink()
    assert query("select units from runs", "--csv", out=moved).out == "units\n2\n"
    with duckdb.connect(moved / "unitplan.duckdb", read_only=True) as db:
        shutil.rmtree(moved / "runs")
        with pytest.raises(duckdb.IOException, match="moved"):  # so it reads this folder, not the old one
            db.execute("from runs")


@pytest.mark.parametrize(
    ("sql", "complaint"), [("from trains", "The views are runs,"), ("selec 1", "syntax error"), (" ", "empty")]
)
def test_a_bad_query_is_bad_input(query, sql, complaint):
    assert complaint in query(sql, status=2).err


def test_a_folder_without_runs_is_said_to_be_so_and_left_alone(query, tmp_path):
    assert "holds no runs" in query("from runs", out=tmp_path / "none", status=2).err
    assert not (tmp_path / "none").exists()
