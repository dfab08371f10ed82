import pandas as pd
import pytest

from support.runs import checked
from unitplan.tasks.replan.matching import match_trips

H = 3600


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    """Today, t2 leaves B for A at 07:30 and t3 at 08:00. Each takes an hour."""
    return checked(tmp_path_factory.mktemp("north")).db


def trip(trip_id, hour, origin="B", destination="A"):
    times = (
        {"departure_s": None, "arrival_s": None}
        if hour is None
        else {"departure_s": hour * H, "arrival_s": hour * H + H}
    )
    return {"trip_id": trip_id, "origin": origin, "destination": destination, **times}


@pytest.mark.parametrize(
    ("earlier", "matches"),
    [
        pytest.param([trip("x", 7.5), trip("y", 8)], {"x": "t2", "y": "t3"}, id="new ids"),
        pytest.param([trip("t3", 7.5), trip("t2", 8)], {"t3": "t2", "t2": "t3"}, id="ids dealt afresh"),
        pytest.param([trip("t2", 7.9)], {"t2": "t2"}, id="retimed past halfway to another trip"),
        pytest.param([trip("t2", 12)], {"t2": "t2"}, id="retimed by hours"),
        pytest.param([trip("x", 7.6), trip("y", 8.1)], {"x": "t2", "y": "t3"}, id="retimed under new ids"),
        pytest.param([trip("t2", 7.5, destination="C")], {"t2": "t2"}, id="cut short"),
        pytest.param([trip("x", 23.4), trip("t4", 23.5)], {"t4": "t4"}, id="cancelled beside one that stays"),
        pytest.param([trip("x", 12), trip("y", 7.5, "A", "B")], {}, id="too far away, or the other way"),
        pytest.param([trip("t2", 7.5, "C", "D")], {}, id="an id reused for another journey"),
        pytest.param([trip("t2", None, None, None), trip("x", None)], {"t2": "t2"}, id="a table without times"),
    ],
)
def test_earlier_trips_are_recognised(db, earlier, matches):
    assert match_trips(db, pd.DataFrame(earlier)) == matches
