"""What a round offers on a day whose trains can be formed in too many ways to offer them all."""

from collections import Counter
from functools import cache

from unitplan.tasks.model.instance.blocks import Block
from unitplan.tasks.model.mip.subproblem import Chain, Subproblem
from unitplan.tasks.model.solution.plan import Plan, formations

SMALLEST = 12  # formations on a short list, besides those near the current one


@cache
def short_list(valid: tuple[Block, ...], current: Block) -> tuple[Block, ...]:
    """The smallest formations, and those that are one unit added, dropped or swapped from the current one."""
    now = Counter(current)

    def is_near(formation: Block) -> bool:
        return (Counter(formation) - now).total() <= 1 and (now - Counter(formation)).total() <= 1

    return tuple(formation for rank, formation in enumerate(valid) if rank < SMALLEST or is_near(formation))


def short_listed(problem: Subproblem, plan: Plan) -> Subproblem:
    """Offer each chain its short list alone, and few splits."""
    current = formations(plan)
    problem.chains = [Chain(c.trips, short_list(c.formations, current[c.trips[0]])) for c in problem.chains]
    problem.has_few_splits = True
    return problem
