"""Says, in a planner's terms, what the nearest thing to a valid plan violates."""

from collections.abc import Iterator

from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.rules import rules_of
from unitplan.tasks.model.rules.rule import Rule, Violation
from unitplan.tasks.model.solution.plan import Plan, as_plan
from unitplan.tasks.model.solution.roster import Roster
from unitplan.tasks.model.solution.schedule import Schedule
from unitplan.tasks.slim.engine.result import StopReason

MOST_NAMED = 3  # violations of one rule


def explain(network: Network, nearest: Plan, impossible: bool, reason: StopReason, roster: Roster | None = None) -> str:
    """Only where no plan can exist does it advise changing the scenario."""
    if impossible:
        opening = "No valid plan exists."
    elif reason == "failed":
        opening = "No valid plan was found, since the sub-solves kept failing. The log says why."
    elif reason == "converged":
        opening = "No valid plan was found, though none is proved impossible; another seed may find one."
    else:
        opening = f"No valid plan was found within the {reason.replace('_', ' ')}; a longer search may find one."
    lines, broken = [], list(_by_rule(Schedule(network, as_plan(nearest), roster)))
    for rule, found in broken:
        for violation in found[:MOST_NAMED]:
            lines.append(f"  - {rule.sentence(violation)} {rule.remedy(violation) if impossible else ''}".rstrip())
        if rest := found[MOST_NAMED:]:
            lines.append(f"  - And {len(rest):,} more of that kind.")
    if not network.may_cancel and any(rule.lacks_units for rule, _ in broken):
        ways = "cancel" if network.crowding else "shorten or --when-short cancel"
        lines.append(f"For the least bad plan with the units that there are, give --when-short {ways}.")
    return "\n".join([f"{opening} The nearest plan found falls short:", *lines])


def tally(schedule: Schedule) -> str:
    """Such as `2 through workings not made, 1 unit over the fleet`."""
    counts = ((rule, sum(abs(violation.amount) for violation in found)) for rule, found in _by_rule(schedule))
    return ", ".join(f"{count:,} {rule.counts.format(s='s' * (count > 1))}" for rule, count in counts)


def sentences(schedule: Schedule) -> list[str]:
    """Every violation."""
    return [rule.sentence(violation) for rule, found in _by_rule(schedule) for violation in found]


def _by_rule(schedule: Schedule) -> Iterator[tuple[Rule, list[Violation]]]:
    """Each broken rule's violations: those that no plan can avoid, and then the largest."""
    for rule in rules_of(schedule.network):
        if found := list(rule.violations(schedule)):
            hopeless = set(rule.hopeless())
            yield rule, sorted(found, key=lambda violation: (violation not in hopeless, -abs(violation.amount)))
