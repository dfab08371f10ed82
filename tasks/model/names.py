"""Spells out the labels of a program's rows and variables, for a person who is debugging it."""

import re
from typing import Any

from unitplan.tasks.model.linear import Label
from unitplan.tasks.model.lines import Line, Move, Transfer
from unitplan.tasks.model.link import START
from unitplan.tasks.model.network import Network, Place, Trip, UnitType

LONGEST = 90  # PuLP writes no name of over 100 characters, and each gets its number too


def name_of(network: Network, label: Label) -> str:
    """Such as `fleet(E4)` or `joins(T12,E3&E4,E3)`, in the characters that an LP file allows."""
    kind, *parts = label
    name = f"{kind}({','.join(_words(network, part) for part in parts)})"
    return re.sub(r"[^A-Za-z0-9(),.&|]", "_", name)[:LONGEST]


def _words(network: Network, part: Any) -> str:
    if isinstance(part, Trip | Place | UnitType):
        return part.id
    if isinstance(part, Line):
        return f"{part.role}{'for' if part.end == START else 'from'}_{part.owner.id},{_words(network, part.block)}"
    if isinstance(part, Transfer):
        return f"{_words(network, part.source)},{_words(network, part.target)}"
    if isinstance(part, Move):
        points = zip((part.source, part.target), part.places, strict=True)
        return ",".join(_words(network, point) if point else f"night_{network.places[at].id}" for point, at in points)
    if not isinstance(part, tuple):
        return str(part)
    if isinstance(part[0], Line):
        return f"{_words(network, part[0])},{abs(part[1]) // 3600:02}.{abs(part[1]) // 60 % 60:02}"
    if isinstance(part[0], tuple):  # a cut
        return ",".join(_words(network, block) for block in part)
    return "&".join(network.types[unit].id for unit in part)
