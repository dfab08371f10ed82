"""A verdict as a person reads it."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from unitplan.tasks.check.judge import Verdict
from unitplan.tasks.common.errors import InputError

FOLLOWERS_SHOWN = 2


class PlanFaults(InputError):
    """A plan that was to be published is not valid. `verdict` holds the faults."""

    exit_status = 1

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(f"{in_words(verdict)}\nNothing was published.")
        self.verdict = verdict


def in_words(verdict: Verdict, *, every_fault: bool = False) -> str:
    """The faults, with those that follow from another folded under it, and the score."""
    count = f"The plan has {len(verdict.faults):,} fault{'' if len(verdict.faults) == 1 else 's'}"
    faults = _fault_lines(verdict, every_fault)
    if verdict.mend:
        faults.append(f"Only later days are at fault. To keep your edit and plan those again:\n  {verdict.mend}")
    if verdict.cost is None:
        advice = [] if verdict.mend else ["Mend these first; the rules and the score come after."]
        return "\n".join([f"{count} in its steps:", *faults, *advice])
    score = f"Units: {verdict.units:,}. Empty runs: {verdict.empty_runs:,}. Cost: {verdict.cost:,.2f}."
    if verdict.moved_trips is not None:
        score += f" Moved trips: {verdict.moved_trips:,}, by {verdict.moved_minutes:,} min in all."
    if verdict.valid and (verdict.cancelled or verdict.crowding):
        score = f"Cancelled trips: {verdict.cancelled:,}. Crowding: {verdict.crowding:,.0f} seat-minutes. {score}"
    if verdict.valid and verdict.price is not None:
        score += f"\nRe-plan: {price_words(verdict.figures())}."
    if verdict.days > 1:
        score = f"Days: {verdict.days}. {score}"
    if not verdict.valid:
        return "\n".join([f"{count}:", *faults, score])
    delay = f"Knock-on delay: {verdict.knock_on_minutes:,.1f} min, by a model of random delays."
    return "\n".join(["The plan is valid.", score, delay])


def price_words(figures: Mapping[str, Any]) -> str:
    """A re-plan's price and its parts, from a verdict's figures or a run's."""
    parts = {
        "new links": "changes",
        "new empty runs": "new_empty_runs",
        "minutes held": "late_minutes",
        "units out of place": "out_of_place",
        "trips reassigned": "reassigned",
    }
    bound = f" (bound {figures['price_bound']:,.2f})" if figures.get("price_bound") is not None else ""
    return f"price {figures['price']:,.2f}{bound}; " + ", ".join(
        f"{words} {figures[name]:,}" for words, name in parts.items()
    )


def _fault_lines(verdict: Verdict, every_fault: bool) -> list[str]:
    groups: dict[int, list[str]] = {}
    for place, fault in enumerate(verdict.faults):
        cause = verdict.follows[place] if verdict.follows else None
        groups.setdefault(place if cause is None else cause, []).append(fault)
    lines = []
    for first, *others in groups.values():
        shown = len(others) if every_fault or len(others) == FOLLOWERS_SHOWN + 1 else FOLLOWERS_SHOWN
        lines += [f"- {first}", *(f"    with it: {fault}" for fault in others[:shown])]
        if rest := others[shown:]:
            rules = Counter("Step" if fault.startswith("Unit ") else fault.partition(":")[0] for fault in rest)
            kinds = ", ".join(f"{number:,} × {rule}" for rule, number in rules.items())
            lines.append(f"    and {len(rest):,} more with it ({kinds}), which `unitplan check --all` lists.")
    return lines
