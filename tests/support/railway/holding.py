"""Holds the search's answer to a case against the brute force's."""

import pandas as pd
import pytest

from support.railway.brute_force import best_plan
from support.railway.draft import Score
from support.railway.tables import is_one_day, staged
from support.solving import network_of, solve
from unitplan.tasks.check.judge import judge
from unitplan.tasks.common.errors import NoPlanError
from unitplan.tasks.common.steps import STEP_COLUMNS


def methods_for(case):
    return ("guided", "paper", "exact") if is_one_day(case) else ("guided",)


def scores_found(case, best, methods=None):
    """{method: its score, or None where it has no plan}. Fails on a missed or invalid plan, and on a false claim."""
    db, scores, judged = staged(case), {}, []
    network = network_of(db)
    for method in methods or methods_for(case):
        try:
            result = solve(network, method=method, max_iterations=150)
        except NoPlanError as error:
            assert best is None, f"{method}: {error}, but {best.score} is"
            assert "No valid plan exists" in str(error), f"{method} has no proof: {error}"
            scores[method] = None
            continue
        score = scores[method] = _score(result)
        if (rows := [step.record() for step in result.steps]) not in judged:
            verdict = judge(db, pd.DataFrame(rows, columns=STEP_COLUMNS))
            assert verdict.valid, f"{method}: {verdict.faults}"
            assert _score(verdict) == pytest.approx(score), f"{method}: the check scores it {_score(verdict)}"
            judged.append(rows)
        assert best is not None, f"{method}: {score}, where brute force finds no plan"
        assert score >= best.score, f"{method}: {score} beats {best.score}"
        _hold_claims(case, best, result, method)
    return scores


def _score(scored):
    return Score(*(getattr(scored, name) for name in Score._fields))


def _hold_claims(case, best, result, method):
    score, proved = _score(result), len(result.proved)
    for rank, name in enumerate(Score._fields[:-1]):
        least = best if score[:rank] == best.score[:rank] else best_plan(case, no_worse_than=score[:rank])
        bound = getattr(result, f"{name}_bound")
        assert bound <= least.score[rank] + 1e-6, f"{method}: {name}_bound is {bound} at {score}, but {least.score} is"
    if proved:
        end = 1 + max(map(Score._fields.index, result.proved))
        assert score[:end] == best.score[:end], f"{method}: {result.proved} proved at {score}, but {best.score} is"
    assert result.stop_reason != "optimal" or score == best.score, f"{method}: {score} optimal, but {best.score} is"
