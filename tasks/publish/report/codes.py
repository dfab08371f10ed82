"""Short station codes for the labels of the chart, where a name would not fit."""

import re
from collections.abc import Iterator
from itertools import chain, combinations, count


def station_codes(names: dict[str, str]) -> dict[str, str]:
    """A different code for each location, given its name. An id that already reads as a code is kept."""
    codes = {location: location for location in names if len(location) <= 4 and location.isalpha()}
    taken = {code.upper() for code in codes.values()}
    for location, name in names.items():
        if location not in codes:
            codes[location] = next(code for code in _candidates(name) if code not in taken)
            taken.add(codes[location])
    return codes


def _candidates(name: str) -> Iterator[str]:
    words = re.findall(r"[^\W_]+", name.upper()) or ["X"]
    letters = "".join(words)
    initials = "".join(word[0] for word in words[:3]) if len(words) > 2 else ""
    two_words = words[0][:2] + words[1][0] if len(words) == 2 else ""
    return chain(
        [initials or two_words or letters[:3]],
        (letters[0] + "".join(pair) for pair in combinations(letters[1:], 2)),
        (f"{letters[:2]}{number}" for number in count(2)),
    )
