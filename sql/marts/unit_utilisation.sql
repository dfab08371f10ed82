create or replace view unit_utilisation as
select
    run_id, scenario, date, unit_id, unit_type,
    arg_min(origin, sequence) as starts_at,
    arg_max(destination, sequence) as ends_at,
    min(departure) as first_departure,
    max(arrival) as last_arrival,
    count(trip_id) as trips,
    sum(case when activity = 'trip' then distance_km else 0 end) as service_km,
    sum(case when activity = 'empty' then distance_km else 0 end) as empty_km,
    sum(case when activity = 'trip' then arrival_s - departure_s else 0 end) / 3600 as service_hours,
    (max(arrival_s) - min(departure_s)) / 3600 as span_hours,
    service_hours / nullif(span_hours, 0) as utilisation,
    day, min(diagram_id) as diagram_id,
    arg_min(origin_name, sequence) as starts_at_name,
    arg_max(destination_name, sequence) as ends_at_name
from diagrams
where activity in ('trip', 'empty')
group by run_id, scenario, date, day, unit_id, unit_type;

comment on view unit_utilisation is 'One row is a unit''s day in figures.';
comment on column unit_utilisation.utilisation is 'The share of the time from first departure to last arrival spent on trips.';
