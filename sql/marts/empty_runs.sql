create or replace view empty_runs as
with steps as (
    select
        run_id, scenario, date, unit_id, activity, origin, destination, departure, arrival, departure_s, arrival_s,
        distance_km,
        lag(trip_id) over (partition by run_id, unit_id order by sequence) as after_trip,
        lead(trip_id) over (partition by run_id, unit_id order by sequence) as before_trip
    from diagrams
)

select
    run_id, scenario, date, origin, destination, departure, arrival, departure_s, arrival_s, distance_km,
    after_trip, before_trip,
    count(*) as units,
    string_agg(unit_id, '|' order by unit_id) as unit_ids
from steps
where activity = 'empty'
group by all;

comment on view empty_runs is 'One row is a block of units that runs empty, as runs.empty_runs counts them.';
comment on column empty_runs.after_trip is 'Null where the run opens the units'' day.';
comment on column empty_runs.before_trip is 'Null where the run closes the units'' day.';
