"""What is wrong with a Prefect server, in one sentence. Its own answer to most troubles is a bare 500 or 503."""

import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from unitplan.tasks.common.errors import UnitplanError

MB = 2**20
ANSWER_S = 30  # how long a server that is there may take to answer


class ServerLost(UnitplanError):
    """The Prefect server failed, and what was asked cannot be done without it."""


def api_url() -> str:
    """The address of the server in use."""
    from prefect.settings import get_current_settings

    return get_current_settings().api.url or ""


def silence(seconds: float) -> Exception | None:
    """Why the server in use gives no good answer in that time; None if it does. Prefect's own check would retry."""
    from prefect.client.orchestration import get_client
    from prefect.settings import PREFECT_CLIENT_MAX_RETRIES, temporary_settings

    with (
        temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 0}),
        get_client(httpx_settings={"timeout": seconds}, sync_client=True) as client,
    ):
        return client.api_healthcheck()


def home_trouble(home: Path, *, room_mb: int = 1, lock_s: float = 15) -> str | None:
    """What keeps a server on this machine from keeping its records, if anything does."""
    try:
        home.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=home) as probe:  # the disk's free space says nothing of a user's quota
            probe.write(bytes(room_mb * MB))
    except OSError as error:
        return unwritable(home, error)
    database = _database(home)
    if not database or not database.is_file():
        return None
    try:
        with closing(sqlite3.connect(database, timeout=lock_s, isolation_level=None)) as connection:
            connection.execute("begin immediate")
    except sqlite3.Error as error:
        if error.sqlite_errorname.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
            return f"Prefect's database {database} is locked by another program: close that, or change PREFECT_HOME."
        return f"Prefect's database {database} cannot be used ({error}): delete it, which loses no results."
    return None


def unwritable(home: Path, error: OSError) -> str:
    return f"Prefect cannot write to {home} ({error.strerror}): mend that, or set PREFECT_HOME to another folder."


def _database(home: Path) -> Path | None:
    """The SQLite file, unless the user has given Prefect another kind of database."""
    from prefect.settings import get_current_settings

    settings = get_current_settings()
    secret = settings.server.database.connection_url
    if home != settings.home or not secret:
        return home / "prefect.db"
    kind, _, path = secret.get_secret_value().partition(":///")
    return Path(path) if kind.startswith("sqlite") else None
