"""Starts the re-planning flow, for the command line, a deployment and the Python API alike."""

from unitplan.flows.launch import run_flow
from unitplan.flows.replan.basis import Basis
from unitplan.flows.replan.request import ReplanRequest
from unitplan.flows.runtime.environment import prepare_prefect
from unitplan.tasks.publish.result import Run

SLOW_IMPORTS = ("unitplan.flows.replan.flow", "unitplan.tasks.validate.full")


def launch_replan(request: ReplanRequest, *, within_flow: bool = False) -> Run:
    """`within_flow` makes the stages part of the flow run that is calling, in place of a new one."""
    basis = Basis(request)
    basis.prefect_seconds = prepare_prefect(meanwhile=SLOW_IMPORTS)
    from unitplan.flows.replan.flow import replan_flow

    return run_flow(replan_flow, basis, within_flow)
