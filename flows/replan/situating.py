"""From a checked scenario and a basis to the plan that is to be changed, in its situation."""

import logging
from dataclasses import replace

from unitplan.flows.replan.basis import Basis
from unitplan.tasks.common.database import Database, run_sql
from unitplan.tasks.common.situation import Situation
from unitplan.tasks.publish.actions.listing import with_times
from unitplan.tasks.replan.departures import by_unit
from unitplan.tasks.replan.earlier import EarlierPlan, earlier_plan
from unitplan.tasks.replan.in_force import still_apply
from unitplan.tasks.replan.incident_table import Runner, from_table
from unitplan.tasks.replan.incidents import Incident, Names, from_flags, latest_of
from unitplan.tasks.replan.lock_flag import read_locks
from unitplan.tasks.replan.running import Times
from unitplan.tasks.replan.so_far import situation_of
from unitplan.tasks.scenario import Scenario

log = logging.getLogger(__name__)


def situated(scenario: Scenario, basis: Basis, runner: Runner) -> EarlierPlan:
    """`runner` evaluates the suite of a table of incidents. Its results join the scenario's."""
    db, asked = scenario.db, basis.request
    earlier = earlier_plan(db, scenario.name, str(basis.plan), asked.out, span=basis.span, plan=basis.steps)
    assert earlier
    steps = with_times(db, earlier.steps)
    names = Names(db, (step.unit_id for step in steps), basis.at_s)
    in_service = {unit for (unit,) in db.execute("select unit_id from fleet where in_service").fetchall()}
    incidents = still_apply(basis.earlier, names, repaired=in_service)
    incidents += _from_file(scenario, basis, names, runner, earlier.warnings) + from_flags(asked.disruption, names)
    days, units = read_locks(asked.disruption.lock, names)
    situation = situation_of(steps, Times(db), basis.at_s, latest_of(incidents), basis.earlier)
    failed = situation.failed | _set_out(db, situation)
    earlier.steps = list(situation.steps)
    earlier.situation = replace(situation, failed=failed, locked_days=days, locked_units=units)
    for warning in earlier.warnings:
        log.warning("Warning: %s", warning)
    return earlier


def _from_file(scenario: Scenario, basis: Basis, names: Names, runner: Runner, warnings: list[str]) -> list[Incident]:
    if basis.file is None:
        return []
    if basis.file.resolve().parent == scenario.folder:  # where it is none of the scenario's tables, yet is read
        scenario.warnings[:] = [each for each in scenario.warnings if not each.startswith(basis.file.name)]
    if basis.updates is None:
        incidents, results, said = from_table(scenario.db, basis.file, names, runner)
        scenario.results.extend(results)
    else:
        from unitplan.tasks.replan.realtime import from_updates  # which loads the feeds' readers

        incidents, said = from_updates(basis.updates, basis.file.name, scenario, names)
    warnings += said
    return incidents


def _set_out(db: Database, situation: Situation) -> set[str]:
    """A unit that has left began the day as the plan had it. If the fleet table now has it out, it has failed since."""
    firsts = [own[0] for unit, own in by_unit(situation.steps).items() if situation.left.get(unit)]
    starts = {name: [getattr(step, name) for step in firsts] for name in ("unit_id", "unit_type", "origin")}
    return {unit for (unit,) in run_sql(db, "replan/set_out", **starts).fetchall()}
