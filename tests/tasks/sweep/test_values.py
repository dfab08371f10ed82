import pytest

from unitplan.tasks.common.errors import InputError
from unitplan.tasks.ingest.overrides import Overrides
from unitplan.tasks.sweep.values import read_sweep


@pytest.mark.parametrize(
    ("text", "order"),
    [("units=9,7,8,7", [7, 8, 9]), ("min-turnaround = 4, 7.5", [7.5, 4]), ("demand_scale=1,1.2,1.0", [1.2, 1])],
)
def test_the_hardest_value_comes_first_since_its_plan_is_valid_for_the_rest(text, order):
    assert read_sweep(text).hardest_first == order


def test_a_cap_may_cancel_trips_unless_it_is_told_otherwise():
    assert read_sweep("units=3").what_if(3) == Overrides(units=3, when_short="cancel")
    assert read_sweep("units=3", Overrides(when_short="stop")).what_if(3).when_short == "stop"
    assert read_sweep("buffer=3", Overrides(cancel=("t1",))).what_if(3) == Overrides(buffer=3, cancel=("t1",))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("unit=3", "Did you mean units"),
        ("units", "needs its values"),
        ("units=2.5", "whole number"),
        ("demand_scale=1,lots", "'lots'"),
        ("min_turnaround=nan", "turnaround must be"),
        ("buffer=1", "leave out --buffer"),
    ],
)
def test_a_bad_sweep_is_refused(text, complaint):
    with pytest.raises(InputError, match=complaint):
        read_sweep(text, Overrides(buffer=2))
