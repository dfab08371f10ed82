"""All that the search may ask of a rule. docs/adding-a-rule.md goes through one."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from typing import Any, ClassVar, NamedTuple

from unitplan.tasks.model.instance.link import Link
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.mip.builder import Builder
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.model.unit_model.program import UnitProgram


class Violation(NamedTuple):
    rule: str
    subject: tuple[Any, ...]  # which of the rule's limits; only the rule can read it
    amount: int  # its size counts in the score; its sign is for the rule


class Rule(ABC):
    name: ClassVar[str]
    title: ClassVar[str]  # as in "The start breaks TITLE."
    counts: ClassVar[str]  # what its violation counts, as in "2 COUNTS"; {s} is the plural's
    binds_a_part: ClassVar[bool] = True  # whether some of the day's trips, planned alone, must keep it
    defeats_rounding: ClassVar[bool] = False  # whether HiGHS's heuristics are slow to find any plan that keeps it
    needs_roster: ClassVar[bool] = False  # whether it follows single units, and so has no rows in the block model
    needs_times: ClassVar[bool] = False  # whether the block model's few times for an empty run may miss a plan
    is_lazy: ClassVar[bool] = False  # whether its many rows in the exact model wait until the rest has a solution
    lacks_units: ClassVar[bool] = False  # whether a violation means too few units, so that when_short is a way out

    def __init__(self, network: Network) -> None:
        self.network = network

    @abstractmethod
    def is_used(self) -> bool:
        """Whether the scenario has this rule at all."""

    def add_rows(self, model: Builder) -> None:
        """Its rows in the block model, less the frozen part's share."""
        assert self.needs_roster

    def add_unit_rows(self, model: UnitProgram) -> None:
        """Its rows in the exact model. A rule that only counts blocks or units has the same in both."""
        self.add_rows(model.builder)

    @abstractmethod
    def violations(self, schedule: Schedule) -> Iterator[Violation]: ...

    @abstractmethod
    def trips_near(self, schedule: Schedule, violation: Violation) -> list[int]:
        """The trips around which a violation may be repaired. None of them means anywhere."""

    @abstractmethod
    def sentence(self, violation: Violation) -> str:
        """In a planner's terms."""

    def remedy(self, violation: Violation) -> str:
        """What to change in the scenario. It is said only once it is proved that no valid plan exists."""
        return ""

    def hopeless(self) -> Collection[Violation]:
        """Those that every plan has, as far as that is plain without a solver."""
        return ()

    def refusals(self) -> Collection[str]:
        """Reasons that no plan can exist, so plain that there is no search for the nearest one."""
        return ()

    def types_near(self, violation: Violation) -> Collection[int]:
        """The types whose work must change to repair a violation. None of them means any."""
        return ()

    def units_near(self, violation: Violation) -> Collection[str]:
        """The same for named units."""
        return ()

    def links_to_blame(self, schedule: Schedule, violation: Violation) -> Sequence[Collection[Link]]:
        """Small groups, the likeliest first, along each of which further empty runs may well repair a violation."""
        return ()

    def needed_links(self) -> Collection[Link]:
        """Links that every valid plan has. No shortcut may withhold them, or a formation from their trips."""
        return ()

    def counted_links(self) -> Collection[Link]:
        """Further links that its rows count the units of. Each gets an arc of its own."""
        return ()

    def wants_night_moves(self, place: int) -> bool:
        """Whether it can pay to run empty between this place and another at the day's start or end."""
        return False

    def allows_night_at(self, place: int) -> bool:
        """Whether a day may start or end there at all."""
        return True
