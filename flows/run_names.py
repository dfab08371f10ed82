"""Tells a name that Prefect made up for a run from one that a person gave it. Prefect does not record which it is."""

import re
from contextlib import suppress
from importlib import import_module

# The UI's form offers one of these, and an animal of up to six letters.
UI_ADJECTIVES = (
    "Awesome Rustic Small Gorgeous Fantastic Sleek Intelligent Unbranded Refined Licensed Generic Practical Ergonomic "
    "Handcrafted Tasty Handmade Incredible"
)


def is_made_up(name: str) -> bool:
    """A name that is not known to be made up is taken for a person's, and so is kept."""
    first, _, second = name.partition("-")
    if first in UI_ADJECTIVES.split():
        return bool(re.fullmatch(r"[A-Z][\w' -]{1,5}", second))
    with suppress(ImportError, AttributeError, KeyError):  # the server draws an adjective and an animal from coolname
        lists = import_module("coolname.data").config

        def words(key: str) -> set[str]:
            return set(lists[key].get("words", ())).union(*map(words, lists[key].get("lists", ())))

        return first in words("adj_any") and second in words("subj")
    return False
