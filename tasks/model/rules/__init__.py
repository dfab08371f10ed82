"""The rules, each with one home. All else goes through this list, and names none of them."""

from unitplan.tasks.model.instance.link import Link
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.rules.actual_fleet import ActualFleet
from unitplan.tasks.model.rules.balance import Balance
from unitplan.tasks.model.rules.bookings import Bookings
from unitplan.tasks.model.rules.closures import Closures
from unitplan.tasks.model.rules.cycle import Cycle
from unitplan.tasks.model.rules.fixed_links import FixedLinks
from unitplan.tasks.model.rules.fleet import Fleet
from unitplan.tasks.model.rules.locks import Locks
from unitplan.tasks.model.rules.night_turn import NightTurn
from unitplan.tasks.model.rules.order import UnitOrder
from unitplan.tasks.model.rules.room import Room
from unitplan.tasks.model.rules.rule import Rule, Violation
from unitplan.tasks.model.rules.services import Services
from unitplan.tasks.model.rules.shifts import Shifts
from unitplan.tasks.model.rules.stabling import Stabling
from unitplan.tasks.model.rules.through import ThroughWorkings

_IN_ORDER = (
    ThroughWorkings,
    FixedLinks,
    Fleet,
    Stabling,
    Balance,
    Room,
    UnitOrder,
    Cycle,
    ActualFleet,
    NightTurn,
    Services,
    Bookings,
    Closures,
    Shifts,
    Locks,
)
RULES: dict[str, type[Rule]] = {rule.name: rule for rule in _IN_ORDER}  # each may read the variables of those before


def rules_of(network: Network) -> list[Rule]:
    """Those that the scenario uses."""
    return [rule for kind in RULES.values() if (rule := kind(network)).is_used()]


def rule_of(network: Network, violation: Violation) -> Rule:
    """The rule that a violation breaks."""
    return RULES[violation.rule](network)


def needed_links(network: Network) -> set[Link]:
    """The links that every valid plan has."""
    return {link for rule in rules_of(network) for link in rule.needed_links()}


def needs_roster(network: Network) -> bool:
    """Whether some rule follows single units."""
    return any(rule.needs_roster for rule in rules_of(network))


def sees_more_in_units(network: Network) -> bool:
    """Whether the exact model can find or rule out plans that the block model cannot."""
    return any(rule.needs_roster or rule.needs_times for rule in rules_of(network))
