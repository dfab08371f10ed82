-- One row is a trip, with the units that work it.
select
    trip_id, route, here.name as origin_name, there.name as destination_name, departure_s, arrival_s, formation,
    replace(unit_ids, '|', ', ') as unit_ids, units, cars, seats, demand, first_class_seats, first_class_demand,
    couplings, decouplings
from formations
inner join locations as here on origin = here.location
inner join locations as there on destination = there.location
order by departure_s, trip_id;
