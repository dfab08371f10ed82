"""Where an earlier run leaves the fleet, laid over the scenario's own fleet and last_services."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from unitplan.tasks.ingest.columns import TABLES
from unitplan.tasks.ingest.tables.grid import shown
from unitplan.tasks.ingest.tables.table import Table

Records = Sequence[Mapping[str, Any]]

# The table carried_bookings, which a run stores with its inputs if it has rows. sql/replan/bookings.sql gives them.
CARRIED: dict[str, object] = {
    **dict.fromkeys(("booking_id", "unit_id"), "varchar"),
    **dict.fromkeys(("starts_s", "ends_s"), "integer"),
    "is_done": "boolean",
}


class AsRead(NamedTuple):
    """The scenario's own rows, with their defaults. `ready` is the text, since its meaning can depend on the date."""

    fleet: Records = ()
    last_services: Records = ()


@dataclass(frozen=True)
class FleetPosition:
    """Records with the columns of fleet and last_services in sql/staging/schema.sql.

    A unit with a record in `fleet` loses its own rows in both tables; one that is only in `last_services` loses them
    there. Other units keep theirs. Records of a service that the scenario lacks are left out.
    """

    fleet: Records = ()
    last_services: Records = ()
    source: str = "the earlier run"  # for messages
    read: AsRead | None = None  # the two tables as the earlier run read them; a row that differs since is a correction
    kept: frozenset[tuple[str, str]] = frozenset()  # the units and services whose own rows stay all the same
    bookings: Records = ()  # as CARRIED: those that a unit is on, or whose time its diagram has gone past

    def lay_over(self, tables: dict[str, Table]) -> None:
        """Put the records in the place of those units' rows."""
        services = {record.get("service") for record in tables.get("services", Table("services")).records}
        history = [record for record in self.last_services if record["service"] in services]
        self._replace(tables, "fleet", self.fleet, self.fleet)
        self._replace(tables, "last_services", history, [*self.fleet, *self.last_services])

    def _replace(self, tables: dict[str, Table], name: str, records: Records, replaced: Records) -> None:
        if not records and name not in tables:
            return
        table, units = tables.setdefault(name, Table(name)), {record["unit_id"] for record in replaced}
        table.records = [
            record
            for record in table.records
            if record.get("unit_id") not in units or (record["unit_id"], record.get("service")) in self.kept
        ]
        for row, record in enumerate(records, max(table.written, default=0) + 1):
            values = {column: record.get(column.staged_name) for column in TABLES[name]}
            table.records.append({"row": row} | {column.staged_name: value for column, value in values.items()})
            table.written[row] = {column.name: shown(value) for column, value in values.items() if value is not None}
            table.elsewhere[row] = f"Unit {record['unit_id']}, as {self.source} leaves it"
