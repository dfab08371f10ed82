"""Says, in a planner's terms, what the nearest thing to a valid plan is short of."""

from collections.abc import Iterator, Sequence

from unitplan.tasks.model.network import Network
from unitplan.tasks.model.plan import Plan
from unitplan.tasks.model.rules import rules_of
from unitplan.tasks.model.rules.rule import Rule, Shortfall
from unitplan.tasks.slim.result import StopReason

MOST_NAMED = 3  # breaches of one rule


def explain(network: Network, nearest: Plan, impossible: bool, reason: StopReason, overdue: Sequence[str] = ()) -> str:
    """Only where no plan can exist does it advise changing the scenario."""
    if impossible:
        opening = "No valid plan exists."
    elif reason == "converged":
        opening = "No valid plan was found, though none is proved impossible; another seed may find one."
    else:
        opening = f"No valid plan was found within the {reason.replace('_', ' ')}; a longer search may find one."
    lines = [f"  - {sentence}" for sentence in overdue]
    for rule, breaches in _by_rule(network, nearest):
        for short in breaches[:MOST_NAMED]:
            lines.append(f"  - {rule.sentence(short)} {rule.remedy(short) if impossible else ''}".rstrip())
        if rest := breaches[MOST_NAMED:]:
            lines.append(f"  - And {len(rest):,} more of that kind.")
    if not network.may_cancel and any(rule.lacks_units for rule, _ in _by_rule(network, nearest)):
        ways = "cancel" if network.crowding else "shorten or --when-short cancel"
        lines.append(f"For the least bad plan with the units that there are, give --when-short {ways}.")
    return "\n".join([f"{opening} The nearest plan found falls short:", *lines])


def tally(network: Network, plan: Plan) -> str:
    """Such as `2 through workings not made, 1 unit over the fleet`."""
    counts = ((rule, sum(abs(short.amount) for short in breaches)) for rule, breaches in _by_rule(network, plan))
    return ", ".join(f"{count:,} {rule.counts.format(s='s' * (count > 1))}" for rule, count in counts)


def sentences(network: Network, plan: Plan) -> list[str]:
    """Every breach."""
    return [rule.sentence(short) for rule, breaches in _by_rule(network, plan) for short in breaches]


def _by_rule(network: Network, plan: Plan) -> Iterator[tuple[Rule, list[Shortfall]]]:
    """Each broken rule's breaches: those that no plan can avoid, and then the largest."""
    for rule in rules_of(network):
        if breaches := list(rule.shortfalls(plan)):
            hopeless = set(rule.hopeless())
            yield rule, sorted(breaches, key=lambda short: (short not in hopeless, -abs(short.amount)))
