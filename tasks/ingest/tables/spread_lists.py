"""Gathers a list that is written with one item to a cell."""

from collections.abc import Callable
from dataclasses import replace

from unitplan.tasks.ingest.columns import Column
from unitplan.tasks.ingest.tables.grid import Cell, Grid, Row, cell_at, shown
from unitplan.tasks.ingest.tables.header import column_named, likeliest_header
from unitplan.tasks.ingest.tables.headings import numbered_list


def with_lists_gathered(grid: Grid, table: str, is_id: Callable[[str], bool]) -> Grid:
    """The grid with each such list in one column. `is_id` knows the unit types and the locations."""
    named, index = likeliest_header(grid.rows, table)
    headed = dict.fromkeys(column_named(cell, table) for cell in grid.rows[index][1]) if named else {}
    for column in headed:
        if column and column.kind in ("list", "formation"):
            (number, header), *body = grid.rows[index:]
            places, labels = _places(column, table, header, body, is_id)
            if len(places) > 1:
                top = _gathered(header, places, column.name)
                top = [f"Note: {cell}" if at in labels else cell for at, cell in enumerate(top)]
                rows = [(row, _gathered(cells, places, _items(grid, row, cells, places))) for row, cells in body]
                grid = replace(grid, rows=[*grid.rows[:index], (number, top), *rows])
    return grid


def _places(
    column: Column, table: str, header: list[Cell], body: list[Row], is_id: Callable[[str], bool]
) -> tuple[list[int], list[int]]:
    """Where the list's items are; and a column with its name that only labels the rows, as F1 beside Unit 1."""

    def holds_ids(at: int) -> bool:
        texts = [text for _, cells in body if (text := shown(cell_at(cells, at)))]
        return bool(texts) and 2 * sum(map(is_id, texts)) >= len(texts)

    own = [at for at, cell in enumerate(header) if column_named(cell, table) == column]
    numbered = [at for at in own if numbered_list(shown(header[at]), table)]
    labels = [at for at in own if at not in numbered and len(numbered) > 1 and not holds_ids(at)]
    places = [at for at in own if at not in labels]
    if len({shown(header[at]) for at in places if at not in numbered}) > 1:  # rivals, of which the header takes one
        return [], []
    for at in range(places[0] + 1, max((len(cells) for _, cells in body), default=0)):
        follows = column.kind == "formation" or (at - 1 in places and not shown(cell_at(header, at)))
        if at not in own and follows and holds_ids(at):
            places.append(at)
    return sorted(places), labels


def _items(grid: Grid, row: int, cells: list[Cell], places: list[int]) -> str:
    texts = (shown(cell_at(cells, at)) for at in places if grid.marks.merged.get((row, at), (0, 0))[0] != row)
    return "|".join(text for text in texts if text not in ("", "-"))


def _gathered(cells: list[Cell], places: list[int], first: str) -> list[Cell]:
    gathered = [None if at in places else cell for at, cell in enumerate(cells)]
    return [*gathered[: places[0]], first, *gathered[places[0] + 1 :]] if len(cells) > places[0] else cells
