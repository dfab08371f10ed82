-- One row is a trip, with the units that work it. Couplings are at its origin and decouplings at its destination.
select
    trip_id, route, origin, destination, departure_s, arrival_s, distance_km,
    formation, array_to_string(unit_ids, '|') as unit_ids, units, cars,
    seats, demand, first_class_seats, first_class_demand, couplings, decouplings
from trips
inner join plan_trains using (trip_id)
order by departure_s, trip_id;
