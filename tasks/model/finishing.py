"""What a plan needs after the flow of blocks: a time for every empty run, and what the rules can mend by themselves."""

from functools import partial

from unitplan.tasks.model.network import Network
from unitplan.tasks.model.plan import Plan, with_routes
from unitplan.tasks.model.rules import rules_of


def finished(network: Network, plan: Plan) -> Plan:
    plan = with_routes(network, plan)
    for rule in rules_of(network):
        plan = rule.mended(plan, partial(priced_shortfall, network))
    return plan


def finished_at_a_price(network: Network, plan: Plan) -> Plan:
    for rule in rules_of(network):
        plan = rule.mended_at_a_price(plan, partial(priced_shortfall, network))
    return plan


def priced_shortfall(network: Network, plan: Plan) -> int:
    """The part of a plan's shortfall that a program can see."""
    return sum(abs(short.amount) for rule in rules_of(network) if rule.has_rows for short in rule.shortfalls(plan))
