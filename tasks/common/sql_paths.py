"""Text and paths as DuckDB must be given them."""

import atexit
import glob
import shutil
import tempfile
from functools import cache
from pathlib import Path


def literal(text: object) -> str:
    """Text as an SQL literal, for the statements that take no parameters: views, comments and copy."""
    return "'" + str(text).replace("'", "''") + "'"


def duckdb_path(path: Path) -> str:
    """The absolute path. DuckDB takes a backslash for a slash, so a folder named with one is reached by a link."""
    path = path.resolve()
    for folder in (path, *path.parents):
        if "\\" in folder.name:
            return (_link_to(folder) / path.relative_to(folder)).as_posix()
    return path.as_posix()


def pattern(folder: Path, inside: str) -> str:
    """A path for DuckDB's readers, which take `[`, `*` and `?` for wildcards."""
    return f"{glob.escape(duckdb_path(folder))}/{inside}"


def parquet(folder: Path, inside: str) -> str:
    """The SQL that reads the folder's files matching `inside`. A folder named like `date=x` must not set a column."""
    return f"read_parquet({literal(pattern(folder, inside))}, union_by_name = true, hive_partitioning = false)"


def scratch_folder() -> Path:
    """One that lasts as long as this process."""
    folder = Path(tempfile.mkdtemp(prefix="unitplan-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


@cache
def _link_to(folder: Path) -> Path:
    link = scratch_folder() / "link"
    link.symlink_to(folder, target_is_directory=True)
    return link
