-- One row is a step of a published run. Units that move together, on a trip or empty, share a movement number.
create or replace temp table run_steps as
with steps as (
    select
        *,
        if(activity = 'empty', lag(trip_id) over day, null) as after_trip,
        if(activity = 'empty', lead(trip_id) over day, null) as before_trip
    from diagrams
    window day as (partition by unit_id order by sequence)
)

select
    *,
    dense_rank() over (order by unit_type, length(unit_id), unit_id) - 1 as unit_rank,
    dense_rank() over (order by departure_s, arrival_s, trip_id, origin, destination, after_trip, before_trip) - 1
        as movement
from steps;

-- One row is a type at a time when any unit starts or stops moving, with how many of that type move from then on.
create or replace temp table in_service as
with changes as (
    select unit_type, departure_s as at_s, 1 as change from diagrams
    union all
    select unit_type, arrival_s, -1 from diagrams
)

select at_s, unit_type, (sum(coalesce(sum(change), 0)) over (partition by unit_type order by at_s))::integer as moving
from (select distinct at_s from changes)
cross join (select distinct unit_type from changes)
left join changes using (at_s, unit_type)
group by at_s, unit_type;

-- One row: the first time at which most units move.
create or replace temp table peak as
select at_s, clock(at_s) as time, sum(moving)::integer as moving
from in_service
group by at_s
order by moving desc, at_s
limit 1;
