"""Makes a search's first state from the plans that it is given to start from."""

from dataclasses import replace

from unitplan.tasks.common.settings import SearchSettings
from unitplan.tasks.common.steps import Step
from unitplan.tasks.model.instance.day_types import numbered, on_period
from unitplan.tasks.model.instance.network import Network
from unitplan.tasks.model.instance.period import Period
from unitplan.tasks.model.instance.shifts import shifted
from unitplan.tasks.model.instance.twins import without_twins
from unitplan.tasks.model.solution.patching import patched
from unitplan.tasks.model.solution.plan import unrouted
from unitplan.tasks.model.solution.roster import plan_of
from unitplan.tasks.roster.links import links_of, shifts_in
from unitplan.tasks.roster.reference import crews_of
from unitplan.tasks.roster.rostering import rostered
from unitplan.tasks.slim.engine.bounds import Bound
from unitplan.tasks.slim.engine.hooks import SearchHooks
from unitplan.tasks.slim.engine.journal import Journal
from unitplan.tasks.slim.engine.parameters import Parameters
from unitplan.tasks.slim.engine.state import State

START_ROSTER_S = 2.0


def opened(
    network: Network, settings: SearchSettings, hooks: SearchHooks, parameters: Parameters, began: float
) -> Journal:
    """The given plans are ranked, each patched where today's timetable breaks it."""
    kept = list(network.replan.steps) if network.replan else hooks.earlier or []
    network = network if network.replan else on_period(network, _first_layout(network, hooks))
    earlier = unrouted(links_of(network, kept))
    state = State(network, settings, earlier, kept or hooks.resume or (), parameters)
    state.crews = crews_of(network.replan.to_come if network.replan else kept)
    journal = Journal(state, hooks, began)
    for steps in (kept,) if network.replan else (hooks.resume, kept):
        moved = shifted(without_twins(network), shifts := shifts_in(network, steps or ()))
        if steps and (given := links_of(moved, steps)):
            plan = patched(moved, given)
            for keeps_all in (False, True)[bool(network.replan) :] if network.period else ():
                routed, roster = rostered(moved, plan, steps, settings.seed, began + START_ROSTER_S, keeps_all)
                journal.rank(
                    state.scored(plan_of(network, roster) if network.twins.real else routed, roster, None, shifts)
                )
            if not network.period:
                journal.rank(state.scored(plan, None, None, shifts))
    if best := state.ranked.best:
        state.has_start = True
        if (
            earlier == unrouted(best.plan) and not best.score.violation and not network.replan
        ):  # no other plan has no changes
            state.bounds.add(Bound.proved("cost", best.score.cost, best.score))
    return journal


def _first_layout(network: Network, hooks: SearchHooks) -> Period | None:
    """Days that differ in a plan to start from stay apart. One that it does not cover goes with the last like it."""
    if (period := network.period) is None:
        return None
    plans: list[list[Step]] = [hooks.earlier or [], hooks.resume or []]
    labels, last = [], dict[int, object]()
    for day in period.days:
        work = [links_of(network, [step for step in steps if step.day == day]) for steps in plans]
        if any(work):
            last[period.day_type_of(day)] = tuple(frozenset(each.items()) for each in work)
        labels.append((period.day_type_of(day), last.get(period.day_type_of(day))))
    return replace(period, day_types=numbered(labels), looks_ahead=hooks.looks_ahead and bool(period.services))
