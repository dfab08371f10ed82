"""Stores the scenario's own fleet and last_services with a run, so that the next night can tell what was corrected."""

import duckdb

from unitplan.tasks.common.database import Database
from unitplan.tasks.common.disk import reason
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.corrections import AS_READ
from unitplan.tasks.publish.parquet import write_parquet
from unitplan.tasks.publish.workspace import Workspace


def write_as_read(db: Database, workspace: Workspace) -> None:
    """Into the draft of a run that has an actual fleet."""
    if not db.execute("from fleet limit 1").fetchall():
        return
    try:
        for table in (f"{name}_as_read" for name in AS_READ):
            write_parquet(db, table, workspace.draft / f"{table}.parquet", workspace.run_id)
    except (OSError, duckdb.IOException) as error:
        raise InputError(
            f"Cannot write the results to {workspace.out} ({reason(error)}): make room and run the same command again."
        ) from error
