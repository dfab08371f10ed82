"""Each change between two plans in words, for the text and the page alike."""

from dataclasses import dataclass

from unitplan.tasks.publish.compare.differences import Comparison
from unitplan.tasks.publish.compare.one_sided import price_words
from unitplan.tasks.publish.report.rows import Row
from unitplan.tasks.publish.wording import counted, formation_words, with_id


@dataclass(frozen=True)
class Section:
    """One kind of change. `line` lays out a row's cells for a terminal."""

    key: str
    title: str
    words: list[str]
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]
    line: str


def sections(comparison: Comparison) -> list[Section]:
    """Fixed links come first where they differ, as they are the cause of the rest."""
    links = [_links(comparison)] if comparison.links else []
    return [*links, _formations(comparison), _connections(comparison), _empty_runs(comparison)]


def own_trips(comparison: Comparison, letter: str) -> list[str]:
    """The trips that only this side has."""
    found = (listed.rpartition(" on ") for listed in comparison.counts[f"trips_only_in_{letter.lower()}"])
    numbers, several = comparison.numbers, max(comparison.a.days, comparison.b.days) > 1
    parts = ((trip, on + day) if several else (trip + on + day, "") for trip, on, day in found)
    return [with_id(numbers.get(trip), trip) + day for trip, day in parts]


def _links(comparison: Comparison) -> Section:
    def row(link: Row) -> tuple[str, ...]:
        made = " and ".join(letter for letter in "AB" if link[f"made_in_{letter.lower()}"]) or "neither"
        ends = _train(comparison, link["from_trip"]), _train(comparison, link["to_trip"]) + _on_day(link)
        return link["only_in"], link["link"], *ends, made

    header = ("Only in", "Link", "From", "To", "Made in")
    words, line = price_words(comparison.price, comparison.links), "only in {}, {}: {} to {}; made in {}"
    return Section("links", "Fixed links", words, header, [*map(row, comparison.links)], line)


def _formations(comparison: Comparison) -> Section:
    def row(change: Row) -> tuple[str, ...]:
        in_each = (formation_words(change[side]) if change[side] else "no unit" for side in "ab")
        train = _train(comparison, change["trip_id"]) + _on_day(change)
        return train, change["departs"], change["origin"], change["destination"], *in_each

    trips = counted(comparison.counts["trips_in_both"], "trip")
    words = [f"Formations differ on {len(comparison.formations):,} of {trips}."]
    header, line = ("Train", "Departs", "From", "To", "In A", "In B"), "{0} ({1} from {2}): {4} -> {5}"
    return Section("formations", "Formations", words, header, [*map(row, comparison.formations)], line)


def _connections(comparison: Comparison) -> Section:
    def row(change: Row) -> tuple[str, ...]:
        onward = (" and ".join(comparison.numbers.get(trip, trip) for trip in change[side]) for side in "ab")
        in_each = (f"forms {trains}" if trains else "no further trip" for trains in onward)
        train = _train(comparison, change["trip_id"]) + _on_day(change)
        return train, change["arrives"], change["destination"], *in_each

    words = ["These trains go on differently:" if comparison.connections else "Every train goes on to the same ones."]
    header, line = ("Train", "Arrives", "At", "In A", "In B"), "{} ({} at {}): {} -> {}"
    return Section("connections", "Connections", words, header, [*map(row, comparison.connections)], line)


def _empty_runs(comparison: Comparison) -> Section:
    def row(run: Row) -> tuple[str, ...]:
        after, before = (comparison.numbers.get(run[end], run[end]) for end in ("after_trip", "before_trip"))
        between = f"after {after}" if after else "opens the day", f"before {before}" if before else "closes the day"
        journey = run["origin_name"], run["destination_name"], formation_words(run["formation"])
        return run["only_in"], (run["departs"] or "untimed") + _on_day(run), *journey, ", ".join(between)

    in_a, in_b = (sum(run["only_in"] == letter for run in comparison.empty_runs) for letter in "AB")
    words = [f"Empty runs: {in_a:,} only in A, {in_b:,} only in B." if in_a or in_b else "No empty run differs."]
    header, line = ("Only in", "Departs", "From", "To", "Formation", "Between"), "only in {}: {} {} to {}, {}; {}"
    return Section("empty-runs", "Empty runs", words, header, [*map(row, comparison.empty_runs)], line)


def _train(comparison: Comparison, trip_id: str) -> str:
    return with_id(comparison.numbers.get(trip_id), trip_id)


def _on_day(row: Row) -> str:
    return f" on {row['on_day']}" if "on_day" in row else ""
