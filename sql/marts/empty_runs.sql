create or replace view empty_runs as
with steps as (
    select
        run_id, scenario, date, unit_id, activity, origin, destination, departure, arrival, departure_s, arrival_s,
        distance_km, day, origin_name, destination_name,
        lag(train_number ignore nulls) over diagram as after_train,
        lead(train_number ignore nulls) over diagram as before_train,
        lag(trip_id ignore nulls) over diagram as after_trip,
        lead(trip_id ignore nulls) over diagram as before_trip,
        -- Units are one block only if they make both runs of a visit to a yard together.
        case
            when lead(activity) over diagram = 'empty' then (destination, lead(departure_s) over diagram)
            when lag(activity) over diagram = 'empty' then (origin, lag(departure_s) over diagram)
        end::struct(yard varchar, other_run_s integer) as visit
    from diagrams
    window diagram as (partition by run_id, day, unit_id order by sequence)
)

select
    run_id, scenario, date, origin, destination, departure, arrival, departure_s, arrival_s, distance_km,
    after_trip, before_trip,
    count(*) as units,
    string_agg(unit_id, '|' order by unit_id) as unit_ids,
    day, visit.yard as yard,
    origin_name, destination_name, after_train, before_train
from steps
where activity = 'empty'
group by
    run_id, scenario, date, day, origin, destination, departure, arrival, departure_s, arrival_s, distance_km,
    after_trip, before_trip, visit, origin_name, destination_name, after_train, before_train;

comment on view empty_runs is 'One row is a block of units that runs empty, as runs.empty_runs counts them.';
comment on column empty_runs.after_trip is 'Null where the run opens the units'' day.';
comment on column empty_runs.before_trip is 'Null where the run closes the units'' day.';
comment on column empty_runs.yard is 'Set on both runs of a visit to a yard.';
