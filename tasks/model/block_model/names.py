"""Spells out the labels of a program's rows and variables, for a person who is debugging it."""

import re
from typing import Any

from unitplan.tasks.model.block_model.timeline import Move, Timeline, Transfer
from unitplan.tasks.model.instance.link import START
from unitplan.tasks.model.instance.network import Network, Place, Trip, UnitType
from unitplan.tasks.model.mip.linear import Label

LONGEST = 90  # PuLP writes no name of over 100 characters, and each gets its number too


def name_of(network: Network, label: Label) -> str:
    """Such as `fleet(E4)` or `joins(T12,E3&E4,E3)`, in the characters that an LP file allows."""
    kind, *parts = label
    name = f"{kind}({','.join(_words(network, part) for part in parts)})"
    return re.sub(r"[^A-Za-z0-9(),.&|]", "_", name)[:LONGEST]


def _words(network: Network, part: Any) -> str:
    if isinstance(part, Trip | Place | UnitType):
        return part.id
    if isinstance(part, Timeline):
        return f"{part.role}{'for' if part.end == START else 'from'}_{part.owner.id},{_words(network, part.block)}"
    if isinstance(part, Transfer):
        return f"{_words(network, part.source)},{_words(network, part.target)}"
    if isinstance(part, Move):
        points = zip((part.source, part.target), part.places, strict=True)
        return ",".join(_words(network, point) if point else f"night_{network.places[at].id}" for point, at in points)
    if not isinstance(part, tuple):
        return str(part)
    if isinstance(part[0], Timeline):
        return f"{_words(network, part[0])},{abs(part[1]) // 3600:02}.{abs(part[1]) // 60 % 60:02}"
    if isinstance(part[0], tuple):  # a split
        return ",".join(_words(network, block) for block in part)
    return "&".join(network.types[unit_type].id for unit_type in part)
