"""Text and paths as DuckDB must be given them."""

import glob
from pathlib import Path


def literal(text: object) -> str:
    """Text as an SQL literal, for the statements that take no parameters: views, comments and copy."""
    return "'" + str(text).replace("'", "''") + "'"


def pattern(folder: Path, inside: str) -> str:
    """A path for DuckDB's readers, which take `[`, `*` and `?` for wildcards.

    They split a pattern at a backslash, which nothing escapes. Only `?` matches one, and it may match a neighbour too.
    """
    path = folder.resolve().as_posix()
    if "\\" in path and not glob.has_magic(inside):  # a pattern that matches nothing is tried as a plain path
        return f"{path}/{inside}"
    return glob.escape(path).replace("\\", "?") + f"/{inside}"


def parquet(folder: Path, inside: str) -> str:
    """The SQL that reads the folder's files matching `inside`. A folder named like `date=x` must not set a column."""
    return f"read_parquet({literal(pattern(folder, inside))}, union_by_name = true, hive_partitioning = false)"
