"""One small clean scenario, and ways to read it back or to see it refused."""

import pytest

from support.scenarios import write_scenario
from unitplan.tasks.common.errors import InputError
from unitplan.tasks.scenario import load_scenario

TRIPS = """\
trip_id,route,origin,destination,departure,arrival,distance_km,demand
007,Coast,Alder,Brühl,07:05,07:50,42.5,1250
2,Coast,Brühl,Alder,08:05,08:50,42.5,180
3,Hill,Alder,Cedar,19:00,20:10,61.25,90
4,Hill,Cedar,Alder,23:00,24:10,61.25,100
"""
UNIT_TYPES = """\
unit_type,family,cars,seats,daily_cost
D2,D,2,130,550
E4,E,4,470,1950.5
"""


def scenario_in(folder, **files):
    """The clean scenario with these tables in place of its own; None leaves one out."""
    tables = {"trips": TRIPS, "unit_types": UNIT_TYPES} | files
    return write_scenario(folder, **{name: text for name, text in tables.items() if text is not None})


def load(folder, **options):
    return load_scenario(folder, quick=True, **options)


def refusal(folder, **options):
    """The message with which the scenario is refused."""
    with pytest.raises(InputError) as caught:
        load(folder, **options)
    return str(caught.value)


def column(scenario, table, name):
    return [value for (value,) in scenario.db.table(table).select(name).fetchall()]
