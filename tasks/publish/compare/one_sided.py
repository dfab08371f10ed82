"""The empty runs and the fixed links that only one of two plans has, and the price of those links."""

from collections import Counter
from datetime import timedelta

from unitplan.tasks.publish.compare.sides import Side
from unitplan.tasks.publish.report.rows import Row
from unitplan.tasks.publish.wording import and_list

SAME_RUN = ("day", "origin", "destination", "departure_s", "formation")
SAME_LINK = ("day", "from_trip", "to_trip", "link")
SCORES = (
    ("cancelled", "cancelled trips", 0),
    ("crowding", "seat-minutes of crowding", 0),
    ("units", "units", 0),
    ("empty_runs", "empty runs", 0),
    ("cost", "cost", 2),
)


def changed_empty_runs(a: Side, b: Side, a_starts: int) -> list[Row]:
    """On the days that both cover, where A's first is B's day `a_starts`. Which units make a run does not count."""
    found = _one_sided(a, b, a_starts, (a.empty_moves, b.empty_moves), SAME_RUN)
    return sorted(found, key=lambda row: (row["day"], row["departure_s"] or 0, row["only_in"]))


def changed_links(a: Side, b: Side, a_starts: int) -> list[Row]:
    """Likewise, each with whether either plan makes the connection."""
    links = _one_sided(a, b, a_starts, (a.links, b.links), SAME_LINK)
    for letter, side, ahead in (("a", a, a_starts - 1), ("b", b, 0)) if links else ():
        made = {(row["day"] + ahead, row["trip_id"], to) for row in side.trains.to_pylist() for to in row["forms"]}
        for link in links:
            link[f"made_in_{letter}"] = (link["day"], link["from_trip"], link["to_trip"]) in made
    return links


def price_of_links(a: Side, b: Side, links: list[Row]) -> Row | None:
    """The scores of the plan with the further links less the other's: B's less A's where each has some."""
    if not links or a.days != b.days:
        return None
    letters, more, fewer = ("AB", a, b) if {link["only_in"] for link in links} == {"A"} else ("BA", b, a)
    price = {key: round(getattr(more.verdict, key) - getattr(fewer.verdict, key), 2) for key, _, _ in SCORES}
    alike = a.terms == b.terms
    proved = alike and a.is_best and b.is_best
    return {"of": letters[0], "against": letters[1], **price, "same_inputs": alike, "proved": proved}


def price_words(price: Row | None, links: list[Row]) -> list[str]:
    """What the links cost, claiming no more than is known."""
    if not links:
        return []
    counts = Counter(link["only_in"] for link in links)
    lines = ["Fixed links: " + ", ".join(f"{counts[letter]:,} only in {letter}" for letter in sorted(counts)) + "."]
    if price is None:
        return lines
    parts = [
        f"{label} {price[key]:+,.{decimals}f}" if price[key] else f"{label} the same"
        for key, label, decimals in SCORES
        if price[key] or key not in ("cancelled", "crowding")
    ]
    lines.append(f"Their price, {price['of']} less {price['against']}: {and_list(parts)}.")
    if not price["same_inputs"]:
        return [*lines, "Other inputs differ too, so this is not the price of the links alone."]
    if not price["proved"]:
        return [*lines, "The plans are not both proved best, so part of this may not be due to the links."]
    return [*lines, "Both plans are proved best, so this is exact."]


def _one_sided(a: Side, b: Side, a_starts: int, rows: tuple[list[Row], list[Row]], key: tuple[str, ...]) -> list[Row]:
    days = range(max(a_starts, 1), min(b.days, a_starts + a.days - 1) + 1)
    in_a = [row | {"day": row["day"] + a_starts - 1} for row in rows[0]]
    found = []
    for letter, own, others in (("A", in_a, rows[1]), ("B", rows[1], in_a)):
        unmatched = Counter(tuple(row[name] for name in key) for row in others)
        for row in own:
            unmatched[same := tuple(row[name] for name in key)] -= 1
            if unmatched[same] < 0 and row["day"] in days:
                found.append({"only_in": letter, **row})
    if max(a.days, b.days) > 1:
        for row in found:
            row["on_day"] = str(b.date + timedelta(row["day"] - 1)) if b.date else f"day {row['day']}"
    return found
