"""From a neighbourhood to a sub-problem: which links open, and which formations are on offer."""

from collections.abc import Mapping, Sequence
from random import Random

from unitplan.tasks.model.blocks import Block
from unitplan.tasks.model.network import Network
from unitplan.tasks.model.plan import Plan, formations
from unitplan.tasks.model.rules import needed_links
from unitplan.tasks.model.subproblem import Chain, Subproblem, around
from unitplan.tasks.slim.guide import SHARE, Guide


def reconnected(network: Network, plan: Plan, offered: Mapping[int, Sequence[Block]]) -> Subproblem:
    """Offer some trips other formations, and let every block of the day go elsewhere to make room for them."""
    needed = needed_links(network)
    opened = {link for link in plan if link not in needed or link.tail in offered or link.head in offered}
    problem = around(network, plan, offered, opened)
    problem.chains = [Chain(chain.trips, tuple(offered[chain.trips[0]])) for chain in problem.chains]
    return problem


def guided(problem: Subproblem, plan: Plan, guide: Guide, others: float, random: Random) -> Subproblem:
    """Offer the plan's formations, the relaxation's, and `others` more for each chain, of those with least regret."""
    current = formations(plan)
    offered = [{current[chain.trips[0]]} for chain in problem.chains]
    candidates = []
    for number, chain in enumerate(problem.chains):
        for formation in chain.formations:
            advice = [guide.advice[trip].get(formation) for trip in chain.trips]
            if not all(advice) or formation in offered[number]:
                continue
            if all(each and each.share > SHARE for each in advice):
                offered[number].add(formation)
            else:
                regret = sum(each.regret for each in advice if each)
                candidates.append(((regret + 1e-5) * random.lognormvariate(0, 1), number, formation))
    for _, number, formation in sorted(candidates)[: round(others * len(offered))]:
        offered[number].add(formation)
    problem.chains = [Chain(c.trips, tuple(sorted(each))) for c, each in zip(problem.chains, offered, strict=True)]
    return problem
