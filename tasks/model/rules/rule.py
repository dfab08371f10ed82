"""All that the search may ask of a rule. docs/adding-a-rule.md goes through one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator
from typing import ClassVar, NamedTuple

from unitplan.tasks.model.blocks import Cut
from unitplan.tasks.model.builder import Builder
from unitplan.tasks.model.link import Link
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.plan import Plan


class Shortfall(NamedTuple):
    """One breach of a rule."""

    rule: str
    subject: tuple[int, ...]  # which of the rule's limits; only the rule can read it
    amount: int  # its size counts in the score; its sign is for the rule


class Rule(ABC):
    name: ClassVar[str]
    title: ClassVar[str]  # as in "The start breaks TITLE."
    counts: ClassVar[str]  # what its shortfall counts, as in "2 COUNTS"; {s} is the plural's
    binds_a_part: ClassVar[bool] = True  # whether some of the day's trips, planned alone, must keep it
    defeats_rounding: ClassVar[bool] = False  # whether HiGHS's heuristics are slow to find any plan that keeps it
    has_rows: ClassVar[bool] = True  # if not, programs are blind to it, and their plans are mended afterwards
    lacks_units: ClassVar[bool] = False  # whether a breach means too few units, so that when_short is a way out

    def __init__(self, network: Network) -> None:
        self.network = network

    @abstractmethod
    def is_used(self) -> bool:
        """Whether the scenario has this rule at all."""

    @abstractmethod
    def add_rows(self, model: Builder) -> None:
        """Its rows, less the frozen part's share."""

    @abstractmethod
    def shortfalls(self, plan: Plan) -> Iterator[Shortfall]:
        """Its breaches in a whole day's plan."""

    @abstractmethod
    def trips_near(self, plan: Plan, short: Shortfall) -> list[int]:
        """The trips around which a round may mend a breach. None of them means anywhere."""

    @abstractmethod
    def sentence(self, short: Shortfall) -> str:
        """A breach in a planner's terms."""

    def remedy(self, short: Shortfall) -> str:
        """What to change in the scenario. It is said only once it is proved that no valid plan exists."""
        return ""

    def hopeless(self) -> Collection[Shortfall]:
        """Breaches that every plan has, as far as that is plain without a solver."""
        return ()

    def mended(self, plan: Plan, priced_shortfall: Callable[[Plan], int]) -> Plan:
        """The plan with those breaches mended that need no solver. Its priced shortfall must not rise."""
        return plan

    def mended_at_a_price(self, plan: Plan, priced_shortfall: Callable[[Plan], int]) -> Plan:
        """The same, where that may add empty runs."""
        return plan

    def cuts_to_blame(self, plan: Plan, short: Shortfall) -> list[tuple[int, int, Cut]]:
        """For a rule without rows: cuts, by end and trip, without any one of which the breach would not be."""
        return []

    def types_near(self, short: Shortfall) -> Collection[int]:
        """The types whose work must change to mend a breach. None of them means any."""
        return ()

    def needed_links(self) -> Collection[Link]:
        """Links that every valid plan has. No shortcut may withhold them, or a formation from their trips."""
        return ()

    def wants_night_moves(self, place: int) -> bool:
        """Whether it can pay to run empty between this place and another at the day's start or end."""
        return False

    def allows_night_at(self, place: int) -> bool:
        """Whether a day may start or end there at all."""
        return True
