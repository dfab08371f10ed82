-- The columns of sql/plan/services_done.sql. A run of format 1 has no rows.
select
    '' as run_id, 0 as day, '' as unit_id, '' as unit_type, '' as service, '' as location, 0 as start_s, 0 as end_s,
    0 as arrival_s, 0 as departure_s, 0::double as km_since, 0 as days_since, 0::double as every_km, 0 as every_days
where false;
