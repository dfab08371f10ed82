"""unitplan.duckdb, as an analyst's own client meets it."""

import shutil
import struct
import subprocess
import sys
from functools import reduce
from operator import xor

import duckdb
import pytest

import unitplan
from support.damage import truncate
from support.runs import checked, publish_run, warnings_logged
from unitplan.tasks.publish.database import NAME, refresh_database

ANALYST = """
import sys, duckdb
db = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
for query in sys.stdin:
    print(db.execute(query).fetchall(), flush=True)
"""


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    return checked(tmp_path_factory.mktemp("north"))


@pytest.fixture
def out(scenario, tmp_path):
    publish_run(scenario, tmp_path / "results")
    return tmp_path / "results"


def answer(out, query="select count(*) from runs"):
    with duckdb.connect(out / NAME, read_only=True) as db:
        return db.execute(query).fetchall()


def analyst(out, read_only):
    command = [sys.executable, "-c", ANALYST, out / NAME, str(read_only)]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, cwd=out.anchor)


def ask(process, query="select count(*) from runs"):
    print(query, file=process.stdin, flush=True)
    return process.stdout.readline().strip()


@pytest.mark.parametrize("read_only", [True, False])
def test_a_run_is_published_while_another_process_holds_the_database(scenario, out, read_only):
    file = (out / NAME).stat().st_ino
    with analyst(out, read_only) as process:
        assert ask(process) == "[(1,)]"
        publish_run(scenario, out)
        assert ask(process) == "[(2,)]"
    assert (out / NAME).stat().st_ino == file


def test_a_moved_database_waits_for_its_writer_who_loses_nothing(out):
    moved = out.rename(out.with_name("moved"))
    with analyst(moved, read_only=False) as process, warnings_logged() as said:
        ask(process, "create table notes as select 'before'")
        refresh_database(moved)
        ask(process, "insert into notes values ('after')")
    assert "it is open elsewhere" in said[0]
    refresh_database(moved)
    assert answer(moved) == [(1,)]
    assert answer(moved, "from notes") == [("before",), ("after",)]


@pytest.mark.parametrize("harm", [lambda file: file.unlink(), lambda file: file.write_text("not a database")])
def test_a_lost_database_is_rebuilt(out, harm):
    harm(out / NAME)
    refresh_database(out)
    assert answer(out) == [(1,)]


def keep_notes(out):
    with duckdb.connect(out / NAME) as db:
        db.execute("create table notes as select 'mine'; create view my_fleet as select units from runs")


def test_a_database_that_cannot_be_read_is_kept_beside_the_new_one(out):
    keep_notes(out)
    truncate(out / NAME)
    ruin = (out / NAME).read_bytes()
    with warnings_logged() as said:
        refresh_database(out)
    [kept] = out.glob("unitplan-unreadable-*.duckdb")
    assert kept.read_bytes() == ruin
    assert kept.name in said[0]
    assert answer(out) == [(1,)]


@pytest.mark.slow
def test_a_database_of_a_later_duckdb_is_left_as_it_is(out):
    keep_notes(out)
    data = bytearray((out / NAME).read_bytes())
    data[12:20] = (5000).to_bytes(8, "little")  # the header's version, after its checksum and DUCK
    words = (word * 0xBF58476D1CE4E5B9 % 2**64 for word in struct.unpack("<511Q", data[8:4096]))
    data[:8] = reduce(xor, words, 5381).to_bytes(8, "little")
    (out / NAME).write_bytes(data)
    with warnings_logged() as said:
        refresh_database(out)
    assert (out / NAME).read_bytes() == data
    assert "cannot bring" in said[0]


@pytest.mark.slow
def test_what_a_killed_writer_left_in_the_log_is_kept(out):
    with analyst(out, read_only=False) as process:
        ask(process, "create table notes as select 'mine'")
        process.kill()
    assert (out / f"{NAME}.wal").exists()
    moved = out.rename(out.with_name("moved"))
    refresh_database(moved)
    assert answer(moved, "from notes, (select count(*) from runs)") == [("mine", 1)]


def test_a_notebook_that_holds_the_database_keeps_its_lock_through_a_run(scenario, out):
    moved = out.rename(out.with_name("moved"))
    with duckdb.connect(moved / NAME) as db:
        db.execute("create table notes as select 'mine'")
        publish_run(scenario, moved)
        assert len(unitplan.query("from runs", out=moved)) == 2
        second = subprocess.run([sys.executable, "-c", ANALYST, moved / NAME, "False"], input=b"", capture_output=True)
        assert b"lock" in second.stderr
    assert answer(moved, "from notes") == [("mine",)]


@pytest.mark.slow
def test_an_analyst_s_own_are_kept_in_a_database_of_their_making_even_under_one_of_our_names(out):
    (out / NAME).unlink()
    with duckdb.connect(out / NAME, config={"storage_compatibility_version": "latest"}) as db:
        db.execute("create table damaged_runs as select 'a table'; create view Runs as select 'a view'")
    with warnings_logged() as said:
        refresh_database(out)
    assert answer(out, "from my_damaged_runs, my_runs, (select count(*) from runs)") == [("a table", "a view", 1)]
    assert len(said) == 2


@pytest.mark.slow
def test_a_copied_folder_keeps_the_analyst_s_tables_and_views(out):
    keep_notes(out)
    copy = shutil.copytree(out, out.with_name("copy"))
    shutil.rmtree(out)
    refresh_database(copy)
    assert answer(copy, "from notes, my_fleet") == [("mine", 2)]
