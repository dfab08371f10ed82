"""Says, in a planner's terms, what the nearest thing to a valid plan is short of."""

from unitplan.tasks.model.network import Network
from unitplan.tasks.model.plan import Plan
from unitplan.tasks.model.rules import rule_of
from unitplan.tasks.model.score import shortfalls
from unitplan.tasks.slim.result import StopReason


def explain(network: Network, nearest: Plan, impossible: bool, reason: StopReason) -> str:
    if impossible:
        opening = "No valid plan exists."
    elif reason == "converged":
        opening = "No valid plan was found."
    else:
        opening = f"No valid plan was found within the {reason.replace('_', ' ')}; a longer search may find one."
    lines = (f"  - {rule_of(network, short).sentence(short)}" for short in shortfalls(network, nearest))
    return "\n".join([f"{opening} The nearest plan found falls short:", *lines])
