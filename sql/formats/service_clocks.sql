-- The columns of sql/plan/service_clocks.sql. A run of format 1 has no rows.
select
    '' as run_id, 0 as day, '' as unit_id, '' as unit_type, '' as service, false as worked, 0::double as distance_km,
    0::double as km_since, 0 as days_since, false as serviced, 0::double as km_after, 0 as days_after,
    0::double as every_km, 0 as every_days
where false;
