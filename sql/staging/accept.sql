-- Fills the tables of schema.sql from drafts that have passed their checks.
-- Least times round up to whole seconds and greatest times round down, so a plan keeps the times as they were given.

insert into trips by name
select
    trip_id, train_id, route, origin, destination, departure_s, arrival_s, distance_km, demand, first_class_demand,
    allowed_types, max_cars, max_units, next_trips
from draft_trips
order by departure_s, trip_id;

insert into unit_types
select unit_type, family, cars, seats, first_class_seats, available, daily_cost, cost_per_km
from draft_unit_types
order by "row";

insert into legal_formations
select distinct families[1], formation
from draft_legal_formations
order by all;

insert into locations by name
select
    location, name, ceil(min_turnaround_s) as min_turnaround_s, ceil(coupling_time_s) as coupling_time_s,
    ceil(decoupling_time_s) as decoupling_time_s, floor(max_wait_s) as max_wait_s,
    coupling_allowed, decoupling_allowed, stabling_allowed, stabling_cars
from draft_locations
order by location;

insert into empty_runs by name
select origin, destination, ceil(minutes_s) as duration_s, coalesce(distance_km, 0) as distance_km
from given_empty_runs
where origin != destination
    and origin in (select location from locations) and destination in (select location from locations)
order by origin, destination;

insert into rounded_runs
select origin, destination from given_empty_runs where minutes_s != ceil(minutes_s);

-- An empty run also counts towards a connection's greatest time, which rounding it up stretches by part of a second.
-- Where two trips are exactly that far apart, the wait gives the second back.
update locations set max_wait_s = max_wait_s - 1
where location in (
    select run.origin
    from given_empty_runs as run
    inner join draft_locations as here on here.location = run.origin
    inner join draft_locations as there on there.location = run.destination
    inner join trips as arriving on arriving.destination = run.origin
    inner join trips as leaving on leaving.origin = run.destination
        and leaving.departure_s = arriving.arrival_s + floor(here.max_wait_s) + ceil(minutes_s) + floor(there.max_wait_s)
    where minutes_s != ceil(minutes_s) and run.origin != run.destination
        and leaving.departure_s - arriving.arrival_s > here.max_wait_s + minutes_s + there.max_wait_s
);

insert into rules by name
select $coupling_cost as coupling_cost, $overnight_balance as overnight_balance;

insert into operator_plan by name
select unit_id, unit_type, sequence, activity, trip_id, origin, destination
from given_operator_plan
order by unit_id, sequence;
