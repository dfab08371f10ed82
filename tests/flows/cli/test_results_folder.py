"""Every command on results in an awkward place, on a full disk, and with names that are not ASCII."""

import json
import os
import shutil
import subprocess
import sys

import duckdb
import pytest

import unitplan
from support.runs import STEPS, TRIPS, checked, publish_run, warnings_logged
from unitplan.flows.cli.main import main
from unitplan.tasks.publish.database import NAME, refresh_database
from unitplan.tasks.replan.earlier import earlier_plan

posix = pytest.mark.skipif(os.name != "posix", reason="Windows has neither such names nor such limits")


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    return checked(tmp_path_factory.mktemp("scenario") / "north", TRIPS.replace("main", "Łódź–東京"))


@pytest.fixture(scope="module")
def run(scenario, tmp_path_factory):
    return publish_run(scenario, tmp_path_factory.mktemp("results"))


def command(*arguments, prelude="", env=None, **options):
    script = f"from unitplan.flows.cli.main import main\n{prelude}\nraise SystemExit(main())"
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([sys.executable, "-c", script, *map(str, arguments)], env=os.environ | (env or {}), **options)


@pytest.mark.slow
@posix
@pytest.mark.parametrize("name", ["a?b", "a*[x]b", "a\\b", "a\\[*?'b"])
def test_a_results_path_is_no_pattern(scenario, run, tmp_path, name):
    for neighbour in ("axb", "a/b", "ax[*?'b"):
        shutil.copytree(run.parents[1], tmp_path / neighbour)
    out = tmp_path / name
    with warnings_logged() as said:
        ours = publish_run(scenario, out)
        assert list(unitplan.query("select distinct run_id from fleet_by_type", out=out)["run_id"]) == [ours.name]
        assert len(unitplan.query("from runs", out=out, run="latest")) == 1
        assert earlier_plan(scenario.db, "north", "similar", out).steps == STEPS
        assert len(unitplan.load_run(out=out).table("diagrams")) == len(STEPS)
    assert main(["export", "latest", "--out", str(out), "--format", "csv", "--to", str(out / "csv")]) == 0
    if "\\" in name:
        [warning] = said
        assert "backslash" in warning
        assert (tmp_path / "a/b" / NAME).read_bytes() == (run.parents[1] / NAME).read_bytes()
    else:
        assert said == []
        with duckdb.connect(out / NAME, read_only=True) as db:
            assert db.execute("select run_id from runs").fetchall() == [(ours.name,)]


@pytest.mark.slow
@posix
def test_a_database_that_moves_under_a_question_mark_keeps_the_analyst_s_table(run, tmp_path):
    before = shutil.copytree(run.parents[1], tmp_path / "before")
    with duckdb.connect(before / NAME) as db:
        db.execute("create table notes as select 'mine'")
    refresh_database(out := before.rename(tmp_path / "after?"))
    with duckdb.connect(out / NAME, read_only=True) as db:
        assert db.execute("from notes, (select run_id from runs)").fetchall() == [("mine", run.name)]


@pytest.mark.slow
@posix
@pytest.mark.parametrize(
    "words", ["export latest --to x.xlsx", "export latest --format csv", "report latest --to x.html"]
)
def test_a_full_disk_under_an_export_gets_one_sentence_and_leaves_nothing(run, tmp_path, words):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (300, 300))"
    done = command(*words.split(), "--out", run.parents[1], prelude=limit, cwd=tmp_path)
    [line] = done.stderr.decode().splitlines()
    assert (done.returncode, line[:12]) == (2, "Cannot write")
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("form", ["table", "csv"])
def test_a_full_disk_under_redirected_output_gets_one_sentence(run, form):
    with open("/dev/full", "w") as full:
        done = command("query", "from runs", "--format", form, "--out", run.parents[1], stdout=full)
    assert (done.returncode, done.stderr) == (2, b"Cannot write the output: No space left on device.\n")


@pytest.mark.slow
def test_output_is_utf8_whatever_the_code_page(scenario, run, tmp_path):
    windows = {"PYTHONIOENCODING": "cp1252"}
    sql = "select route from formations where route like 'Łódź%'".encode()
    done = command("query", "-", "--out", run.parents[1], input=sql, env=windows)
    assert (done.returncode, "Łódź–東京" in done.stdout.decode()) == (0, True)
    plan = tmp_path / "plan.csv"
    plan.write_text(
        "unit_id,unit_type,sequence,activity,trip_id,origin,destination\nŻubr,E,1,trip,東,A,B\n", encoding="utf-8"
    )
    done = command("check", scenario.folder, plan, env=windows)
    assert (done.returncode, "Unit Żubr" in done.stdout.decode()) == (1, True)


def test_an_old_report_is_pruned_only_when_asked_and_comes_back_the_same(run, tmp_path, capfd):
    out = shutil.copytree(run.parents[1], tmp_path / "results")
    report = out / "runs" / run.name / "report.html"

    def said(words):
        assert main([*words.split(), "--out", str(out), "--json"]) == 0
        return json.loads(capfd.readouterr().out)

    said("report latest")
    before = {file: file.read_bytes() for file in report.parent.rglob("*.*")}
    assert said("prune")["runs"] == []
    assert said("prune --keep-days 0 --dry-run")["bytes"] == report.stat().st_size
    assert said("prune --keep-days 0")["runs"] == [run.name]
    assert set(report.parent.rglob("*.*")) == set(before) - {report}
    said(f"report {run.name}")
    assert {file: file.read_bytes() for file in report.parent.rglob("*.*")} == before

    (report.parent / "diagrams.parquet").unlink()  # so the report is all that is left of the plan
    assert said("prune --keep-days 0")["runs"] == []
    assert report.exists()
