-- One row is a trip or an empty run that is under way at the peak.
select
    trip_id,
    here.name as origin,
    there.name as destination,
    clock(departure_s) as departs,
    clock(arrival_s) as arrives,
    string_agg(unit_type, '+' order by unit_type) as formation
from run_steps
inner join peak on departure_s <= at_s and at_s < arrival_s
inner join locations as here on origin = here.location
inner join locations as there on destination = there.location
group by movement, trip_id, here.name, there.name, departure_s, arrival_s
order by movement;
