create or replace view formations as
select
    run_id, scenario, date, trip_id, route, origin, destination,
    date::timestamp + to_seconds(departure_s) as departure,
    date::timestamp + to_seconds(arrival_s) as arrival,
    departure_s, arrival_s, distance_km, formation, unit_ids, trains.units, cars,
    seats, demand, first_class_seats, first_class_demand, couplings, decouplings
from unitplan_rows('formations') as trains
inner join runs using (run_id);

comment on view formations is 'One row is a trip, with the units that work it.';
comment on column formations.couplings is 'At the trip''s origin, before it leaves.';
comment on column formations.decouplings is 'At the trip''s destination, after it arrives.';
