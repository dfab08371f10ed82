"""A day's timetable in a few bytes, by which the days most like it are found without opening their runs."""

from collections.abc import Iterable
from functools import lru_cache
from hashlib import blake2b

COLUMNS = ("origin", "destination", "departure_s", "arrival_s")
SAMPLED = 32


def fingerprint(trips: Iterable[tuple[object, ...]]) -> str:
    """Hashes: one of all the trips, then the smallest of each trip's own.

    The smallest are a random sample that any two days draw alike, so days share about as much of it as of their trips.
    """
    hashes = sorted(map(_hash, trips))
    return " ".join([blake2b("".join(hashes).encode(), digest_size=8).hexdigest(), *hashes[:SAMPLED]])


def most_alike(today: str, others: Iterable[str], most: int) -> list[str]:
    """The fingerprints that share most with today's. Equals keep their order."""
    sample = set(today.split())
    return sorted(others, key=lambda other: -len(sample.intersection(other.split())))[:most]


@lru_cache(maxsize=50_000)  # most of a day's trips run on the next day too
def _hash(trip: tuple[object, ...]) -> str:
    return blake2b(repr(trip).encode(), digest_size=4).hexdigest()
