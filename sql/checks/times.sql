-- One row is a step with its times. An empty run after a trip leaves as early as the turnaround and the decouplings
-- allow, but not so early that it breaks max_wait where it arrives. One that opens a diagram arrives as late as the
-- turnaround and the couplings allow.
create or replace temp table plan_diagrams as
with trip_ends as (
    select
        trip_id,
        departure_s,
        arrival_s,
        departure_s - coalesce(here.max_wait_s, 2147483647)::bigint as welcome_s,
        departure_s - here.min_turnaround_s - couplings * here.coupling_time_s as needed_s,
        arrival_s + there.min_turnaround_s + decouplings * there.decoupling_time_s as free_s
    from trips
    inner join plan_trains using (trip_id)
    inner join locations as here on origin = here.location
    inner join locations as there on destination = there.location
),

runs as (
    select *, ((origin, destination) in (select origin, destination from rounded_runs))::integer as spare_s from empty_runs
),

timed as (
    select
        plan_steps.*,
        case
            when trip_ends.trip_id is not null then trip_ends.departure_s
            when lag(free_s) over day is null then lead(needed_s) over day - duration_s
            else greatest(
                lag(free_s) over day,
                least(lead(welcome_s) over day + spare_s, lead(needed_s) over day) - duration_s
            )::integer
        end as departure_s,
        coalesce(trip_ends.arrival_s - trip_ends.departure_s, duration_s) as moving_s
    from plan_steps
    left join trip_ends using (trip_id)
    left join runs using (origin, destination)
    window day as (partition by unit_id order by step)
)

select * exclude (moving_s), departure_s + moving_s as arrival_s
from timed;
