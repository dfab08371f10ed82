"""What a relaxation of the whole day says about each trip's formations."""

import math
from typing import NamedTuple

from unitplan.tasks.common.extensible import Extensible
from unitplan.tasks.model.instance.blocks import Block

SHARE = 0.01  # a smaller share of a trip is the interior point method's noise


class Advice(NamedTuple):
    share: float
    reduced_cost: float  # what choosing it adds to the relaxation's objective, at least


class _Guide(NamedTuple):
    units: float
    advice: list[dict[Block, Advice]]  # by trip and formation; none for a formation that was not on offer


class Guide(Extensible, _Guide):
    further = ("source",)
    source: str = ""  # the operator that gave it

    @property
    def rounded_units(self) -> int:
        """The fewest that a plan with the formations on offer is likely to have."""
        return math.ceil(self.units - 1e-3)
