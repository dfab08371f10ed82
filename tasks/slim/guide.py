"""What a relaxation of the whole day says about each trip's formations."""

import math
from typing import NamedTuple

from unitplan.tasks.model.blocks import Block

SHARE = 0.01  # a smaller share of a trip is the interior point method's noise


class Advice(NamedTuple):
    share: float
    regret: float  # its reduced cost: what choosing it adds to the relaxation's objective, at least


class Guide(NamedTuple):
    units: float
    advice: list[dict[Block, Advice]]  # by trip and formation; none for a formation that was not on offer

    @property
    def whole_units(self) -> int:
        """The fewest that a plan with the formations on offer is likely to have."""
        return math.ceil(self.units - 1e-3)
