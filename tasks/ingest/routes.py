"""The operators and routes whose trains are planned, with their names and counts."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple


class Route(NamedTuple):
    """A train's route. What the source does not give is None."""

    operator_id: str | None = None
    operator: str | None = None
    route_id: str | None = None
    route: str | None = None  # as in the trips table
    name: str | None = None  # a longer one


def route_counts(routes: Iterable[Route]) -> list[dict[str, Any]]:
    """A record for each route that has a name or an operator, with its `trains`, given each train's route."""
    counts = Counter(routes)
    ordered = sorted(counts, key=lambda each: [name or "" for name in (each.operator, each.operator_id, *each[3:])])
    return [each._asdict() | {"trains": counts[each]} for each in ordered] if any(map(any, counts)) else []


def route_lines(routes: Iterable[Mapping[str, Any]]) -> list[str]:
    """Those records as a list to print, with each operator's routes under it."""
    by_operator = defaultdict(list)
    for each in routes:
        by_operator[_named(each["operator_id"], each["operator"])].append(each)
    rows = []
    for operator, own in by_operator.items():
        rows += [(operator, sum(each["trains"] for each in own))] * bool(operator)
        for each in own:
            route = _named(each["route_id"], each["route"], each["name"]) or "no route"
            rows.append(("  " * bool(operator) + route, each["trains"]))
    width = max((len(name) for name, _ in rows), default=0)
    heading = "Trains by operator and route:" if any(by_operator) else "Trains by route:"
    return [heading, *(f"  {name:<{width}}{trains:>8,}" for name, trains in rows)] if rows else []


def _named(key: str | None, *names: str | None) -> str:
    label = ", ".join(dict.fromkeys(filter(None, names)))
    return f"{label} (id {key})" if label and key and key not in names else label or key or ""
