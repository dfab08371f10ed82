-- One row is a step with its times. An empty run after a trip leaves as early as the turnaround and the decouplings
-- allow; one that opens a diagram arrives as late as the turnaround and the couplings allow.
create or replace temp table plan_diagrams as
with trip_ends as (
    select
        trip_id,
        departure_s,
        arrival_s,
        departure_s - here.min_turnaround_s - couplings * here.coupling_time_s as needed_s,
        arrival_s + there.min_turnaround_s + decouplings * there.decoupling_time_s as free_s
    from trips
    inner join plan_trains using (trip_id)
    inner join locations as here on origin = here.location
    inner join locations as there on destination = there.location
)

select
    plan_steps.*,
    coalesce(trip_ends.departure_s, lag(free_s) over day, lead(needed_s) over day - duration_s) as departure_s,
    coalesce(trip_ends.arrival_s, lag(free_s) over day + duration_s, lead(needed_s) over day) as arrival_s
from plan_steps
left join trip_ends using (trip_id)
left join empty_runs using (origin, destination)
window day as (partition by unit_id order by step);
