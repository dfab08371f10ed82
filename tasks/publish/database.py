"""DIR/unitplan.duckdb: views and no data, so that a new or a damaged run needs no write to it.

Analysts keep their own tables there, so it is never copied or replaced. When its views are missing, old, or point at
where the folder used to be, they are written in place, under DuckDB's own lock. While it is held, that waits for a
later command.
"""

import hashlib
import json
import logging
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import duckdb

from unitplan.tasks.common.catalogue import INDEX, Catalogue, survey
from unitplan.tasks.common.disk import flush, reason, replacing
from unitplan.tasks.publish import database_writer
from unitplan.tasks.publish.marts import ALL_VIEWS, definitions

log = logging.getLogger(__name__)

NAME = "unitplan.duckdb"
OLDEST_CLIENT = database_writer.OLDEST_CLIENT
PATIENCE_S = 60


def refresh_database(out: Path, catalogue: Catalogue | None = None) -> None:
    """Make the database current. Nothing rests on it, so failing to is only a warning."""
    file, note = out.resolve() / NAME, out / INDEX / "database.json"
    try:
        catalogue = catalogue or survey(out)
        if "\\" in out.resolve().as_posix():  # DuckDB would take it for a slash, and open another folder's
            if not note.exists():
                note.write_text("[]", encoding="utf-8")
                raise OSError("DuckDB cannot open a database whose path holds a backslash")
            return
        script = definitions(out, catalogue=catalogue)
        digest = hashlib.sha256(script.encode()).hexdigest()[:12]
        noted: list[object] = []
        with suppress(OSError, ValueError, TypeError):
            noted = list(json.loads(note.read_bytes()))
        if noted == [digest, *_identity(file)] or not catalogue.whole:
            return
        outcome = _write_views(file, script, f"Reads one Parquet file of every run. Views: {digest}")
        for remark in outcome["remarks"]:
            log.warning("Warning: %s", remark)
        if outcome["failure"] is None:
            flush(file.parent)
            with replacing(note) as draft:
                draft.write_text(json.dumps([digest, *_identity(file)]), encoding="utf-8")
        elif outcome["failure"] != database_writer.HELD or noted[:2] != [digest, *_identity(file)[:1]]:
            raise OSError(outcome["failure"])  # unless it is merely held, and was current when last seen
    except (OSError, duckdb.Error, subprocess.SubprocessError) as error:
        log.warning(
            "Warning: cannot bring %s up to date, though `unitplan query` still works: %s.", file, reason(error)
        )


def _identity(file: Path) -> list[int]:
    with suppress(FileNotFoundError):
        stat = file.stat()
        return [stat.st_ino, stat.st_size, stat.st_mtime_ns]
    return []


def _write_views(file: Path, script: str, stamp: str) -> database_writer.Outcome:
    """In another process: this one may be an analyst's notebook, whose POSIX lock goes if it closes any handle."""
    job = [str(file), script, stamp, list(ALL_VIEWS)]
    if not file.exists():  # so nobody holds it
        return database_writer.write_views(str(file), script, stamp, list(ALL_VIEWS))
    command = [sys.executable, "-P", database_writer.__file__]
    done = subprocess.run(command, input=json.dumps(job).encode(), capture_output=True, timeout=PATIENCE_S, check=True)
    outcome: database_writer.Outcome = json.loads(done.stdout)
    return outcome
