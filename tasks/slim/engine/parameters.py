"""The constants of the operators and of the choice among them. The benchmark's ablation changes them here."""

from collections.abc import Mapping
from dataclasses import dataclass, field

_SHARES = {"rounding": 2.0, "region": 2.0, "wide": 1.0, "deep": 1.0, "exchange": 0.2, "retime": 3.0}


@dataclass(frozen=True)
class Parameters:
    without: frozenset[str] = frozenset()  # operators and relaxations, by name

    # Choosing an operator. Work is counted in solver iterations, which repeat from run to run where seconds do not.
    shares: Mapping[str, float] = field(default_factory=lambda: _SHARES)  # of the work, while none gains
    usual_share: float = 6.0  # of those not listed, which apply only now and then
    focus: float = 3.0  # the one that has lately gained most for its work gets this many shares more
    memory: float = 0.85  # what a round's gain and work still count after the operator's next round
    setup_work: int = 500  # of any round, for each 500 trips
    rest: int = 20  # rounds without a gain, for each 500 trips, after which the costly operators apply

    # One round.
    round_s: float = 30.0
    round_nodes: int = 10
    kernel: float = 0.15  # the most reduced cost that is on offer, in empty runs, while the search gains
    cover_rounds: int = 2  # of cuts, in each relaxation that takes flow covers
    day_nodes: int = 300  # of a round on the whole day, or in the exact model
    long_share: float = 0.25  # of the time limit, for a job that could take all of it
    others: tuple[float, float] = (0.3, 1.5)  # formations for each train, beside the plan's and the LP guide's
    copies: int = 1_000  # of the trips that may move, in one round; but each has at least three
    holds: int = 2  # for a trip in a re-plan, beside those that its own units need
    tries: int = 10  # repairs in a row that gain nothing, before a promising plan is given up

    # Bounds: the size of model that is solved in integers at once, and after a rest.
    block_variables: tuple[int, int] = (1_500, 8_000)
    unit_arcs: tuple[int, int] = (1_000, 40_000)
    large_day: int = 1_000  # trips. With more, reduced costs leave far too much for a proof.
