"""What differs between two plans."""

from dataclasses import dataclass

from unitplan.tasks.common.database import connect
from unitplan.tasks.publish.compare.sides import Side
from unitplan.tasks.publish.report.rows import Row, rows
from unitplan.tasks.publish.wording import counted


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


def compare(a: Side, b: Side) -> Comparison:
    """Trips are matched by their ids."""
    with connect() as db:
        db.register("a", a.trains)
        db.register("b", b.trains)
        [counts] = rows(db, "compare/counts")
        changed = rows(db, "compare/formations"), rows(db, "compare/connections")
    return Comparison(a, b, _figures(a, b), _notes(a, b, counts), counts, *changed)


def _figures(a: Side, b: Side) -> list[Figure]:
    alike = a.counts == b.counts

    def figure(key: str, label: str, x: float | None, y: float | None, decimals: int = 0, fair: bool = alike) -> Figure:
        x, y = (None if value is None else round(value, decimals) for value in (x, y))
        difference = round(y - x, decimals) if fair and x is not None and y is not None else None
        return Figure(key, label, x, y, difference, decimals)

    types = sorted(a.fleet | b.fleet)
    return [
        figure("units", "Units" if alike else "Fleet", a.verdict.units, b.verdict.units),
        *(figure(f"units:{name}", f"of type {name}", a.fleet.get(name, 0), b.fleet.get(name, 0)) for name in types),
        figure("empty_runs", "Empty runs", a.verdict.empty_runs, b.verdict.empty_runs),
        figure("empty_km", "Empty km", a.empty_km, b.empty_km, 1),
        figure("trip_km", "Unit km on trips", a.trip_km, b.trip_km, 1, fair=True),
        figure("operations", "Couplings and decouplings", a.operations, b.operations),
        figure("cost", "Cost", a.verdict.cost, b.verdict.cost, 2),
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
    only_a, only_b = len(counts["trips_only_in_a"]), len(counts["trips_only_in_b"])
    if only_a or only_b:
        notes.append(
            f"The timetables differ: {counted(counts['trips_in_both'], 'trip')} in both, "
            f"{only_a:,} only in A and {only_b:,} only in B. Trips are matched by their ids."
        )
    return notes
