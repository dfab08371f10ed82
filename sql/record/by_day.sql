-- One row: the figures of the plan that is laid out, each as a list with a value for each day. But for the units, they
-- add up to the plan's own.
with trains as (
    select
        day, count(*) as trips, count(*) filter (units is null) as cancelled, sum(crowding) as crowding,
        sum(couplings + decouplings) as operations
    from plan_timetable
    group by day
),

worked as (
    select
        day, count(*) filter (has_trip) as units,
        sum(if(has_trip, daily_cost, 0) + cost_per_km * plan_days.distance_km) as running_cost
    from plan_days
    inner join plan_units using (unit_id)
    inner join unit_types using (unit_type)
    group by day
),

blocks as (select day, sum(empty_runs)::bigint as empty_runs from plan_blocks group by day),

buffers as (select day, sum(buffer_cost) as buffer_cost from plan_links group by day)

select
    list(coalesce(trains.trips, 0) order by day) as trips_by_day,
    list(coalesce(units, 0) order by day) as units_by_day,
    list(coalesce(blocks.empty_runs, 0) order by day) as empty_runs_by_day,
    list(
        round(coalesce(running_cost, 0) + coalesce(operations, 0) * coupling_cost + coalesce(buffer_cost, 0), 2)
        order by day
    ) as cost_by_day,
    list(coalesce(cancelled, 0) order by day) as cancelled_by_day,
    list(round(coalesce(crowding, 0), 2) order by day) as crowding_by_day
from days
cross join rules
left join trains using (day)
left join worked using (day)
left join blocks using (day)
left join buffers using (day);
