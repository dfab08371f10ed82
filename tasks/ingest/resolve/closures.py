"""Lays each closure on the lines, and finds the trains' hops and the empty runs that go over it."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.ingest.feeds.remarks import some
from unitplan.tasks.ingest.given import load_records
from unitplan.tasks.ingest.names import Places
from unitplan.tasks.ingest.suggest import nearest
from unitplan.tasks.ingest.tables.table import Table

if TYPE_CHECKING:
    from unitplan.tasks.ingest.resolve.lines import Lines, Way

Record = dict[str, Any]
_ENDS = ("from_location", "to_location")
_FINDINGS = (*(f"{end}_unknown" for end in _ENDS), "lacks_calls", "no_way", "doubtful_trains", "doubtful_runs")
_WAYS: dict[str, object] = {
    "closure_row": "integer", "origin": "varchar", "destination": "varchar", "enters": "double", "leaves": "double",
}  # fmt: skip
_RUNS: dict[str, object] = {
    "closure": "varchar", "origin": "varchar", "destination": "varchar", "starts_s": "integer", "ends_s": "integer",
}  # fmt: skip


def close(db: Database, table: Table, places: Places, days: int, has_calls: bool) -> None:
    """Fill closed_hops, turnbacks and draft_closed_runs, and make closure_findings."""
    [(first_s, last_s, reach_s)] = run_sql(db, "staging/resolve/period_span", days=days).fetchall()
    findings: dict[int, Record] = defaultdict(dict)
    laid = []
    for closure in table.records:
        if not all(closure.get(name) is not None for name in (*_ENDS, "starts_s", "ends_s")):
            continue
        faults = _faults(closure, places, has_calls)
        if closure["ends_s"] > 0 and closure["starts_s"] < last_s:
            findings[closure["row"]] |= faults
        if not faults and first_s - reach_s < closure["ends_s"] > closure["starts_s"] < last_s + reach_s:
            laid.append(closure)
    if laid:
        for row, found in _lay(db, laid, places).items():
            if row in findings:
                findings[row] |= found
    types: dict[str, object] = {"row": "integer", **dict.fromkeys(_FINDINGS, "varchar")}
    load_records(db, "closure_findings", types, [{"row": row} | found for row, found in findings.items()])


def _faults(closure: Record, places: Places, has_calls: bool) -> Record:
    if not has_calls:
        return {"lacks_calls": "yes"}
    meant = {end: nearest(closure[end], places.known()) for end in _ENDS if not places.matches(closure[end])}
    return {f"{end}_unknown": f" Did you mean {name}?" if name else "" for end, name in meant.items()}


def _lay(db: Database, closures: list[Record], places: Places) -> dict[int, Record]:
    from unitplan.tasks.ingest.resolve.lines import Lines  # networkx loads only for a closure

    lines = Lines(db)
    for closure in closures:
        for end in _ENDS:
            lines.place(closure[end])
    runs = _empty_runs(db, lines)
    ways, barred, findings = list[Record](), list[Record](), dict[int, Record]()
    lost = [f"{places.label(one)} to {places.label(other)}" for (one, other), way in runs.items() if not way]
    for closure in closures:
        ends = [closure[end] for end in _ENDS]
        if not (section := lines.way(*ends)):
            unserved = " or ".join(places.label(end) for end in ends if end not in lines.graph)
            reason = f"no train that is planned calls at or passes {unserved}" if unserved else "no trains join the two"
            findings[closure["row"]] = {"no_way": reason}
            continue
        closed = _Section(lines, {frozenset(piece) for piece in pairwise(section)})
        ways += [{"closure_row": closure["row"]} | hop for hop in closed.hops()]
        span = {"closure": " to ".join(map(places.name, ends)), **{end: closure[end] for end in ("starts_s", "ends_s")}}
        barred += [
            span | {"origin": origin, "destination": destination}
            for (origin, destination), way in runs.items()
            if way and closed.steps(way)
        ]
        rivals = [f"{places.name(one)} and {places.name(other)}" for one, other in lines.in_doubt(section)]
        findings[closure["row"]] = {"doubtful_trains": some(rivals) or None, "doubtful_runs": some(lost) or None}
    load_records(db, "closed_ways", _WAYS, ways)
    load_records(db, "draft_closed_runs", _RUNS, barred)
    run_sql(db, "staging/resolve/closures")
    return findings


@dataclass
class _Section:
    lines: "Lines"
    pieces: set[frozenset[str]]

    def steps(self, way: "Way") -> list[int]:
        """The way's steps that are closed."""
        return [at for at, piece in enumerate(pairwise(way)) if frozenset(piece) in self.pieces]

    def hops(self) -> list[Record]:
        """Those that go over it, in each direction, with the shares of their way at which they enter and leave."""
        found = []
        for one, other in self.lines.hops:
            if (way := self.lines.way(one, other)) and (steps := self.steps(way)):
                along = self.lines.along(way, "takes_s")
                enters, leaves = along[steps[0]] / along[-1], along[steps[-1] + 1] / along[-1]
                found.append({"origin": one, "destination": other, "enters": enters, "leaves": leaves})
                found.append({"origin": other, "destination": one, "enters": 1 - leaves, "leaves": 1 - enters})
        return found


def _empty_runs(db: Database, lines: "Lines") -> dict[tuple[str, str], "Way | None"]:
    """The way of each. A depot lies at the nearest location by empty run that is on the lines, or is such a depot."""
    query = "select origin, destination from given_empty_runs where origin != destination order by minutes_s, 1, 2"
    runs = db.execute(query).fetchall()
    lies_at = {place: place for place in lines.graph}
    while found := {
        depot: lies_at[place]
        for run in reversed(runs)
        for depot, place in (run, run[::-1])
        if place in lies_at and depot not in lies_at
    }:
        lies_at |= found
    return {(one, other): lines.way(lies_at.get(one, one), lies_at.get(other, other)) for one, other in runs}
