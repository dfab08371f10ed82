"""DIR/unitplan.duckdb: views and no data, so that a new run appears in it without a write.

Any open connection locks a writer out, so the file is never opened for writing. When its views are missing, old, or
point at where the folder used to be, a copy is mended and takes its place. An analyst's own tables come along.
"""

import hashlib
import logging
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

import duckdb

from unitplan.tasks.common.runs import literal
from unitplan.tasks.publish.marts import VIEWS, definitions

log = logging.getLogger(__name__)

NAME = "unitplan.duckdb"
OLDEST_CLIENT = "v1.0.0"


def refresh_database(out: Path) -> None:
    """Make the database current. It can always be rebuilt, so failing to is only a warning."""
    file, script = out / NAME, definitions(out)
    stamp = f"Reads one Parquet file of every run. Views: {hashlib.sha256(script.encode()).hexdigest()[:12]}"
    if _is_current(file, stamp):
        return
    try:
        (out / ".work").mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".database-", dir=out / ".work") as scratch:
            draft = Path(scratch) / NAME
            for suffix in ("", ".wal"):
                with suppress(FileNotFoundError):
                    shutil.copyfile(f"{file}{suffix}", f"{draft}{suffix}")
            if _is_current(draft, stamp):  # it was only locked
                return
            _write_views(draft, f"{script}\ncomment on macro table run_files is {literal(stamp)};")
            Path(f"{file}.wal").unlink(missing_ok=True)
            draft.replace(file)
    except (OSError, duckdb.Error) as error:
        log.warning("Warning: cannot bring %s up to date, though `unitplan query` still works: %s", file, error)


def _is_current(file: Path, stamp: str) -> bool:
    with suppress(duckdb.Error), duckdb.connect(file, read_only=True) as db:
        views = {name for (name,) in db.execute("select view_name from duckdb_views()").fetchall()}
        stamps = db.execute("select comment from duckdb_functions() where function_name = 'run_files'").fetchall()
        return views.issuperset(VIEWS) and stamps == [(stamp,)]
    return False


def _write_views(draft: Path, script: str) -> None:
    config = {"storage_compatibility_version": OLDEST_CLIENT}
    try:
        db = duckdb.connect(draft, config=dict(config))
    except duckdb.Error:  # not a database any more
        for leftover in draft.parent.iterdir():
            leftover.unlink()
        db = duckdb.connect(draft, config=dict(config))
    with db:
        db.execute(f"{script}\ncheckpoint;")
