"""Tells a thousands mark from a decimal mark, and from the separator of a CSV file's cells."""

import re
from collections.abc import Callable

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.columns import Column
from unitplan.tasks.ingest.gravity import Grave
from unitplan.tasks.ingest.tables.grid import Cell, Grid, Row, rows_named, shown
from unitplan.tasks.ingest.tables.numbers import NO_DECIMALS, is_plausible, marks_shown, read_number, readings
from unitplan.tasks.ingest.tables.times import without_minutes

NUMERIC = ("whole", "seats", "number", "minutes")
_SELDOM_HUNDREDS = re.compile(r"first_class_.*|max_(cars|units)|.*days.*|available|cost_per_km|units_per_night")


def decimal_marks(columns: dict[Column, list[Cell]], separator: str | None) -> dict[Column, str | None]:
    """How each column's 1,250 or 1.250 is read: as its other numbers show, or else the table's. None if not known."""
    texts = {
        column: set(map(without_minutes, {cell.strip() for cell in cells if isinstance(cell, str)}))
        for column, cells in columns.items()
        if column.kind in NUMERIC
    }
    shown_marks = {column: marks_shown(each, column.measured) for column, each in texts.items()}
    in_table = set().union(*shown_marks.values())
    marks: dict[Column, str | None] = {}
    for column, each in texts.items():
        is_count, has_plain = column.kind in ("whole", "seats"), any(shown(cell).isdigit() for cell in columns[column])
        if proved := shown_marks[column] or in_table:
            marks[column] = min(proved) if len(proved) == 1 else None
        elif is_count and (has_plain or any(re.fullmatch(r"\d+\.(?!000)\d{3}", text) for text in each)):
            marks[column] = NO_DECIMALS
        else:
            # Whoever writes 850 with no decimals does not pad 12.5 to 12.500. A distance has its speed to show it up.
            is_padded = has_plain and any(re.fullmatch(r"\d+\.\d\d0", text) for text in each)
            marks[column] = "." if separator == "," and (column.name == "distance_km" or not is_padded) else None
    return marks


def suspect_numbers(column: Column, cells: list[Cell], mark: str | None) -> Callable[[Cell], str | None]:
    """Why one of these cells, which could all be read, may be a thousand times out."""
    name, is_count = column.measured, column.kind in ("whole", "seats")
    long = {cell for cell in cells if isinstance(cell, str) and cell[-4:-3] in (".", ",")}
    is_precise = any(text[-4] in marks_shown([text], name) for text in long)  # as 0.125 and 1517.625 show

    def doubt(cell: Cell) -> str | None:
        cell = without_minutes(cell.strip()) if isinstance(cell, str) else cell
        if not (found := readings(cell, name)) or isinstance(cell, int):
            return None
        value, (small, *large) = read_number(cell, name, mark, is_count), sorted(set(found.values()), key=abs)
        if not large:
            is_little = name == "every_km" and value % 1 and not is_plausible(value, name)
            return "is very little. If its mark parts thousands, write it without one." if is_little else None
        if found.get(mark or "", value) != value or (
            value == small and is_plausible(large[0], name) and not is_precise
        ):
            how = "a decimal mark" if value == small else "a thousands mark"
            return f"was read as having {how}. To be sure, write no thousands mark, and other than three decimals."
        return None

    return doubt


def split_numbers(grid: Grid, header: list[Cell], body: list[Row], positions: dict[Column, int]) -> list[str]:
    """Warn of, or refuse, a number such as 12,500 that has no quotation marks, and so has become two cells."""
    if grid.separator not in (",", ".", " ", "'") or not body:
        return []
    columns, notes = {at: column for column, at in positions.items()}, []
    shortest = min(len(cells) for _, cells in body)
    usual, least = max(len(header), shortest), min(len(header), shortest)
    for at, column in columns.items():
        if column.kind not in NUMERIC:
            continue
        beside = columns.get(at + 1)
        pairs = [(row, len(cells), str(cells[at]), str(cells[at + 1])) for row, cells in body if len(cells) > at + 1]
        if beside:
            is_odd = bool(_SELDOM_HUNDREDS.fullmatch(beside.name)) and beside.kind in NUMERIC
        else:
            is_odd = not shown(header[at + 1] if at + 1 < len(header) else "") or not all(
                after.strip().isdigit() for *_, after in pairs
            )
        sure, likely = {}, {}
        for row, width, cell, after in pairs:
            if not (is_odd or width > least or after[:1] == "0") or not re.fullmatch(r"[£€$]?[1-9]\d{0,2}", cell):
                continue
            is_group = re.fullmatch(r"\d{3}(\.\d+)?", after) and is_plausible(
                float(cell.lstrip("£€$") + after), column.measured
            )
            is_padded = after[:1] == "0" and (not beside or beside.kind in NUMERIC)
            if is_group and (width > usual or (after == "000" and is_padded)):
                sure[row] = f"{cell}{grid.separator}{after}"
            elif (is_group and (is_odd or is_padded or width > least)) or (width > usual and after.isdigit()):
                likely[row] = f"{cell}{grid.separator}{after}"
        if found := sure or likely:
            message = (
                f"{grid.label}, {rows_named(list(found))}, column {column.name}: {next(iter(found.values()))!r} "
                "is two cells, but looks like one number. If it is, write it with no thousands mark, or put "
                "quotation marks around it."
            )
            if sure:
                raise InputError(message)
            notes.append(Grave(message))
    return list(notes)
