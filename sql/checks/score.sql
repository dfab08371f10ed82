-- One row: the scores that rank a plan, and its days. An empty run counts once for each block that moves.
select
    (select count(*) from plan_units where days_worked > 0) as units,
    (select coalesce(sum(empty_runs), 0) from plan_blocks) as empty_runs,
    (
        select coalesce(sum(daily_cost * days_worked + cost_per_km * distance_km order by unit_rank), 0)
        from plan_units
        inner join unit_types using (unit_type)
    )
    + (select coalesce(sum(couplings + decouplings), 0) from plan_trains) * coupling_cost
    + (select coalesce(sum(buffer_cost order by block), 0) from plan_links) as cost,
    days,
    cancelled,
    crowding
from rules, (
    select count(*) filter (units is null) as cancelled, coalesce(sum(crowding order by day, trip_id), 0) as crowding
    from plan_timetable
);
