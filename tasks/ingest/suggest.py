"""The nearest known name to a mistyped one."""

from collections.abc import Iterable
from difflib import get_close_matches

from unitplan.tasks.ingest.columns import plain


def nearest(name: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    """The known name most like this one, if any is at least this alike (from 0 to 1)."""
    names = {plain(each): each for each in known}
    if unpadded := [
        each for key, each in names.items() if key.isdigit() and key.lstrip("0") == plain(name).lstrip("0")
    ]:
        return unpadded[0]  # a spreadsheet drops leading zeros
    return next((names[match] for match in get_close_matches(plain(name), names, 1, likeness)), None)


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else the first few of them."""
    known = list(known)
    if match := nearest(name, known):
        return f"Did you mean {match}?"
    return f"Choose from {', '.join(known[:20])}{', ...' if len(known) > 20 else '.'}"
