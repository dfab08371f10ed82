"""What a sweep varies, and the order in which each run's plan is a valid start for the next."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.ingest.suggest import did_you_mean


class Varied(NamedTuple):
    label: str
    eases_upwards: bool  # a plan for one value is valid for a greater one; otherwise, for a smaller one


VARIED = {
    "units": Varied("cap on units", eases_upwards=True),
    "buffer": Varied("buffer, minutes", eases_upwards=True),
    "min_turnaround": Varied("least turnaround, minutes", eases_upwards=False),
    "demand_scale": Varied("demand scale", eases_upwards=False),
}


@dataclass(frozen=True)
class Sweep:
    name: str
    values: tuple[float, ...]  # as they were given
    common: Overrides  # the what-ifs of every run

    @property
    def hardest_first(self) -> list[float]:
        """So an easier value never gets a worse plan than its neighbour's."""
        return sorted(self.values, reverse=not VARIED[self.name].eases_upwards)

    def what_if(self, value: object) -> Overrides:
        """A cap below the need gets the least bad plan, unless the sweep was told otherwise."""
        when_short = self.common.when_short or ("cancel" if self.name == "units" else None)
        return replace(self.common, when_short=when_short, **{self.name: value})  # type: ignore[arg-type]


def read_sweep(text: str, common: Overrides | None = None) -> Sweep:
    """From NAME=V,V,…. Raises InputError if any part of it is wrong."""
    name, _, listed = text.partition("=")
    name, items = name.strip().replace("-", "_"), [item.strip() for item in listed.split(",") if item.strip()]
    if name not in VARIED:
        raise InputError(f"A sweep cannot vary {name!r}. {did_you_mean(name, list(VARIED))}")
    if not items:
        raise InputError(f"A sweep of {name} needs its values, as in {name}=2,4,6.")
    sweep = Sweep(name, (), common or Overrides())
    if getattr(sweep.common, name) is not None:
        raise InputError(f"The sweep varies {name}, so leave out --{name.replace('_', '-')}.")
    values = [getattr(sweep.what_if(_number(item)), name) for item in items]
    return replace(sweep, values=tuple(dict.fromkeys(int(value) if value % 1 == 0 else value for value in values)))


def _number(text: str) -> object:
    """Text that is no number is for the what-if to refuse, in its own words."""
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text
