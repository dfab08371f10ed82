"""A scenario made ready for a study."""

from dataclasses import dataclass
from typing import Any

from unitplan.tasks.check.judge import judge
from unitplan.tasks.model.instance.arcs import build_arcs
from unitplan.tasks.model.instance.loading import load_network
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.scenario import Scenario


@dataclass(eq=False, repr=False)
class Case:
    scenario: Scenario
    network: Network
    facts: dict[str, Any]  # its row of scenarios.parquet


def prepare(scenario: Scenario) -> Case:
    """Generate the network, and judge the operator's own plan if there is one."""
    arcs, network = build_arcs(scenario.db), load_network(scenario.db)
    facts = {"scenario": scenario.name, "trips": len(network.trips), "arcs": arcs, "unit_types": len(network.types)}
    if len(plan := scenario.db.execute("from operator_plan").df()):
        verdict = judge(scenario.db, plan)
        facts |= {
            "operator_diagrams": verdict.units,
            "operator_empty_runs": verdict.empty_runs,
            "operator_cost": verdict.cost,
            "operator_faults": len(verdict.faults),
            "operator_plan_is_blocks": scenario.operator_plan_is_blocks,
        }
    return Case(scenario, network, facts | {"input_hash": scenario.input_hash})
