"""The limits on the flow of blocks, a file each. All else goes through this list, and names none of them."""

from unitplan.tasks.model.link import Link
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.rules.actual_fleet import ActualFleet
from unitplan.tasks.model.rules.balance import Balance
from unitplan.tasks.model.rules.cycle import Cycle
from unitplan.tasks.model.rules.fixed_links import FixedLinks
from unitplan.tasks.model.rules.fleet import Fleet
from unitplan.tasks.model.rules.order import UnitOrder
from unitplan.tasks.model.rules.room import Room
from unitplan.tasks.model.rules.rule import Rule, Shortfall
from unitplan.tasks.model.rules.stabling import Stabling
from unitplan.tasks.model.rules.through import ThroughWorkings

RULES: dict[str, type[Rule]] = {
    rule.name: rule
    for rule in (ThroughWorkings, FixedLinks, Fleet, Stabling, Balance, Room, UnitOrder, Cycle, ActualFleet)
}


def rules_of(network: Network) -> list[Rule]:
    """Those that the scenario uses."""
    return [rule for kind in RULES.values() if (rule := kind(network)).is_used()]


def rule_of(network: Network, short: Shortfall) -> Rule:
    """The rule that a shortfall breaks."""
    return RULES[short.rule](network)


def needed_links(network: Network) -> set[Link]:
    """The links that every valid plan has."""
    return {link for rule in rules_of(network) for link in rule.needed_links()}
