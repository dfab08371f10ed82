"""What each amendment and closure did, for `validate`."""

from itertools import groupby
from typing import Any

from unitplan.tasks.common.database import Database
from unitplan.tasks.ingest.names import clock

_ROWS = """select amendments.* exclude (departure_s, arrival_s), date::varchar as date, departure_s, arrival_s
    from amendments inner join days using (day) order by amendments.rowid"""


def amended_trains(db: Database) -> list[dict[str, Any]]:
    """The rows of a checked scenario's table `amendments`, with their dates."""
    result = db.execute(_ROWS)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def amendment_lines(trains: list[dict[str, Any]], days: int) -> list[str]:
    """A heading for each row of the scenario's tables, and under it a line for each train and day."""
    lines = []
    for (source, action), group in groupby(trains, lambda train: (train["source"], train["action"])):
        lines.append(f"{source} ({action}):")
        for train in group:
            when = f" on {train['date'] or 'day {day}'.format(**train)}" * (days > 1)
            way = f"{clock(train['departure_s'])} {train['origin_name']} to {train['destination_name']}"
            outcome = ": ".join(filter(None, (train["effect"], train["runs_as"])))
            lines.append(f"  {train['train_number']}{when}{f', {way},' * (action != 'add')} is {outcome}")
    return lines
