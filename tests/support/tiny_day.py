"""The smallest day on which every rule can be broken, made straight in the database."""

from unitplan.tasks.common.database import connect, run_sql

INTO_TRIPS = """insert into trips (
    trip_id, train_id, route, origin, destination, departure_s, arrival_s, distance_km, demand, first_class_demand,
    allowed_types, max_cars, max_units, next_trips
)"""
DAY = f"""
{INTO_TRIPS} values
    ('OUT', 'OUT', null, 'A', 'B', 25200, 28800, 60, 0, 0, ['E3', 'E4'], null, 3, []),
    ('BACK', 'BACK', null, 'B', 'A', 29400, 33000, 60, 0, 0, ['E3', 'E4'], null, 3, []);
insert into unit_types values ('E3', 'E', 3, 200, 0, null, 100, 3), ('E4', 'E', 4, 260, 20, null, 150, 4);
insert into locations (
    location, name, min_turnaround_s, coupling_time_s, decoupling_time_s, max_wait_s, coupling_allowed,
    decoupling_allowed, stabling_allowed, stabling_cars
)
select location, name, 300, 300, 180, null, true, true, true, null
from (values ('A', 'Alpha'), ('B', 'B'), ('C', 'C')) as given (location, name);
insert into empty_runs (origin, destination, duration_s, distance_km)
values ('B', 'C', 1800, 30), ('C', 'A', 1200, 40);
insert into rules (coupling_cost, overnight_balance) values (20, false);
"""


def tiny_day(change=""):
    """OUT runs from A at 07:00 to B at 08:00, and BACK from 08:10 to 09:10. `change` is SQL that alters the day."""
    db = connect()
    run_sql(db, "staging/schema")
    db.execute(DAY + change)
    return db
