"""How far a solution departs from the units' present work in what no criterion counts: services, order and times."""

from collections import Counter

from unitplan.tasks.model.instance.link import START
from unitplan.tasks.model.mip.conditional import ALWAYS
from unitplan.tasks.model.mip.linear import Sum
from unitplan.tasks.model.unit_model.program import UnitProgram

KEPT = "kept"  # the name of its terms


def add_keeping(model: UnitProgram) -> None:
    network, units, total = model.network, model.scope.units, Sum()

    def departure(value: Sum, present: float) -> Sum:
        size = model.ranged((KEPT,), 0, max(value.most - present, present - value.least, 0))
        for sign in (1, -1):
            model.require((KEPT,), size - (value - present) * sign)
        return size

    for (rank, *visit), is_done in model.services.items():
        total.include(ALWAYS - is_done if tuple(visit) in units[rank].services else is_done)
    diagrams = [(rank, duty.diagram) for rank, unit in enumerate(units) for duty in unit.duties]
    lengths = Counter(trip for _, diagram in diagrams for trip in diagram.trips)
    for rank, trip, place in ((rank, *each) for rank, diagram in diagrams for each in diagram.positions.items()):
        if (position := model.positions.get((trip, rank))) and position.terms:
            total.include(
                departure(position, lengths[trip] - place if network.trip_ways[trip].sides[START] else place - 1)
            )
    for rank, link in ((rank, link) for rank, diagram in diagrams for link in diagram.links if link.route):
        for arc in (arc for arc in model.arcs_on[link.pair] if rank in arc.riders and arc.runs):
            for leaves_s, run in zip(arc.departures_s, link.route, strict=True):
                total.include(departure(leaves_s, run.departure_s) * (1 / 60))
    model.terms[KEPT] = total.terms
