-- One row: the three scores that rank a plan. An empty run counts once for each block that moves.
select
    (select count(*) from plan_units) as units,
    (select count(*) from plan_connections where empty_run)
    + (select count(*) from plan_night_blocks where empty_run) as empty_runs,
    (
        select coalesce(sum(daily_cost + cost_per_km * distance_km order by unit_rank), 0)
        from plan_units
        inner join unit_types using (unit_type)
    )
    + (select coalesce(sum(couplings + decouplings), 0) from plan_trains) * (select coupling_cost from rules) as cost;
