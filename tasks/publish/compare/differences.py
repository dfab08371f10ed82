"""What differs between two plans."""

from dataclasses import dataclass, field

from unitplan.tasks.common.database import connect, run_sql
from unitplan.tasks.publish.compare.by_unit import UnitDay, by_unit
from unitplan.tasks.publish.compare.one_sided import changed_empty_runs, changed_links, price_of_links
from unitplan.tasks.publish.compare.sides import Side
from unitplan.tasks.publish.report.rows import Row, rows
from unitplan.tasks.publish.wording import counted
from unitplan.tasks.replan.difference import Difference


@dataclass(frozen=True)
class Figure:
    """One measure of both plans. The difference is B less A, and None where the two cannot be compared."""

    key: str
    label: str
    a: float | None
    b: float | None
    difference: float | None
    decimals: int


@dataclass(frozen=True)
class Comparison:
    a: Side
    b: Side
    figures: list[Figure]
    notes: list[str]
    counts: Row  # sql/compare/counts.sql
    formations: list[Row]
    connections: list[Row]
    empty_runs: list[Row] = field(default_factory=list)
    links: list[Row] = field(default_factory=list)
    price: Row | None = None  # of those links
    numbers: dict[str, str] = field(default_factory=dict)  # train numbers by trip id, where the two differ
    difference: Difference = field(default=Difference(0, 0))
    units: list[UnitDay] = field(default_factory=list)


def compare(a: Side, b: Side) -> Comparison:
    """Trips are matched by their ids, on the days that both plans cover."""
    with connect() as db:
        db.register("trains_a", a.trains)
        db.register("trains_b", b.trains)
        days = {"a_starts": _a_starts(a, b), "a_days": a.days, "b_days": b.days}
        run_sql(db, "compare/days", **days, first_date=b.date, several=max(a.days, b.days) > 1)
        [counts] = rows(db, "compare/counts")
        formations, connections = (
            [*map(_dated, rows(db, f"compare/{name}"))] for name in ("formations", "connections")
        )
    empty_runs, links = changed_empty_runs(a, b, days["a_starts"]), changed_links(a, b, days["a_starts"])
    trains = (row for side in (a, b) for row in side.trains.select(["trip_id", "train_number"]).to_pylist())
    numbers = {row["trip_id"]: row["train_number"] for row in trains if row["train_number"] != row["trip_id"]}
    notes, price = _notes(a, b, counts), price_of_links(a, b, links)
    lists = (formations, connections, empty_runs, links)
    return Comparison(a, b, _figures(a, b), notes, counts, *lists, price, numbers, *by_unit(a, b))


def _a_starts(a: Side, b: Side) -> int:
    """The day of B that goes with A's first: by date where they share one, and else B's first."""
    ahead = (a.date - b.date).days if a.date and b.date else 0
    return ahead + 1 if -a.days < ahead < b.days else 1


def _dated(row: Row) -> Row:
    return {name: value for name, value in row.items() if name != "on_day" or value}


def _figures(a: Side, b: Side) -> list[Figure]:
    alike, as_long = a.counts == b.counts, a.days == b.days

    def figure(key: str, label: str, x: float | None, y: float | None, decimals: int = 0, fair: bool = alike) -> Figure:
        x, y = (None if value is None else round(value, decimals) for value in (x, y))
        difference = round(y - x, decimals) if fair and as_long and x is not None and y is not None else None
        return Figure(key, label, x, y, difference, decimals)

    types = sorted(a.fleet | b.fleet)
    one, other = a.verdict, b.verdict
    shortage = [
        figure("cancelled", "Cancelled trips", one.cancelled, other.cancelled, fair=True),
        figure("crowding", "Crowding, seat-minutes", one.crowding, other.crowding, fair=True),
    ]
    delay = figure("knock_on_minutes", "Knock-on minutes (a model)", one.knock_on_minutes, other.knock_on_minutes, 1)
    return [
        *(shortage if any(each.valid and (each.cancelled or each.crowding) for each in (one, other)) else []),
        figure("units", "Units" if alike else "Fleet", a.verdict.units, b.verdict.units),
        *(figure(f"units:{name}", f"of type {name}", a.fleet.get(name, 0), b.fleet.get(name, 0)) for name in types),
        figure("empty_runs", "Empty runs", a.verdict.empty_runs, b.verdict.empty_runs),
        figure("empty_km", "Empty km", a.empty_km, b.empty_km, 1),
        figure("trip_km", "Unit km on trips", a.trip_km, b.trip_km, 1, fair=True),
        figure("operations", "Couplings and decouplings", a.operations, b.operations),
        figure("cost", "Cost", a.verdict.cost, b.verdict.cost, 2),
        *([delay] if a.heeds_delay or b.heeds_delay else []),
    ]


def _notes(a: Side, b: Side, counts: Row) -> list[str]:
    notes = []
    for letter, side in (("A", a), ("B", b)):
        if side.counts == "blocks":
            notes.append(
                f"{letter} counts {counted(side.verdict.units, 'block')}, not units. A block may be only part of a "
                f"unit's day, and {side.followers:,} of these start where another has already ended. So the "
                "difference in number is no saving, and cost and empty running cannot be compared either. "
                "If each is a whole unit's day, give --counts units."
            )
        if faults := side.verdict.faults:
            notes.append(
                f"{letter} is not a valid plan: it has {counted(len(faults), 'fault')}. The first: {faults[0]}"
            )
    if a.days != b.days or (a.days > 1 and a.date != b.date):
        notes.append(_periods_note(a, b))
    only_a, only_b = len(counts["trips_only_in_a"]), len(counts["trips_only_in_b"])
    if only_a or only_b:
        notes.append(
            f"The timetables differ: {counted(counts['trips_in_both'], 'trip')} in both, "
            f"{only_a:,} only in A and {only_b:,} only in B. Trips are matched by their ids."
        )
    return notes


def _periods_note(a: Side, b: Side) -> str:
    starts = _a_starts(a, b)
    shared = min(b.days, starts + a.days - 1) - max(starts, 1) + 1
    by_date = a.date and b.date and (a.date - b.date).days + 1 == starts
    spans = [counted(side.days, "day") + (f" from {side.date}" if side.date else "") for side in (a, b)]
    matched = f"the {counted(shared, 'date')} in both" if by_date else f"the first {counted(shared, 'day')} of each"
    return (
        f"A covers {spans[0]}, and B {spans[1]}. The figures are of each whole plan; "
        f"formations and connections are compared on {matched}."
    )
