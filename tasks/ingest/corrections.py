"""The planner's corrections to where an earlier run leaves the fleet: the rows that have changed since it read them."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from unitplan.tasks.common.database import Database
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.given import load_records
from unitplan.tasks.ingest.names import Places
from unitplan.tasks.ingest.position import AsRead, FleetPosition
from unitplan.tasks.ingest.tables.table import Table

Record = Mapping[str, Any]

AS_READ: dict[str, dict[str, object]] = {
    "fleet": {**dict.fromkeys(("unit_id", "unit_type", "location", "ready"), "varchar"), "in_service": "boolean"},
    "last_services": {"unit_id": "varchar", "service": "varchar", "km_since": "double", "days_since": "integer"},
}
_DEFAULTS = {"in_service": True, "km_since": 0, "days_since": 0}


def load_as_read(db: Database, tables: dict[str, Table]) -> None:
    """Make fleet_as_read and last_services_as_read, which a run stores for the next night to compare with."""
    for (name, types), records in zip(AS_READ.items(), _as_read(tables), strict=True):
        load_records(db, f"{name}_as_read", types, [dict(record) for record in records])


def corrected(
    position: FleetPosition, tables: dict[str, Table], names: Sequence[Record] = ()
) -> tuple[FleetPosition, list[str]]:
    """The position less what the scenario's tables now say otherwise, and a note on each such thing.

    `names` are a feed's for its locations.
    """
    if position.read is None:
        return position, []
    now, source = _as_read(tables), position.source
    if _has_faults(tables, now):  # laying records over them would hide those from the checks
        return FleetPosition(), []
    listed, before, left = (_by_key(records) for records in (now.fleet, position.read.fleet, position.fleet))
    if before and not listed:
        raise InputError(f"The fleet table that {source} read is gone. Restore it, or plan without --after.")
    if listed and not listed.keys() & left.keys():
        raise InputError(f"The fleet table has none of the units of {source}. To start from it, plan without --after.")
    gone = [key for key in left if listed and key not in listed]
    changed = [key for key in listed if key in left and _differs(listed[key], before.get(key))]
    fleet = [record for key, record in left.items() if key not in (*gone, *changed)]
    for key in changed:  # a unit that stays where it came in is ready no sooner for being corrected
        was_ready = before.get(key, {}).get("ready")
        if listed[key]["location"] == left[key]["location"] and not (listed[key]["ready"] or was_ready):
            fleet.append({**listed[key], "ready_s": left[key]["ready_s"]})

    carried = _by_key([record for record in position.last_services if (record["unit_id"], None) not in gone])
    own, had = _by_key(now.last_services), _by_key(position.read.last_services)
    kept = frozenset(key for key in own if key not in carried or _differs(own[key], had.get(key)))
    named = [*tables.get("locations", Table("locations")).records, *names]
    places = Places((record.get("location"), record.get("name")) for record in named)
    notes = [
        *_changed_fleet([unit for unit, _ in listed.keys() - left.keys()], [unit for unit, _ in gone], source),
        *(_unit_note(listed[key], left[key], source, places) for key in changed),
        *(_service_note(own[key], carried[key], source) for key in sorted(kept & carried.keys())),
    ]
    history = [record for key, record in carried.items() if key not in kept]
    return replace(position, fleet=fleet, last_services=history, kept=kept), notes


def _as_read(tables: dict[str, Table]) -> AsRead:
    def rows(name: str) -> Iterator[Record]:
        table = tables.get(name, Table(name))
        for record in table.records:
            given = _DEFAULTS | record | {"ready": table.written[record["row"]].get("ready")}
            yield {column: given.get(column) for column in AS_READ[name]}

    return AsRead(list(rows("fleet")), list(rows("last_services")))


def _has_faults(tables: dict[str, Table], now: AsRead) -> bool:
    columns = (column for name in AS_READ if name in tables for record in tables[name].records for column in record)
    keys = Counter((record["unit_id"], record.get("service", "")) for records in now for record in records)
    return any(column.endswith("_unreadable") for column in columns) or any(
        count > 1 or None in key for key, count in keys.items()
    )


def _by_key(records: Any) -> dict[tuple[str, Any], Record]:
    return {(record["unit_id"], record.get("service")): record for record in records}


def _differs(record: Record, before: Record | None) -> bool:
    """A column that the earlier run did not keep cannot be compared."""
    return before is None or any(before.get(column, value) != value for column, value in record.items())


def _changed_fleet(new: list[str], gone: list[str], source: str) -> Iterator[str]:
    lead = f"The fleet has changed since {source}."
    if new:
        yield f"{lead} New, and starting from the fleet table: {', '.join(sorted(new))}."
    if gone:
        yield f"{lead} No longer in the fleet table, and left out: {', '.join(sorted(gone))}."


def _unit_note(row: Record, left: Record, source: str, places: Places) -> str:
    facts = [
        f"at {places.label(row['location'])}"
        + f" (that run leaves it at {places.label(left['location'])})" * (row["location"] != left["location"]),
        f"of type {row['unit_type']}" * (row["unit_type"] != left["unit_type"]),
        f"ready at {row['ready']}" * bool(row["ready"]),
        "in service" * (not left["in_service"]) if row["in_service"] else "out of service",
    ]
    return (
        f"Unit {row['unit_id']} has been corrected in the fleet table since {source}: {', '.join(filter(None, facts))}."
    )


def _service_note(row: Record, left: Record, source: str) -> str:
    now, then = (
        f"{each['km_since']:,.0f} km and {each['days_since']} day{'s' * (each['days_since'] != 1)}"
        for each in (row, left)
    )
    return (
        f"Unit {row['unit_id']} has been corrected in last_services since {source}: "
        f"{now} since its {row['service']}, not {then}."
    )
