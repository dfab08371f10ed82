"""What rules 7 and 8 know of the ground: each place's room, and the sides by which moves leave and come in."""

import math
from typing import NamedTuple

SIDE_A, SIDE_B = 0, 1


class Station(NamedTuple):
    capacity_cars: float = math.inf
    is_yard: bool = False
    shunt_s: int = 0


class Way(NamedTuple):
    """Of a trip or an empty run. A row of units is written from side a to side b."""

    sides: tuple[int, int]  # that it leaves by (START) and comes in by (END)
    flips: bool  # whether the row reads backwards on arrival

    @classmethod
    def of(cls, origin_side: str, destination_side: str, reverses: bool) -> "Way":
        """The front leaves by the origin's side, and stops furthest from the side that it comes in by."""
        sides = (int(origin_side == "b"), int(destination_side == "b"))
        return cls(sides, (sides[0] == sides[1]) != reverses)
