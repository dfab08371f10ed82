"""unitplan.duckdb, as an analyst's own client meets it."""

import subprocess
import sys

import duckdb
import pytest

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
