"""Says, in a planner's terms, what the nearest thing to a valid plan is short of."""

from unitplan.tasks.model.network import END, START, Network
from unitplan.tasks.model.plan import Plan
from unitplan.tasks.model.score import Shortfall, shortfalls
from unitplan.tasks.slim.result import StopReason


def explain(network: Network, nearest: Plan, impossible: bool, reason: StopReason) -> str:
    if impossible:
        opening = "No valid plan exists."
    elif reason == "converged":
        opening = "No valid plan was found."
    else:
        opening = f"No valid plan was found within the {reason.replace('_', ' ')}; a longer search may find one."
    lines = (f"  - {_sentence(network, short)}" for short in shortfalls(network, nearest))
    return "\n".join([f"{opening} The nearest plan found falls short:", *lines])


def _sentence(network: Network, short: Shortfall) -> str:
    if short.rule == "fleet":
        kind = network.types[short.subject[0]]
        return f"It needs {short.amount} more {kind.id} than the {kind.available:.0f} available."
    if short.rule == "through":
        tail, head = (network.trips[trip] for trip in short.subject)
        minutes = (head.times_s[START] - tail.times_s[END]) / 60
        return (
            f"The through working from {tail.id} to {head.id} at {network.places[tail.places[END]].name} "
            f"({minutes:g} min between them) cannot be made. Check the two trips' types and lengths, and that "
            "coupling and decoupling are allowed there and fit in that time."
        )
    place = network.places[short.subject[0]]
    if short.rule == "balance":
        more, fewer = ("start", "end") if short.amount > 0 else ("end", "start")
        kind = network.types[short.subject[1]]
        return (
            f"{abs(short.amount)} more {kind.id} {more} the day at {place.name} than {fewer} it there. "
            "An empty run to or from there may restore the overnight balance."
        )
    when = "start" if short.subject[1] == START else "end"
    if not place.room_cars:
        return (
            f"{short.amount} cars must {when} the day at {place.name}, which has no stabling. "
            "Allow it, or add an empty run between it and a location with room."
        )
    return (
        f"{place.name} needs room for {short.amount} more cars at the {when} of the day (it has {place.room_cars:.0f})."
    )
