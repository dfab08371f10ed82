create or replace view diagrams as
select
    run_id, scenario, date, unit_id, unit_type, sequence, activity, trip_id, origin, destination,
    date::timestamp + to_seconds(departure_s) as departure,
    date::timestamp + to_seconds(arrival_s) as arrival,
    departure_s, arrival_s, distance_km
from unitplan_rows('diagrams')
inner join runs using (run_id);

comment on view diagrams is 'One row is a step of a unit''s day: a trip or an empty run.';
comment on column diagrams.departure_s is 'Seconds from the operating day''s midnight; may be negative or pass 86400.';
