"""Reads delimited text. The separator is the one under which a header appears."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.tables.decode import decode
from unitplan.tasks.ingest.tables.grid import Grid, Row
from unitplan.tasks.ingest.tables.header import ROWS_SEARCHED, likeliest_header
from unitplan.tasks.limits import ROWS_IN_A_TABLE, enforce

_SEPARATORS = ",;\t|"
_HINT = re.compile(r'"?sep ?= ?(\\t|[^\n"])"?[,;\t ]*(?=\n)', re.IGNORECASE)  # to Excel, and no row


def read_csv(data: bytes, label: str, table: str) -> Grid:
    """The file's rows that are not empty, numbered by the line that each begins on."""
    text, notes = decode(data, label)
    enforce(ROWS_IN_A_TABLE, text.count("\n"), label)
    hint = _HINT.match(text)
    named, text = (hint[1].replace("\\t", "\t"), text[hint.end() :]) if hint else ("", text)
    text = re.sub(r"(?m)^```\w*$", "", text)  # around a table that was pasted from a page
    lines = io.StringIO(text).readlines()
    separators = [each for each in named + _SEPARATORS if each in text or each in (named, ",")]
    separator = max(separators, key=lambda each: _columns_named(lines, each, table))
    rows = [row for row in _records(lines, separator, label) if any(str(cell).strip() for cell in row[1])]
    return Grid(label, rows, separator, notes)


def _columns_named(lines: list[str], separator: str, table: str) -> int:
    first = islice((line[:10_000] for line in lines if line.strip(f" \n{separator}")), ROWS_SEARCHED)
    rows: list[Row] = [(0, list(cells)) for line in first for cells in csv.reader([line], delimiter=separator)]
    return likeliest_header(rows, table)[0]


def _records(lines: list[str], separator: str, label: str) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    start = 0
    try:
        for cells in reader:
            if reader.line_num > start + 1 or any("\n" in cell for cell in cells[-1:]):
                # A quote left open would swallow the rows below it, so only a well-formed record may span lines.
                list(
                    csv.reader(lines[start : reader.line_num], delimiter=separator, skipinitialspace=True, strict=True)
                )
            yield start + 1, list(cells)
            start = reader.line_num
    except csv.Error:
        raise InputError(
            f'{label}, row {start + 1}: a quotation mark (") opens a cell and is not closed, or a cell is far too '
            "long. Close the quotation or remove it."
        ) from None
