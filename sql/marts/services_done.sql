create or replace view services_done as
select
    run_id, scenario, date, day, unit_id, unit_type, service, location,
    date::timestamp + to_seconds(start_s) as starts_at,
    date::timestamp + to_seconds(end_s) as ends_at,
    date::timestamp + to_seconds(arrival_s) as arrival,
    date::timestamp + to_seconds(departure_s) as departure,
    km_since, every_km, days_since, every_days,
    name, booking_id
from unitplan_services_done()
inner join unitplan_days() using (run_id, day)
left join unitplan_places() using (run_id, location);

comment on view services_done is 'One row is a service that a unit is given in the night after a day, or at a booking.';
comment on column services_done.departure is 'The unit''s next move. Null if it has none in the run.';
comment on column services_done.km_since is 'Since its last service of this kind.';
