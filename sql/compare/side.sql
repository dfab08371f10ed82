-- One row: the figures of the plan that is laid out, beyond its scores.
with empty_moves as (
    select from_location as origin, coalesce(yard, to_location) as destination from plan_connections where empty_run
    union all
    select yard, to_location from plan_connections where yard is not null
    union all
    select if(day_end = 'start', location, destination), if(day_end = 'start', origin, location)
    from plan_night_blocks
    inner join trips using (trip_id)
    where empty_run
),

day_ends as (
    select starts_at as location, unit_type, min(departure_s) as at_s, -1 as change
    from plan_units
    inner join (select unit_id, departure_s from plan_diagrams) using (unit_id)
    group by unit_id, starts_at, unit_type
    union all
    select ends_at, unit_type, max(arrival_s) + min_turnaround_s, 1
    from plan_units
    inner join (select unit_id, arrival_s from plan_diagrams) using (unit_id)
    inner join locations on ends_at = location
    group by unit_id, ends_at, unit_type, min_turnaround_s
),

stock as (
    select *, sum(change) over (partition by location, unit_type order by at_s) as standing from day_ends
),

-- A start that finds no finished diagram standing there takes the stock to a new low. Only a plan of one day
-- is ever given as blocks.
followers as (
    select count(*) filter (change = -1) + least(min(standing), 0) as followers from stock group by location, unit_type
)

select
    (select coalesce(sum(distance_km), 0) from empty_moves inner join empty_runs using (origin, destination)) as empty_km,
    (select coalesce(sum(distance_km), 0) from plan_steps where activity = 'trip') as trip_km,
    (select coalesce(sum(couplings + decouplings), 0) from plan_trains) as operations,
    (select coalesce(sum(followers), 0) from followers where getvariable('period_days') = 1) as followers;
