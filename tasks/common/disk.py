"""Writes that outlast a power cut, and the words for those that fail.

POSIX promises nothing of a file's bytes until the file is synced, nor of a name until the folder that holds it is.
"""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def flush(path: Path) -> None:
    """Put a file's bytes, or a folder's names, on the disk."""
    is_folder = path.is_dir()
    if is_folder and os.name == "nt":  # Windows cannot open a folder
        return
    try:
        handle = os.open(path, os.O_RDONLY if is_folder else os.O_RDWR)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
    except OSError as error:
        # Some network drives cannot sync a folder, and a drop folder may be written but not opened.
        if not (is_folder and error.errno in (errno.EINVAL, errno.ENOTSUP, errno.EBADF, errno.EACCES)):
            raise


def make_folder(folder: Path) -> None:
    """Make a folder and those above it, for good."""
    missing = [each for each in (folder, *folder.parents) if not each.is_dir()]
    folder.mkdir(parents=True, exist_ok=True)
    for each in missing:
        flush(each.parent)


def move(source: Path, destination: Path) -> None:
    """Put a finished file in its place: after a power cut the old one is there, or the whole new one."""
    flush(source)
    source.replace(destination)
    flush(destination.parent)


@contextmanager
def replacing(file: Path) -> Iterator[Path]:
    """A path at which to write the file's next version, which takes its place if the block succeeds."""
    draft = file.with_name(f".{file.name}.{secrets.token_hex(4)}")
    try:
        yield draft
        move(draft, file)
    finally:
        draft.unlink(missing_ok=True)


def no_room(error: BaseException) -> str | None:
    """The system's words for a full disk, if that is what the error says. DuckDB gives them only inside its own."""
    return next((words for words in map(os.strerror, NO_ROOM) if words in str(error)), None)


def reason(error: BaseException) -> str:
    """Why a write failed, in a few words."""
    return no_room(error) or getattr(error, "strerror", None) or str(error).partition("\n")[0].rstrip(".")
