create or replace view empty_runs as
with steps as (
    select
        run_id, scenario, date, unit_id, activity, origin, destination, departure, arrival, departure_s, arrival_s,
        distance_km, day, origin_name, destination_name,
        lag(work ignore nulls) over diagram as earlier,
        lead(work ignore nulls) over diagram as later,
        earlier['train'] as after_train, earlier['trip'] as after_trip, earlier['booking'] as after_booking,
        later['train'] as before_train, later['trip'] as before_trip, later['booking'] as before_booking,
        -- Units are one block only if they make both runs of a visit to a yard together.
        case
            when lead(activity) over diagram = 'empty' then (destination, lead(departure_s) over diagram)
            when lag(activity) over diagram = 'empty' then (origin, lag(departure_s) over diagram)
        end::struct(yard varchar, other_run_s integer) as visit
    from (
        select
            *,
            case when activity in ('trip', 'booking') then {train: train_number, trip: trip_id, booking: booking_id} end as work
        from diagrams
    )
    window diagram as (partition by run_id, day, unit_id order by sequence)
)

select
    run_id, scenario, date, origin, destination, departure, arrival, departure_s, arrival_s, distance_km,
    after_trip, before_trip,
    count(*) as units,
    string_agg(unit_id, '|' order by unit_id) as unit_ids,
    day, visit.yard as yard,
    origin_name, destination_name, after_train, before_train, after_booking, before_booking
from steps
where activity = 'empty'
group by
    run_id, scenario, date, day, origin, destination, departure, arrival, departure_s, arrival_s, distance_km,
    after_trip, before_trip, visit, after_booking, before_booking, origin_name, destination_name, after_train, before_train;

comment on view empty_runs is 'One row is a block of units that runs empty, as runs.empty_runs counts them.';
comment on column empty_runs.after_trip is 'Null where the run opens the units'' day, or follows a booking.';
comment on column empty_runs.before_trip is 'Null where the run closes the units'' day, or leads to a booking.';
comment on column empty_runs.yard is 'Set on both runs of a visit to a yard.';
