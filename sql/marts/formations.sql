create or replace view formations as
select
    run_id, scenario, date, trip_id, route, origin, destination,
    date::timestamp + to_seconds(departure_s) as departure,
    date::timestamp + to_seconds(arrival_s) as arrival,
    departure_s, arrival_s, distance_km, formation, unit_ids, trains.units, cars,
    seats, demand, first_class_seats, first_class_demand, couplings, decouplings,
    day, train_number, units_from_front, types_from_front, seats_short, first_class_seats_short, crowding, cancelled,
    origin_name, destination_name, formation_name, shift_minutes, late_minutes
from unitplan_formations() as trains
inner join unitplan_days() using (run_id, day)
left join unitplan_places() as origin_names(run_id, origin, origin_name) using (run_id, origin)
left join unitplan_places() as destination_names(run_id, destination, destination_name) using (run_id, destination)
left join unitplan_formation_names() using (run_id, formation);

comment on view formations is 'One row is a trip on a day, with the units that work it: none if it is cancelled.';
comment on column formations.shift_minutes is 'By which it is moved or held. Its times include this, and late_minutes.';
comment on column formations.couplings is 'At the trip''s origin, before it leaves.';
comment on column formations.decouplings is 'At the trip''s destination, after it arrives.';
