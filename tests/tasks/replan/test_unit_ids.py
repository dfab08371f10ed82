from support.runs import STEPS
from unitplan.tasks.replan.unit_ids import keep_unit_ids
from unitplan.tasks.slim.outcome import Step


def plan(**units):
    return [
        Step(unit, unit[0], sequence, "trip", trip, "A", "A")
        for unit, trips in units.items()
        for sequence, trip in enumerate(trips, 1)
    ]


def test_the_same_diagrams_get_the_same_ids_in_the_same_order():
    swapped = [step._replace(unit_id={"E-1": "E-2", "E-2": "E-1"}[step.unit_id]) for step in reversed(STEPS)]
    assert keep_unit_ids(swapped, STEPS) == STEPS


def test_a_changed_diagram_takes_the_id_of_the_one_that_it_is_most_like():
    assert keep_unit_ids(plan(E1="dec", E2="ab"), plan(E7="abc", E8="de")) == plan(E7="ab", E8="dec")


def test_a_new_diagram_takes_no_id_that_the_earlier_plan_used():
    assert keep_unit_ids(plan(E01="x", E02="a"), plan(E01="a", E02="b")) == plan(E01="a", E03="x")


def test_an_id_never_passes_to_another_type():
    assert keep_unit_ids(plan(F1="a"), plan(E1="a")) == plan(F1="a")
