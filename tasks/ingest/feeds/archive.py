"""A feed's files, whether they come as a zip, a folder or one file."""

import gzip
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, cast

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.limits import UNPACKED_ZIP_BYTES, enforce

DAMAGED = "is cut short or damaged. Download or copy it again."
DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError)


@dataclass(frozen=True)
class Feed:
    """An open feed. Members are named by their paths inside it."""

    path: Path
    members: list[PurePosixPath]
    archive: zipfile.ZipFile | None = None

    @contextmanager
    def open(self, member: PurePosixPath) -> Iterator[IO[bytes]]:
        """A member's bytes, unpacked if gzipped. Damage met while reading them raises InputError."""
        with ExitStack() as stack:
            try:
                stream = stack.enter_context(self._raw(member))
                gzipped = stream.read(2) == b"\x1f\x8b"
                stream.seek(0)
                yield cast(IO[bytes], stack.enter_context(gzip.open(stream))) if gzipped else stream
            except DAMAGE:
                raise InputError(f"{self.path.name} {DAMAGED}") from None
            except OSError as error:
                raise InputError(f"Cannot unpack {self.label(member)}: {error.strerror or error}.") from None

    def label(self, member: PurePosixPath) -> str:
        """A member's name for messages."""
        return member.name if member.name == self.path.name else f"{member.name} in {self.path.name}"

    def _raw(self, member: PurePosixPath) -> IO[bytes]:
        if self.archive is None:
            return (self.path / member if self.path.is_dir() else self.path).open("rb")
        entry = next(entry for entry in self.archive.infolist() if _path(entry) == member)
        try:
            return self.archive.open(entry)
        except RuntimeError:  # zipfile's word for a password, and for a compression that it does not have
            problem = "has a password" if entry.flag_bits & 1 else "is compressed in a way that cannot be read"
            raise InputError(f"{self.path.name} {problem}. Unpack it, and give the folder instead.") from None


@contextmanager
def open_feed(path: Path) -> Iterator[Feed]:
    """Open a zip, a folder or a single file, leaving out what macOS adds to them."""
    try:
        archive = None if path.is_dir() else _open_zip(path)
    except FileNotFoundError:
        raise InputError(f"The timetable {path} does not exist.") from None
    except OSError as error:
        raise InputError(f"Cannot read the timetable {path}: {error.strerror}.") from None
    if archive is not None:
        with archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            enforce(UNPACKED_ZIP_BYTES, sum(entry.file_size for entry in entries), path.name)
            yield Feed(path, _without_litter([_path(entry) for entry in entries]), archive)
    elif path.is_dir():
        files = [file for depth in ("*", "*/*", "*/*/*") for file in path.glob(depth) if file.is_file()]
        yield Feed(path, _without_litter([PurePosixPath(file.relative_to(path).as_posix()) for file in files]))
    else:
        yield Feed(path, [PurePosixPath(path.name)])


def _open_zip(path: Path) -> zipfile.ZipFile | None:
    """None if the file is no zip."""
    with path.open("rb") as file:
        start = file.read(2)
    if not start:
        raise InputError(f"{path.name} is empty. Download or copy it again.")
    if start != b"PK":
        return None
    try:
        return zipfile.ZipFile(path)
    except (*DAMAGE, NotImplementedError, ValueError):
        raise InputError(f"{path.name} {DAMAGED}") from None


def _path(entry: zipfile.ZipInfo) -> PurePosixPath:
    return PurePosixPath(entry.filename.replace("\\", "/"))


def _without_litter(members: list[PurePosixPath]) -> list[PurePosixPath]:
    return sorted({m for m in members if not any(part == "__MACOSX" or part.startswith(".") for part in m.parts)})
