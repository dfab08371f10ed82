"""The backlog of a plan that nobody searched for. U1 and U2 work 50 and 60 km on its one day, and U3 stands idle."""

import pytest

from support.nights import FLEET, line, published_night
from unitplan.tasks.publish.result import Run

SERVICES = "service,locations,every_km,every_days,minutes,units_per_night\n"
SINCE = "unit_id,service,km_since,days_since\n"


@pytest.mark.parametrize(
    ("services", "since", "fleet", "units"),
    [
        # U1 can work no more. The other two can work a day, and one of them finds a place in that night.
        ("exam,B,,7,60,1", "U1,exam,0,6\nU2,exam,0,5\nU3,exam,0,5", FLEET, {"exam": ["U1", "U3"]}),
        ("exam,A|B,,7,60,2", "U1,exam,0,5\nU2,exam,0,5\nU3,exam,0,5", FLEET, {}),
        # 40 km are left to U2, which is less than the mean day's 55. U3 is out of service.
        (
            "exam,B,,7,60,\nfuel,B,1000,,20,",
            "U2,exam,0,6\nU2,fuel,900,0\nU1,fuel,890,0\nU3,exam,0,6",
            FLEET.replace("U3,E,A,,yes", "U3,E,A,,no"),
            {"exam": ["U2"], "fuel": ["U2"]},
        ),
    ],
    ids=["too few places", "enough places", "two services"],
)
def test_it_names_the_units_that_find_no_place_in_time(tmp_path, services, since, fleet, units):
    folder = line(tmp_path / "line", services=SERVICES + services, last_services=SINCE + since, fleet=fleet)
    metrics = Run.open(published_night(folder, tmp_path / "out", 2, 1, "planner")).metrics
    assert (metrics["backlog_units"], metrics["backlog"]) == (units, sum(map(len, units.values())))
