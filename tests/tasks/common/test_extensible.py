import pickle

from unitplan.tasks.common.steps import Step

ROW = ("U1", "E4", 1, "trip", "T1", "A", "B")


def test_a_step_unpacks_and_compares_as_the_released_tuple():
    assert Step(*ROW) == ROW
    assert Step(*ROW, day=1) == Step(*ROW)
    assert list(Step(*ROW)._asdict()) == list(Step._fields)


def test_further_fields_count_and_survive_copying():
    step = Step(*ROW, day=2, position=1)
    assert Step(*step) == step
    assert step != Step(*ROW, day=3, position=1)
    assert pickle.loads(pickle.dumps(step)) == Step(**step._asdict()) == step
    assert step._replace(sequence=2).record() == step.record() | {"sequence": 2}
