-- One row is a trip or an empty run of a unit in a published run. Units that move together share a movement number.
create or replace temp table run_steps as
with steps as (
    select
        *,
        if(activity = 'empty', lag(trip_id ignore nulls) over diagram, null) as after_trip,
        if(activity = 'empty', lead(trip_id ignore nulls) over diagram, null) as before_trip
    from diagrams
    where activity in ('trip', 'empty')
    window diagram as (partition by unit_id, day order by sequence)
)

select
    *,
    dense_rank() over (order by unit_type, length(unit_id), unit_id) - 1 as unit_rank,
    dense_rank() over (order by day, departure_s, arrival_s, trip_id, origin, destination, after_trip, before_trip) - 1
        as movement
from steps;

-- One row is a day on which any unit works, with the first time at which most of its diagrams are on the move.
create or replace temp view peak as
with moving as (
    select day, at_s, (sum(sum(change)) over (partition by day order by at_s))::integer as moving
    from (select day, unnest([departure_s, arrival_s]) as at_s, unnest([1, -1]) as change from run_steps)
    group by day, at_s
)

select day, at_s, clock(at_s) as time, moving
from moving
qualify row_number() over (partition by day order by moving desc, at_s) = 1;
