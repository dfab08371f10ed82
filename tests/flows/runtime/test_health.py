"""A PREFECT_HOME that is in trouble is refused in one sentence, before any server starts."""

import resource
import sqlite3
from contextlib import closing

import pytest

from unitplan.flows.runtime.health import home_trouble
from unitplan.flows.runtime.local_server import LocalServer
from unitplan.tasks.common.errors import InputError


def refusal(home):
    with pytest.raises(InputError) as raised, LocalServer(home).starting(1):
        pass
    (line,) = str(raised.value).splitlines()
    return line


def test_a_full_disk(tmp_path):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (500_000, before[1]))
    try:
        line = refusal(tmp_path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert line.startswith(f"Prefect cannot write to {tmp_path} (File too large)")


def test_a_home_that_is_a_file(tmp_path):
    (tmp_path / "home").touch()
    assert "Prefect cannot write" in refusal(tmp_path / "home")


def test_a_damaged_database(tmp_path):
    (tmp_path / "prefect.db").write_text("not a database" * 100)
    assert "prefect.db cannot be used (file is not a database)" in refusal(tmp_path)


def test_a_database_is_locked_by_a_writer_and_not_by_a_reader(tmp_path):
    with closing(sqlite3.connect(tmp_path / "prefect.db", isolation_level=None)) as other:
        other.executescript("pragma journal_mode = wal; create table t(x); begin; select * from t")
        assert home_trouble(tmp_path, lock_s=0) is None
        other.execute("insert into t values (1)")
        assert "is locked by another program" in home_trouble(tmp_path, lock_s=0)
