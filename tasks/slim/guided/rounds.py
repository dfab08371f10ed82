"""Chooses each round's operator, by what each has lately gained for its work (adaptive large neighbourhood search).

Operators take turns by stride scheduling: each is charged its work over its share, and the least charged goes next.
So one whose jobs are long runs seldom, and none is starved.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from unitplan.tasks.model.solution.criteria import ranks_before
from unitplan.tasks.slim.engine.job import Job, Outcome
from unitplan.tasks.slim.engine.patience import Patience
from unitplan.tasks.slim.engine.pool import Ranked
from unitplan.tasks.slim.engine.state import State
from unitplan.tasks.slim.operators import OPENING, OPERATORS
from unitplan.tasks.slim.operators.opening import Construct
from unitplan.tasks.slim.operators.operator import Operator
from unitplan.tasks.slim.operators.repair import Repair
from unitplan.tasks.slim.operators.retime import AsPlanned
from unitplan.tasks.slim.operators.whole_day import Reconnect


@dataclass(eq=False)
class _Account:
    operator: Operator
    charged: float = 0.0
    gain: float = 0.0
    work: float = 0.0
    last_work: float = 0.0


class Rounds:
    def __init__(self, state: State, operators: Sequence[type[Operator]] = OPERATORS) -> None:
        self._state, self._parameters, self.patience = state, state.parameters, Patience(state)
        kinds = [kind for kind in operators if kind.name not in state.parameters.without]
        accounts = {kind: _Account(kind(state, self.patience)) for kind in kinds}
        opening = (AsPlanned, Reconnect, Repair, *OPENING) if state.has_start else OPENING
        self._accounts, self._opening = list(accounts.values()), [accounts[kind] for kind in opening if kind in kinds]
        self._running: dict[Job, tuple[_Account, float]] = {}

    def next(self, best: Ranked) -> Job | None:
        """None if no operator applies, or has a worker to spare."""
        self.patience.note(best.score)
        if (account := next(self._in_turn(best), None)) is None:
            return None
        advance = account.last_work / self._share(account)  # or every free worker would take the same one
        account.charged += advance
        self._running[job := account.operator.job(best)] = account, advance
        self._state.in_flight.append(account.operator.name)
        self._state.taken.append(account.operator.name)
        return job

    def learn(self, job: Job, outcome: Outcome, found: Ranked | None = None) -> None:
        """Call it before the plan is ranked."""
        (account, advance), best = self._running.pop(job), self._state.ranked.entries[0]
        self._state.in_flight.remove(account.operator.name)
        account.last_work = outcome.work + self._parameters.setup_work * self.patience.scale
        account.charged += account.last_work / self._share(account) - advance
        account.work = account.work * self._parameters.memory + account.last_work
        start, goal = getattr(job, "incumbent", None) or best, self._state.bounds.first_open(best.score) or "cost"
        has_gained = found is not None and found.score.up_to(goal) < start.score.up_to(goal)
        account.gain = account.gain * self._parameters.memory + has_gained
        account.operator.learn(job, outcome, found)
        if account.operator.is_round:
            self.patience.count_round()

    def _in_turn(self, best: Ranked) -> Iterator[_Account]:
        state = self._state
        if not any(isinstance(each.operator, Construct) for each in self._opening) and not state.bounds.impossible:
            idle = (each for each in self._accounts if each.operator.name not in state.in_flight)
            yield from (each for each in idle if each.operator.is_urgent(best) and each.operator.applies(best))
        while self._opening:
            if (first := self._opening.pop(0)).operator.applies(best):
                yield first
        has_converged = self.patience.spent(best.score) and (not best.score.violation or state.bounds.impossible)
        able = [each for each in self._accounts if not (has_converged and each.operator.is_round)]
        able = [each for each in able if each.operator.applies(best)]
        now = min((each.charged for each in able), default=0.0)
        for each in self._accounts:  # one that does not apply neither saves up, nor owes
            each.charged = each.charged - now if each in able else 0.0
        is_later = ranks_before("moved_minutes", state.bounds.first_open(best.score) or "cost")
        long = [each for each in self._accounts if each.operator.is_long or (is_later and each.operator.is_long_later)]
        long_jobs = sum(account in long for account, _ in self._running.values())
        is_full = long_jobs >= max(1, state.settings.workers // 2) and not has_converged
        able = [each for each in able if not (is_full and each in long)]
        yield from sorted(able, key=lambda each: 0 if is_later and not each.operator.is_round else each.charged)

    def _share(self, account: _Account) -> float:
        parameters = self._parameters
        rates = {each: each.gain / (each.work or 1) for each in self._accounts if each.operator.is_round}
        focus = parameters.focus * rates.get(account, 0) / (max(rates.values(), default=0) or 1)
        return parameters.shares.get(account.operator.name, parameters.usual_share) * (1 + focus)
