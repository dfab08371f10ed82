"""Reads a guide off a solved relaxation of the whole day."""

from unitplan.tasks.model.block_model.program import Offer, Program
from unitplan.tasks.model.instance.blocks import Block
from unitplan.tasks.model.mip.solver import Solver, Vector
from unitplan.tasks.slim.engine.guide import Advice, Guide


def guide_of(solver: Solver[Program], values: Vector) -> Guide:
    shares, reduced = values.tolist(), solver.reduced_costs().tolist()
    advice: list[dict[Block, Advice]] = [{} for _ in solver.program.problem.chains]
    for offer in solver.program.offers:
        share = sum(shares[variable.index] for variable in offer.variables)
        advice[offer.chain][offer.formation] = Advice(share, _reduced_cost(offer, reduced))
    return Guide(float(values @ solver.vectors["units"]), advice)


def _reduced_cost(offer: Offer, reduced: list[float]) -> float:
    """The least reduced cost of a way to choose the formation: one variable, or one for each end."""
    least = [min(reduced[variable.index] for _, made in options for variable in made) for options in offer.splits]
    return max(sum(least) if min(map(len, offer.splits)) > 1 else least[0], 0.0)
