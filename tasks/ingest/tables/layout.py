"""Parts a grid into its header, its data, and what people put around them."""

from dataclasses import replace

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.columns import ALL_TABLES, WRITTEN_WITH_A_PLAN, Column, plain
from unitplan.tasks.ingest.gravity import Grave, Minor
from unitplan.tasks.ingest.tables.grid import Cell, Grid, Row, cell_at, is_blank, rows_named, shown
from unitplan.tasks.ingest.tables.header import find_header, is_note, nearest_column
from unitplan.tasks.ingest.tables.headings import unit_of, words_of
from unitplan.tasks.ingest.tables.lookalikes import lookalike
from unitplan.tasks.ingest.tables.thousands import split_numbers
from unitplan.tasks.ingest.tables.totals import total_rows
from unitplan.tasks.ingest.tables.two_rows import UNIT, with_one_header_row

Rows = dict[int, dict[Column, Cell]]


def data_rows(grid: Grid, table: str, mention_extras: bool) -> tuple[Rows, list[str]]:
    """The known columns' cells by row number, and a warning for all that was left out."""
    joined, notes = with_one_header_row(grid, table)
    grid = replace(grid, rows=joined)
    index, positions = find_header(grid, table)
    header = grid.rows[index][1]
    body = grid.rows[index + 1 :]
    left_out = {
        "above the header": [number for number, _ in grid.rows[:index]],
        "a row of units": [number for number, cells in body[:1] if _is_units(cells)],
        "a repeat of the header": [number for number, cells in body if cells == header],
        "a heading merged across the table": [row[0] for row in body if _is_heading(grid, row, positions)],
    }
    skipped = {number for rows in left_out.values() for number in rows}
    body = [row for row in body if row[0] not in skipped]
    totals, doubtful = total_rows(grid, body, table, positions)
    notes += [
        Minor(f"{grid.label}, {rows_named(rows)}: not read, being {why}.") for why, rows in left_out.items() if rows
    ]
    if totals:
        labels = _some([_first_words(cells) for number, cells in body if number in totals])
        notes.append(f"{grid.label}, {rows_named(totals)}: not read, being a row of totals ({labels}).")
    if doubtful:
        notes.append(Grave(f"{grid.label}, {rows_named(doubtful)}: read, but looks like a total. If so, delete it."))
    body = [row for row in body if row[0] not in totals]
    if grid.separator:
        notes += _ragged(grid.label, body, len(header), max(positions.values()))
        notes += split_numbers(grid, header, body, positions)
    for column, at in positions.items():
        if unit_of(column) == "km" and column.scale == 1 and "km" not in "".join(words_of(shown(header[at]))):
            notes.append(f"{grid.label}: the column {shown(header[at])} names no unit, so it was read as kilometres.")
    if mention_extras:
        notes += _extras(grid, table, grid.rows[index], body, positions)
    rows = {number: {column: cell_at(cells, at) for column, at in positions.items()} for number, cells in body}
    if idle := [number for number, cells in rows.items() if all(map(is_blank, cells.values()))]:
        notes.append(f"{grid.label}, {rows_named(idle)}: not read, having nothing in the table's own columns.")
    rows = {number: rows[number] for number in sorted(rows.keys() - set(idle))}
    return rows, notes + _struck(grid, grid.rows[index][0], rows, positions) + _hidden(grid, positions)


def _is_units(cells: list[Cell]) -> bool:
    return all(UNIT.fullmatch(shown(cell)) for cell in cells)


def _is_heading(grid: Grid, row: Row, positions: dict[Column, int]) -> bool:
    """Whether the row is one merged cell, which lies across a required column and one that is no name."""
    number, cells = row
    if (number, len(cells) - 1) not in grid.marks.merged:
        return False
    filled = {at for at, cell in enumerate(cells) if not is_blank(cell)}
    covered = [column for column, at in positions.items() if at in filled and column.name != "name"]
    is_one = len({grid.marks.merged.get((number, at), (number, at)) for at in filled}) == 1
    return is_one and len(covered) > 1 and any(column.required for column in covered)


def _first_words(cells: list[Cell]) -> str:
    return next(shown(cell) for cell in cells if not is_blank(cell))


def _some(names: list[str]) -> str:
    return ", ".join(names[:20]) + (", ..." if names[20:] else "")


def _extras(grid: Grid, table: str, top: Row, body: list[Row], positions: dict[Column, int]) -> list[str]:
    """The columns that hold something and are not read, each with the absent one that it may be meant for."""
    header_row, header = top
    spare = set(range(max((len(cells) for _, cells in body), default=0))) - set(positions.values())
    used = [
        at
        for at in sorted(spare)
        if any(not is_blank(cell_at(cells, at)) and (number, at) not in grid.marks.merged for number, cells in body)
    ]
    absent = [column for column in ALL_TABLES[table] if column not in positions]
    ours = set(map(plain, WRITTEN_WITH_A_PLAN)) if table == "operator_plan" else set()
    extras, weight = [], Minor if table == "counts" else str  # published counts come with much else
    for at in used:
        if not (name := shown(cell_at(header, at))):
            extras.append(f"column {at + 1}, which has no name")
        elif plain(name) not in ours and not is_note(name):
            values = [cell_at(cells, at) for _, cells in body]
            if not ours and (fault := lookalike(name, values, absent, is_dated=table == "amendments")):
                raise InputError(f"{grid.label}, row {header_row}: {fault}")
            meant = nearest_column(name, table, [each for each in absent if not each.stands_for or table != "counts"])
            weight = Grave if meant else weight
            extras.append(f"{name} (did you mean {meant.name}?)" if meant else name)
    whole = "a plan" if table == "operator_plan" else table
    note = f"{grid.label}: columns that are not part of {whole} were not read: {', '.join(extras)}."
    return [weight(note)] if extras else []


def _struck(grid: Grid, header_row: int, rows: Rows, positions: dict[Column, int]) -> list[str]:
    """Striking out may cancel, correct or tick off, so the cells are read and the user is told."""
    if not grid.marks.struck:
        return []
    key = next(iter(positions))
    whole = [number for number in rows if (number, positions[key]) in grid.marks.struck]
    advice = "struck out, but read like the others"
    notes = []
    if whole:
        names = _some([shown(rows[number][key]) for number in whole])
        notes.append(f"{grid.label}, {rows_named(whole)}: {advice}: {names}. Delete what is not meant.")
    rest = [header_row, *sorted(rows.keys() - set(whole))]
    for column, at in positions.items():
        if found := [number for number in rest if (number, at) in grid.marks.struck]:
            names = _some([shown(rows[number][key]) if number in rows else "the heading" for number in found])
            place = f"{grid.label}, {rows_named(found)}, column {column.name}"
            notes.append(f"{place}: {advice} ({names}). Delete what is not meant.")
    return list(map(Grave, notes))


def _hidden(grid: Grid, positions: dict[Column, int]) -> list[str]:
    names = [column.name for column, at in positions.items() if at in grid.marks.hidden_columns]
    place = f"{grid.label}, column{'s' if names[1:] else ''} {', '.join(names)}"
    return [f"{place}: hidden, but read like the others."] if names else []


def _ragged(label: str, body: list[Row], width: int, last_read: int) -> list[str]:
    """A long row has had its cells shifted by a stray separator. A short one only lacks its last cells."""
    long = [(number, cells) for number, cells in body if not all(map(is_blank, cells[width:]))]
    if long:
        number, cells = long[0]
        raise InputError(
            f"{label}, {rows_named([number for number, _ in long])}: more cells than the header's {width} "
            f"(row {number} ends in {shown(cells[-1])!r}). Put quotation marks around a value that has the "
            "separator in it, such as a decimal comma, or name the extra column."
        )
    short = [number for number, cells in body if len(cells) <= last_read]
    return [f"{label}, {rows_named(short)}: fewer cells than the header; the rest were read as blank."] if short else []
