"""A GTFS feed's files as DuckDB views of text."""

import csv
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

import duckdb

from unitplan.tasks.common.database import Database
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.feeds.archive import Feed
from unitplan.tasks.ingest.feeds.remarks import some
from unitplan.tasks.ingest.feeds.text import text_chunks

TELLTALES = ("trips.txt", "stop_times.txt", "routes.txt", "stops.txt")
SPARE = 4  # cells read past the header's end, to notice a row whose values have shifted


def gtfs_members(feed: Feed) -> dict[str, PurePosixPath]:
    """The feed's tables by name ("trips"), from the topmost folder that has any; empty if it is not GTFS."""
    folders = {member.parent for member in feed.members if member.name.lower() in TELLTALES}
    top = sorted(folder for folder in folders if len(folder.parts) == min(len(other.parts) for other in folders))
    if len(top) > 1:
        raise InputError(f"{feed.path.name} holds several GTFS feeds: {some(map(str, top))}. Give one of them.")
    return {m.stem.lower(): m for m in feed.members if m.parent in top and m.suffix.lower() == ".txt"}


@dataclass
class GtfsFiles:
    """Offers each file as a view, which lasts as long as the `gtfs_files` block."""

    feed: Feed
    members: dict[str, PurePosixPath]
    scratch: Path
    not_utf8: list[str] = field(default_factory=list)  # files read as cp1252
    _unpacked: dict[str, tuple[list[str], str]] = field(default_factory=dict)  # each file's header and separator

    def label(self, table: str) -> str:
        return f"{table}.txt in {self.feed.path.name}"

    def view(self, db: Database, table: str, name: str) -> list[str]:
        """Make a view of the table's rows in file order, as trimmed text with blanks null, and return its columns.

        A file that is missing or empty has no columns and gets no view.
        """
        if table not in self.members:
            return []
        copy = self.scratch / f"{list(self.members).index(table)}.csv"
        if table not in self._unpacked:
            self._unpacked[table] = self._unpack(table, copy)
        header, separator = self._unpacked[table]
        columns = {column: header.index(column) for column in header if column}
        if not columns:
            return []
        cells = [f"c{index}" for index in range(len(header) + SPARE)]
        clean = {cell: f"nullif(trim({cell}, ' \t\u00a0'), '')" for cell in cells}
        shifted = _text(f"{self.label(table)} has more values than columns in the row that starts '")
        advice = _text("'. Put quotes around any value that holds a comma.")
        db.execute(f"""
            create or replace temporary view {_name(name)} as
            select {", ".join(f"{clean[cells[index]]} as {_name(column)}" for column, index in columns.items())}
            from read_csv(
                {_text(str(copy))}, columns = {dict.fromkeys(cells, "varchar")}, delim = '{separator}', quote = '"',
                escape = '"', header = false, auto_detect = false, null_padding = true, strict_mode = false,
                parallel = false, buffer_size = 8388608
            )
            where case
                when trim(concat({", ".join(cells[-SPARE:])})) <> ''
                then error(concat({shifted}, concat_ws(',', c0, c1, c2), {advice}))
                else trim(concat({", ".join(cells)})) <> ''
            end
        """)
        return list(columns)

    def _unpack(self, table: str, copy: Path) -> tuple[list[str], str]:
        try:
            try:
                return self._copy(table, copy, "utf-8-sig")
            except UnicodeDecodeError:
                self.not_utf8.append(self.members[table].name)
                return self._copy(table, copy, "cp1252")
        except OSError as error:
            raise InputError(f"Cannot unpack {self.label(table)} in {self.scratch.parent}: {error.strerror}.") from None

    def _copy(self, table: str, copy: Path, encoding: str) -> tuple[list[str], str]:
        """Write the rows as plain UTF-8, which is all that DuckDB reads. Return the header and the separator."""
        header, separator, quotes = "", ",", 0
        with copy.open("w", encoding="utf-8", newline="") as out:
            for chunk in text_chunks(self.feed, self.members[table], encoding):
                if not header:
                    header, _, chunk = chunk.lstrip("\ufeff\n ").partition("\n")
                    separator = max(",;\t", key=header.count)
                if ' "' in chunk:  # padding before an opening quote would hide it
                    chunk = re.sub(f'{separator} +"(?!"[^{separator}\n])', f'{separator}"', chunk)
                quotes += chunk.count('"')
                out.write(chunk)
        if quotes:
            self._check_quotes(table, copy, separator)
        names = next(csv.reader([header[:50_000]], delimiter=separator, skipinitialspace=True), [])
        return ["_".join(name.lower().split()) for name in names], separator

    def _check_quotes(self, table: str, copy: Path, separator: str) -> None:
        """GTFS allows no line break in a value, and a quote left open would swallow the rows after it."""
        left_open = re.compile(f'(?:[^"]*+(?<![^{separator}])"(?:[^"]|"")*+")*+[^"]*+(?<![^{separator}])"(?:[^"]|"")*+')
        with copy.open(encoding="utf-8") as lines:
            for line in lines:
                if line.count('"') % 2 and left_open.fullmatch(line) and not _closes(lines, separator):
                    raise InputError(f"{self.label(table)} has a quote that is not closed: {line.strip()[:80]}")


@contextmanager
def gtfs_files(feed: Feed) -> Iterator[GtfsFiles]:
    """The feed's files. A fault that DuckDB meets in one of them raises InputError."""
    with TemporaryDirectory(prefix="unitplan-") as scratch:
        try:
            yield GtfsFiles(feed, gtfs_members(feed), Path(scratch))
        except duckdb.InvalidInputException as error:
            raise InputError(str(error).removeprefix("Invalid Input Error: ").splitlines()[0]) from None


def _closes(lines: Iterator[str], separator: str) -> bool:
    """Whether the next quote ends a value: some feeds do break a description over lines."""
    line = next((line for line in lines if '"' in line.replace('""', "")), "")
    return re.match(f'(?:[^"]|"")*+"[{separator}\n]', line) is not None


def _name(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _text(text: str) -> str:
    """A literal, since a view cannot take parameters."""
    return "'" + text.replace("'", "''") + "'"
