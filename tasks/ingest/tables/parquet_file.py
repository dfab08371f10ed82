"""Reads a Parquet file's columns as cells."""

import datetime
import math

import pyarrow
import pyarrow.parquet

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.tables.grid import Cell, Grid, Row, is_blank, shown
from unitplan.tasks.limits import ROWS_IN_A_TABLE, TABLE_BYTES, enforce


def read_parquet(data: bytes, label: str) -> Grid:
    """The column names as row 0, then the rows that are not empty, from 1."""
    try:
        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data))
        groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
        enforce(ROWS_IN_A_TABLE, file.metadata.num_rows, label)
        enforce(TABLE_BYTES, sum(group.total_byte_size for group in groups), label)
        table = file.read(use_threads=False)
        names = [name for name in table.column_names if not name.startswith("__index_level_")]  # of pandas
        columns = [_cells(column) for name, column in zip(table.column_names, table, strict=True) if name in names]
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError):
        raise InputError(f"{label} is cut short, damaged or not a Parquet file. Write it again.") from None
    rows: list[Row] = [(number, list(cells)) for number, cells in enumerate(zip(*columns, strict=True), 1)]
    return Grid(label, [(0, names), *(row for row in rows if not all(map(is_blank, row[1])))])


def _cells(column: pyarrow.ChunkedArray) -> list[Cell]:
    if pyarrow.types.is_float32(column.type) or pyarrow.types.is_decimal(column.type):
        column = column.cast(pyarrow.string()).cast(pyarrow.float64())  # so that 50.2 is not 50.200000763
    return [_cell(value) for value in column.to_pylist()]


def _cell(value: object) -> Cell:
    if value is None or (isinstance(value, float) and math.isnan(value)):  # NaN is how data frames write a blank
        return None
    if isinstance(value, list):
        return [shown(_cell(item)) for item in value]
    if isinstance(value, bytes):
        return value.decode("utf-8", errors="replace")
    if isinstance(value, str | int | float | datetime.date | datetime.time | datetime.timedelta):
        return value
    return str(value)
